package dev.edgegateway.controller;

import dev.edgegateway.cluster.watch.ClusterWatches;
import dev.edgegateway.host.Fleet;
import dev.edgegateway.model.ServerState;
import dev.edgegateway.report.Reports;
import dev.edgegateway.status.Heartbeat;
import dev.edgegateway.view.ObjectRef;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The gateways that this process runs. It follows the watches, and wakes the reconciler. */
final class RunningGateways implements ClusterWatches.Listener, AutoCloseable {
    private final Map<String, RunningGateway> running = new ConcurrentHashMap<>();
    private final GatewayQueue queue;
    private final Reports reports;
    private final Fleet.Shared means;
    private final Consumer<ObjectRef> gone;

    RunningGateways(GatewayQueue queue, Reports reports, Fleet.Shared means, Consumer<ObjectRef> gone) {
        this.queue = queue;
        this.reports = reports;
        this.means = means;
        this.gone = gone;
    }

    Heartbeat heartbeat() {
        Map<String, Map<String, List<ServerState>>> servers = new HashMap<>();
        running.forEach((name, gateway) -> servers.put(name, gateway.servers()));
        return new Heartbeat(servers);
    }

    Optional<RunningGateway> find(String name) {
        return Optional.ofNullable(running.get(name));
    }

    @Override
    public void gatewayChanged(@Nullable ObjectRef before, @Nullable ObjectRef after) {
        if (before != null && after != null && before.uid().equals(after.uid())) {
            queue.wake(after.name());
            return;
        }
        if (before != null) {
            queue.remove(before.name());
            Optional.ofNullable(running.remove(before.name())).ifPresent(RunningGateway::close);
            gone.accept(before);
            reports.forget(before);
        }
        if (after != null) {
            HostReports listener = new HostReports(after, reports);
            running.put(after.name(), new RunningGateway(after, new Fleet(after.name(), means, listener)));
            queue.add(after.name());
        }
    }

    @Override
    public void viewsChanged() {
        queue.wakeAll();
    }

    @Override
    public void statusChanged() {
        reports.changed();
    }

    @Override
    public void close() {
        running.values().forEach(RunningGateway::close);
    }
}
