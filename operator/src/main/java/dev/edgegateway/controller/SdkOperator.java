package dev.edgegateway.controller;

import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.FaultLog;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.javaoperatorsdk.operator.Operator;
import io.javaoperatorsdk.operator.OperatorException;
import io.javaoperatorsdk.operator.api.config.Cloner;
import io.javaoperatorsdk.operator.monitoring.micrometer.MicrometerMetricsV2;
import io.javaoperatorsdk.operator.processing.retry.GenericRetry;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the SDK's {@link Operator}. Its informer cannot tell that it has gone stale, and cannot list anew on request. Our
 * own watch of the gateways can do both, so the Operator is built anew when its reconciler stays behind that watch.
 */
final class SdkOperator implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SdkOperator.class);
    private static final Duration CHECK_INTERVAL = Duration.ofSeconds(3);
    private static final String INFORMER = "the SDK's informer";

    private final KubernetesClient client;
    private final MeterRegistry registry;
    private final FaultLog faults;
    private final RunningGateways gateways;
    private final Supplier<GatewayReconciler> reconcilers;
    private @Nullable Operator current;
    private @Nullable Thread checker;
    private boolean closed;

    SdkOperator(
            KubernetesClient client,
            MeterRegistry registry,
            FaultLog faults,
            RunningGateways gateways,
            Supplier<GatewayReconciler> reconcilers) {
        this.client = client;
        this.registry = registry;
        this.faults = faults;
        this.gateways = gateways;
        this.reconcilers = reconcilers;
    }

    /** Returns when the informer has synced, however many tries that takes. */
    void start(ThreadMonitor threads) throws InterruptedException {
        while (!rebuild()) {
            Thread.sleep(CHECK_INTERVAL.toMillis());
        }
        synchronized (this) {
            checker = closed ? null : threads.start("informer check", progress -> rebuildWhenStale());
        }
    }

    /**
     * The informer is stale when two checks in a row find the reconciler at the same version of a gateway, while our watch
     * has another. If a new informer leaves that difference as it is, our watch is the stale one, and it mends itself.
     */
    private void rebuildWhenStale() throws InterruptedException {
        Set<RunningGateways.Lag> before = Set.of();
        Set<RunningGateways.Lag> rebuiltFor = Set.of();
        while (true) {
            Thread.sleep(CHECK_INTERVAL.toMillis());
            Set<RunningGateways.Lag> now = gateways.lags();
            if (!Collections.disjoint(reconciled(before), reconciled(now))
                    && !rebuiltFor.containsAll(now)
                    && rebuild()) {
                LOG.info("The SDK's informer differed from the watch of the gateways, and has been started anew");
                rebuiltFor = now;
                now = Set.of();
            }
            before = now;
        }
    }

    private static List<String> reconciled(Set<RunningGateways.Lag> lags) {
        return lags.stream().map(lag -> lag.uid() + "@" + lag.reconciled()).toList();
    }

    /** The former Operator works on until the new one has synced, so a failure here costs nothing. */
    private boolean rebuild() {
        Operator fresh = build();
        try {
            fresh.start();
        } catch (OperatorException e) {
            faults.failed(INFORMER, "start " + INFORMER, ApiFailure.of(e));
            return false;
        }
        faults.ended(INFORMER);
        replaceWith(fresh);
        return true;
    }

    private Operator build() {
        // A registry keeps the first gauge of each name, which would go on showing the former Operator's count.
        List.of(
                        MicrometerMetricsV2.RECONCILIATIONS_EXECUTIONS_GAUGE,
                        MicrometerMetricsV2.RECONCILIATIONS_QUEUE_SIZE_GAUGE,
                        MicrometerMetricsV2.NUMBER_OF_RESOURCE_GAUGE)
                .forEach(name -> registry.find(name).meters().forEach(registry::remove));
        Operator operator = new Operator(config -> config.withKubernetesClient(client)
                .withCloseClientOnStop(false)
                .withConcurrentReconciliationThreads(2)
                .withReconciliationTerminationTimeout(Duration.ofSeconds(1))
                .withMetrics(MicrometerMetricsV2.newBuilder(registry).build())
                .withResourceCloner(new NoCopies())
                // The default handler ends the process. An informer that has stopped is only one more that is stale.
                .withInformerStoppedHandler((informer, failure) -> {}));
        operator.register(
                reconcilers.get(),
                config -> config.withRetry(new GenericRetry()
                        .withoutMaxAttempts()
                        .setInitialInterval(Duration.ofSeconds(1))
                        .setMaxInterval(Duration.ofSeconds(30).toMillis())));
        return operator;
    }

    private synchronized void replaceWith(@Nullable Operator fresh) {
        Operator unwanted = closed ? fresh : current;
        current = closed ? null : fresh;
        if (unwanted != null) {
            unwanted.stop();
        }
    }

    @Override
    public synchronized void close() {
        replaceWith(null);
        closed = true;
        if (checker != null) {
            checker.interrupt();
        }
    }

    /** The reconciler never changes a gateway, so a name's change need not wait for a copy of one. */
    private static final class NoCopies implements Cloner {
        @Override
        public <R extends HasMetadata> R clone(R gateway) {
            return gateway;
        }
    }
}
