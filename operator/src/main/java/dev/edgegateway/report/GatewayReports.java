package dev.edgegateway.report;

import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus;
import dev.edgegateway.cluster.watch.Cached;
import dev.edgegateway.cluster.watch.ClusterWatches;
import dev.edgegateway.cluster.watch.WatchedGateway;
import dev.edgegateway.model.Notice;
import dev.edgegateway.status.GatewayStatuses;
import dev.edgegateway.status.ReconciledGateway;
import dev.edgegateway.view.ObjectRef;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Writes each gateway's status, and the Events and metrics that go with it. */
final class GatewayReports {
    private static final Logger LOG = LoggerFactory.getLogger(GatewayReports.class);

    private final ClusterWatches cluster;
    private final Events events;
    private final GatewayMetrics metrics;
    private final StatusWriter<EdgeGatewayStatus> writer;

    GatewayReports(ClusterWatches cluster, Outbox outbox, Events events, GatewayMetrics metrics, Runnable again) {
        this.cluster = cluster;
        this.events = events;
        this.metrics = metrics;
        writer = new StatusWriter<>(
                new StatusWriter.Kind<>("edgegateways", EdgeGatewayStatus::conditions, GatewayStatuses::news),
                outbox,
                events,
                GatewayReports::log,
                again);
    }

    /** @param standings by uid */
    void report(Map<String, ReconciledGateway> standings) {
        long provedAt = cluster.gateways().provedAt();
        Map<String, EdgeGatewayStatus> statuses = new HashMap<>();
        Set<String> uids = new HashSet<>();
        for (Cached<WatchedGateway> gateway : cluster.gateways().all()) {
            ObjectRef ref = gateway.ref();
            ReconciledGateway standing = standings.get(ref.uid());
            if (standing != null) {
                uids.add(ref.uid());
                standing.state()
                        .toOptional()
                        .ifPresent(state ->
                                state.planning().notices().forEach(notice -> events.recordLasting(ref, notice)));
                statuses.put(
                        ref.name(),
                        writer.update(
                                gateway.view().stored(),
                                provedAt,
                                before -> GatewayStatuses.next(before, standing, Instant.now())));
            }
        }
        writer.forgetAllBut(uids);
        // They wait for no write, and so stay true while the API server is down.
        metrics.show(statuses);
        metrics.showAges(cluster.all());
    }

    private static void log(ObjectRef gateway, Notice notice) {
        LOG.atLevel(notice.warning() ? Level.WARN : Level.INFO)
                .log("{}: {}. {}", gateway.name(), notice.reason(), notice.message());
    }
}
