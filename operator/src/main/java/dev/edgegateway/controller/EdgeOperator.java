package dev.edgegateway.controller;

import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.ApiServer;
import dev.edgegateway.cluster.client.FaultLog;
import dev.edgegateway.cluster.watch.ApiJson;
import dev.edgegateway.cluster.watch.ClusterWatches;
import dev.edgegateway.host.Fleet;
import dev.edgegateway.report.Reports;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.micrometer.core.instrument.MeterRegistry;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The whole operator, wired together. */
public final class EdgeOperator implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EdgeOperator.class);

    private final ApiServer api;
    private final ThreadMonitor threads;
    private final SdkOperator sdk;
    private final Reports reports;
    private final RunningGateways gateways;
    private final ClusterWatches cluster;

    /** @param client must parse with {@link ApiJson#SERIALIZATION}, so that no gateway can stop the SDK's informer */
    public EdgeOperator(KubernetesClient client, String namespace, Fleet.Shared workers, MeterRegistry registry) {
        FaultLog faults = new FaultLog();
        api = new ApiServer(client);
        threads = workers.threads();

        reports = new Reports(api, faults, registry);
        gateways = new RunningGateways(reports, workers);
        cluster = new ClusterWatches(api, namespace, threads, faults, gateways);
        sdk = new SdkOperator(client, registry, faults, gateways, () -> new GatewayReconciler(gateways, cluster));
    }

    /** Returns once it runs. Nothing is planned before every watch has synced, and it throws if one cannot. */
    public void start() throws ApiFailure, InterruptedException {
        cluster.start();
        sdk.start(threads);
        reports.start(cluster, threads, gateways::heartbeat);
        LOG.info("Watching the cluster at {}, with Secrets from namespace {}", api.url(), cluster.namespace());
    }

    /** The hosts keep serving. */
    @Override
    public void close() {
        cluster.close();
        sdk.close();
        gateways.close();
        reports.close();
    }
}
