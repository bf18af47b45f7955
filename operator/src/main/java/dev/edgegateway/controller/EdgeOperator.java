package dev.edgegateway.controller;

import dev.edgegateway.host.Fleet;
import dev.edgegateway.host.Mandate;
import dev.edgegateway.host.RemoteShell;
import dev.edgegateway.vitals.Vitals;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.javaoperatorsdk.operator.Operator;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The whole operator, wired together. */
public final class EdgeOperator implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EdgeOperator.class);

    private final KubernetesClient client;
    private final String namespace;
    private final Loop gatewayStatus = new Loop("gateway status", Duration.ofMillis(50));
    private final Loop objectStatus = new Loop("object status", Duration.ofMillis(100));
    private final Events events;
    private final GatewayMetrics metrics;
    private final Gateways gateways;
    private final ClusterWatches cluster;
    private final Operator sdk;

    public EdgeOperator(KubernetesClient client, String namespace, RemoteShell shell, MeterRegistry registry) {
        this.client = client;
        this.namespace = namespace;
        WakeUps wakeUps = new WakeUps();
        Events events = new Events(client);
        GatewayMetrics metrics = new GatewayMetrics(registry);
        Gateways gateways = new Gateways(
                ref -> new Fleet(
                        ref.name(),
                        new Fleet.Means(shell, Mandate.UNCONTESTED, new Vitals()),
                        new HostReports(ref, events, metrics, wakeUps)),
                metrics::remove,
                () -> {
                    gatewayStatus.request();
                    objectStatus.request();
                });
        this.events = events;
        this.metrics = metrics;
        this.gateways = gateways;
        cluster = new ClusterWatches(
                client, namespace, () -> gateways.names().forEach(wakeUps::wake), objectStatus::request);
        sdk = new Operator(config -> config.withKubernetesClient(client)
                .withCloseClientOnStop(false)
                .withConcurrentReconciliationThreads(2)
                .withReconciliationTerminationTimeout(Duration.ofSeconds(1))
                .withStopOnInformerErrorDuringStartup(true));
        sdk.register(new GatewayReconciler(gateways, cluster, new Finalizer(client, events), wakeUps));
    }

    /** Returns once it runs. Nothing is planned before every watch has synced, and it throws if one cannot. */
    public void start() {
        cluster.start().join();
        sdk.start();
        events.start();
        gatewayStatus.start(new GatewayReports(client, gateways, events, metrics));
        objectStatus.start(new ObjectReports(client, gateways, cluster, events));
        gateways.synced();
        LOG.info("Watching the cluster at {}, with Secrets from namespace {}", client.getMasterUrl(), namespace);
    }

    /** The hosts keep serving. */
    @Override
    public void close() {
        sdk.stop();
        gateways.close();
        gatewayStatus.close();
        objectStatus.close();
        events.close();
        cluster.close();
    }
}
