package dev.edgegateway.report;

import dev.edgegateway.cluster.client.ApiServer;
import dev.edgegateway.cluster.client.FaultLog;
import dev.edgegateway.cluster.watch.ClusterWatches;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import dev.edgegateway.status.Heartbeat;
import dev.edgegateway.status.ReconciledGateway;
import dev.edgegateway.view.ObjectRef;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Takes what the reconciler found, and turns it into statuses, Events and metrics. No call waits for any of them. */
public final class Reports implements AutoCloseable {
    private final Map<String, ReconciledGateway> standings = new ConcurrentHashMap<>();
    private final Loop gatewayStatus = new Loop("gateway status", Duration.ofMillis(50));
    private final Loop objectStatus = new Loop("object status", Duration.ofMillis(100));
    private final Loop serviceStatus = new Loop("service status", Duration.ofMillis(100));
    private final MeterRegistry registry;
    private final Outbox outbox;
    private final Events events;
    private final HeartbeatLease bulletins;
    private final Finalizers finalizers;
    private final GatewayMetrics metrics;

    public Reports(ApiServer api, FaultLog faults, MeterRegistry registry) {
        this.registry = registry;
        outbox = new Outbox(api, faults);
        events = new Events(outbox, Instant::now);
        bulletins = new HeartbeatLease(api, outbox);
        finalizers = new Finalizers(outbox, events);
        metrics = new GatewayMetrics(registry);
    }

    /** @param cluster has synced */
    public void start(ClusterWatches cluster, ThreadMonitor threads, Supplier<Heartbeat> bulletin) {
        GatewayReports gateways = new GatewayReports(cluster, outbox, events, metrics, gatewayStatus::request);
        ObjectReports objects = new ObjectReports(cluster, outbox, events, objectStatus::request);
        ServiceReports services = new ServiceReports(cluster, outbox, events, registry);
        outbox.start(threads);
        serviceStatus.start(threads, () -> services.report(standings));
        bulletins.start(threads, cluster.namespace(), bulletin);
        gatewayStatus.start(threads, () -> gateways.report(standings));
        objectStatus.start(threads, () -> objects.report(standings));
        requestAll();
    }

    public void show(ReconciledGateway gateway) {
        standings.put(gateway.ref().uid(), gateway);
        requestAll();
    }

    public void forget(ObjectRef gateway) {
        standings.remove(gateway.uid());
        finalizers.forget(gateway);
        metrics.remove(gateway.name());
        requestAll();
    }

    /** An object changed whose status we write. */
    public void objectChanged() {
        objectStatus.request();
        serviceStatus.request();
    }

    public Events events() {
        return events;
    }

    public Finalizers finalizers() {
        return finalizers;
    }

    public GatewayMetrics metrics() {
        return metrics;
    }

    private void requestAll() {
        gatewayStatus.request();
        objectStatus.request();
        serviceStatus.request();
    }

    @Override
    public void close() {
        gatewayStatus.close();
        objectStatus.close();
        serviceStatus.close();
        outbox.close();
        bulletins.close();
    }
}
