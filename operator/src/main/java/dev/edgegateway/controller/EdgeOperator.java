package dev.edgegateway.controller;

import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.ApiServer;
import dev.edgegateway.cluster.client.FaultLog;
import dev.edgegateway.cluster.watch.ClusterWatches;
import dev.edgegateway.host.Fleet;
import dev.edgegateway.report.Reports;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import dev.edgegateway.view.ObjectRef;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.micrometer.core.instrument.MeterRegistry;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The whole operator, wired together. */
public final class EdgeOperator implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EdgeOperator.class);

    private final ApiServer api;
    private final ThreadMonitor threads;
    private final GatewayQueue queue;
    private final Reports reports;
    private final RunningGateways roster;
    private final ClusterWatches cluster;

    public EdgeOperator(KubernetesClient client, String namespace, Fleet.Shared means, MeterRegistry registry) {
        FaultLog faults = new FaultLog();
        api = new ApiServer(client);
        threads = means.threads();
        queue = new GatewayQueue(client, registry);
        reports = new Reports(api, faults, registry);
        roster = new RunningGateways(queue, reports, means, this::release);
        cluster = new ClusterWatches(api, namespace, threads, faults, roster);
        queue.serve(new GatewayReconciler(roster, cluster, reports, threads));
    }

    private void release(ObjectRef gateway) {
        cluster.release(gateway);
    }

    /** Returns once it runs. Nothing is planned before every watch has synced, and it throws if one cannot. */
    public void start() throws ApiFailure, InterruptedException {
        cluster.start();
        queue.start();
        reports.start(cluster, threads, roster::heartbeat);
        LOG.info("Watching the cluster at {}, with Secrets from namespace {}", api.url(), cluster.namespace());
    }

    /** The hosts keep serving. */
    @Override
    public void close() {
        cluster.close();
        queue.close();
        roster.close();
        reports.close();
    }
}
