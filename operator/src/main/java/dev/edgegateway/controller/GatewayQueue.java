package dev.edgegateway.controller;

import static java.util.Objects.requireNonNull;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.informers.cache.ItemStore;
import io.javaoperatorsdk.operator.Operator;
import io.javaoperatorsdk.operator.api.config.Cloner;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.monitoring.micrometer.MicrometerMetricsV2;
import io.javaoperatorsdk.operator.processing.Controller;
import io.javaoperatorsdk.operator.processing.LifecycleAware;
import io.javaoperatorsdk.operator.processing.event.Event;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.ResourceAction;
import io.javaoperatorsdk.operator.processing.event.source.controller.ResourceDeleteEvent;
import io.javaoperatorsdk.operator.processing.event.source.controller.ResourceEvent;
import io.javaoperatorsdk.operator.processing.retry.GenericRetry;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The SDK's queue, with its retries and metrics, fed by our own watch. It merges the wake-ups that arrive while one
 * reconciliation runs.
 *
 * <p>The SDK insists on an informer, which can neither tell that it is stale nor list anew. So that one is made to match
 * nothing, and is stopped once it has started. All that the SDK gets of a gateway is a ticket with its name.
 */
final class GatewayQueue implements AutoCloseable {
    private static final String NO_GATEWAY = "edgegateway.dev/none,!edgegateway.dev/none";

    private final Map<String, EdgeGateway> tickets = new ConcurrentHashMap<>();
    private final Operator sdk;
    private volatile @Nullable Controller<EdgeGateway> controller;
    private volatile boolean running;

    GatewayQueue(KubernetesClient client, MeterRegistry registry) {
        sdk = new Operator(config -> config.withKubernetesClient(client)
                .withCloseClientOnStop(false)
                .withConcurrentReconciliationThreads(2)
                .withReconciliationTerminationTimeout(Duration.ofSeconds(1))
                .withMetrics(MicrometerMetricsV2.newBuilder(registry).build())
                .withResourceCloner(new NoCopies())
                .withInformerStoppedHandler((informer, failure) -> {})
                .withStopOnInformerErrorDuringStartup(true));
    }

    /** Call it before {@link #start}. What is added until then waits. */
    void serve(Reconciler<EdgeGateway> reconciler) {
        controller = (Controller<EdgeGateway>) sdk.register(
                reconciler,
                config -> config.withName("edgegateway")
                        .withLabelSelector(NO_GATEWAY)
                        .withItemStore(new Tickets())
                        .withRetry(new GenericRetry()
                                .withoutMaxAttempts()
                                .setInitialInterval(Duration.ofSeconds(1))
                                .setMaxInterval(Duration.ofSeconds(30).toMillis()))
                        .withReconciliationMaxInterval(Duration.ofSeconds(30)));
    }

    void start() {
        sdk.start();
        // The SDK's timer has no core thread. Such a pool wakes 100 times a second for as long as any task waits.
        if (sdk.getConfigurationService().getExecutorServiceManager().scheduledExecutorService()
                instanceof ScheduledThreadPoolExecutor timer) {
            timer.setCorePoolSize(1);
        }
        Controller<EdgeGateway> started = requireNonNull(controller);
        started.getEventSourceManager().getControllerEventSource().informerHealthIndicators().values().stream()
                .map(LifecycleAware.class::cast)
                .forEach(LifecycleAware::stop);
        synchronized (this) {
            running = true;
            tickets.values().forEach(this::announce);
        }
    }

    synchronized void add(String gateway) {
        EdgeGateway ticket = new EdgeGateway();
        ticket.setMetadata(new ObjectMetaBuilder().withName(gateway).build());
        tickets.put(gateway, ticket);
        announce(ticket);
    }

    synchronized void remove(String gateway) {
        EdgeGateway ticket = tickets.remove(gateway);
        if (ticket != null) {
            send(new ResourceDeleteEvent(ResourceAction.DELETED, new ResourceID(gateway), ticket, false));
        }
    }

    void wake(String gateway) {
        send(new Event(new ResourceID(gateway)));
    }

    void wakeAll() {
        tickets.keySet().forEach(this::wake);
    }

    private void announce(EdgeGateway ticket) {
        send(new ResourceEvent(ResourceAction.ADDED, ResourceID.fromResource(ticket), ticket));
    }

    private void send(Event event) {
        if (running) {
            requireNonNull(controller).getEventProcessor().handleEvent(event);
        }
    }

    @Override
    public void close() {
        running = false;
        sdk.stop();
    }

    private static final class NoCopies implements Cloner {
        @Override
        public <R extends HasMetadata> R clone(R ticket) {
            return ticket;
        }
    }

    /** The SDK reads from it. To the informer it seems empty, and stays so. */
    private final class Tickets implements ItemStore<EdgeGateway> {
        @Override
        public @Nullable EdgeGateway get(String name) {
            return tickets.get(name);
        }

        @Override
        public String getKey(EdgeGateway ticket) {
            return ticket.getMetadata().getName();
        }

        @Override
        public @Nullable EdgeGateway put(String name, EdgeGateway gateway) {
            return null;
        }

        @Override
        public @Nullable EdgeGateway remove(String name) {
            return null;
        }

        @Override
        public Stream<String> keySet() {
            return Stream.empty();
        }

        @Override
        public Stream<EdgeGateway> values() {
            return Stream.empty();
        }

        @Override
        public int size() {
            return 0;
        }
    }
}
