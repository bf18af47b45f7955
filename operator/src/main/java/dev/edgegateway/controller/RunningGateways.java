package dev.edgegateway.controller;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.cluster.watch.ClusterWatches;
import dev.edgegateway.cluster.watch.WatchedGateway;
import dev.edgegateway.host.Fleet;
import dev.edgegateway.model.ServerState;
import dev.edgegateway.report.Reports;
import dev.edgegateway.status.Heartbeat;
import dev.edgegateway.view.ObjectRef;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.inbound.SimpleInboundEventSource;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** The gateways that this process runs. They come and go with our watch, and so outlive each of the SDK's Operators. */
final class RunningGateways implements ClusterWatches.Listener, AutoCloseable {

    /** A gateway of which the reconciler last got one resource version, or none yet, while our watch has another. */
    record Lag(String uid, String reconciled, String watched) {}

    /** Our watches, as an event source of the SDK. The one that started last replaces the others. */
    final class WatchEvents extends SimpleInboundEventSource<EdgeGateway> {
        @Override
        public void start() {
            super.start();
            events = this;
        }
    }

    private final Map<String, RunningGateway> byUid = new ConcurrentHashMap<>();
    private final Map<String, String> watchedVersions = new ConcurrentHashMap<>();
    private final Reports reports;
    private final Fleet.Shared workers;
    private volatile WatchEvents events = new WatchEvents();

    RunningGateways(Reports reports, Fleet.Shared workers) {
        this.reports = reports;
        this.workers = workers;
    }

    WatchEvents newEventSource() {
        return new WatchEvents();
    }

    /**
     * Does the work, unless the gateway is gone or our watch has yet to bring it. The reconciler of an Operator that has
     * been replaced does nothing either, since its informer could undo a change of the spec.
     */
    void reconcile(WatchedGateway gateway, WatchEvents source, Consumer<RunningGateway> work) {
        RunningGateway running = byUid.get(gateway.ref().uid());
        if (running != null) {
            synchronized (running) {
                if (source.equals(events)) {
                    running.reconcile(gateway, () -> work.accept(running));
                }
            }
        }
    }

    Set<Lag> lags() {
        Set<Lag> lags = new HashSet<>();
        byUid.forEach((uid, running) ->
                lags.add(new Lag(uid, running.reconciledVersion(), watchedVersions.getOrDefault(uid, ""))));
        lags.removeIf(lag -> lag.reconciled().equals(lag.watched()));
        return lags;
    }

    Heartbeat heartbeat() {
        Map<String, Map<String, List<ServerState>>> servers = new HashMap<>();
        byUid.values().forEach(running -> servers.put(running.ref().name(), running.servers()));
        return new Heartbeat(servers);
    }

    @Override
    public void gatewayChanged(WatchedGateway gateway) {
        ObjectRef ref = gateway.ref();
        watchedVersions.put(ref.uid(), gateway.stored().resourceVersion());
        if (!byUid.containsKey(ref.uid())) {
            byUid.put(ref.uid(), new RunningGateway(ref, workers, reports));
            // The SDK's informer may have brought the gateway before our watch did.
            wake(ref);
        }
        reports.changed();
    }

    @Override
    public void gatewayDeleted(ObjectRef gateway) {
        Optional.ofNullable(byUid.remove(gateway.uid())).ifPresent(RunningGateway::close);
        watchedVersions.remove(gateway.uid());
        reports.forget(gateway);
    }

    @Override
    public void viewsChanged() {
        byUid.values().forEach(running -> wake(running.ref()));
    }

    private void wake(ObjectRef gateway) {
        events.propagateEvent(new ResourceID(gateway.name()));
    }

    @Override
    public void statusChanged() {
        reports.changed();
    }

    @Override
    public void close() {
        byUid.values().forEach(RunningGateway::close);
    }
}
