package dev.edgegateway.report;

import dev.edgegateway.cluster.client.ApiServer;
import dev.edgegateway.cluster.client.FaultLog;
import dev.edgegateway.cluster.watch.ClusterWatches;
import dev.edgegateway.model.Notice;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import dev.edgegateway.status.Heartbeat;
import dev.edgegateway.status.ObjectEvent;
import dev.edgegateway.status.ReconciledGateway;
import dev.edgegateway.view.ObjectRef;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Takes plans and outcomes, and turns them into statuses, Events and metrics. No call waits for the API server. */
public final class Reports implements AutoCloseable {
    /** Each gives its gateway with the outcomes that the hosts have at that moment. By uid. */
    private final Map<String, Supplier<ReconciledGateway>> gateways = new ConcurrentHashMap<>();

    private final MeterRegistry registry;
    private final Outbox outbox;
    private final Events events;
    private final StatusPublisher publisher;
    private final HeartbeatLease heartbeatLease;
    private final Finalizers finalizers;
    private final GatewayMetrics metrics;

    public Reports(ApiServer api, FaultLog faults, MeterRegistry registry) {
        this.registry = registry;
        outbox = new Outbox(api, faults);
        events = new Events(outbox, Instant::now);
        publisher = new StatusPublisher(outbox, this::currentGateways);
        heartbeatLease = new HeartbeatLease(api, outbox);
        finalizers = new Finalizers(outbox, events);
        metrics = new GatewayMetrics(registry);
    }

    /** @param cluster has synced */
    public void start(ClusterWatches cluster, ThreadMonitor threads, Supplier<Heartbeat> heartbeat) {
        outbox.start(threads);
        heartbeatLease.start(threads, cluster.namespace(), heartbeat);
        publisher.start(
                threads,
                new GatewayReports(cluster, events, metrics),
                List.of(new ServiceReports(cluster, events, registry), new NameReports(cluster, events)));
    }

    /** @param newest gives the gateway with its hosts' newest outcomes. It is called on another thread, and must not block. */
    public void show(ObjectRef gateway, Supplier<ReconciledGateway> newest) {
        gateways.put(gateway.uid(), newest);
        changed();
    }

    public void forget(ObjectRef gateway) {
        gateways.remove(gateway.uid());
        finalizers.forget(gateway);
        metrics.remove(gateway.name());
        changed();
    }

    /** A host has a new outcome, or an object whose status we write has changed. */
    public void changed() {
        publisher.requestPass();
    }

    /** Writes an Event about something that has just happened. */
    public void record(ObjectRef object, Notice notice) {
        events.record(ObjectEvent.happened(object, notice));
    }

    public Finalizers finalizers() {
        return finalizers;
    }

    public GatewayMetrics metrics() {
        return metrics;
    }

    private Map<String, ReconciledGateway> currentGateways() {
        Map<String, ReconciledGateway> current = new HashMap<>();
        gateways.forEach((uid, gateway) -> current.put(uid, gateway.get()));
        return current;
    }

    @Override
    public void close() {
        publisher.close();
        outbox.close();
        heartbeatLease.close();
    }
}
