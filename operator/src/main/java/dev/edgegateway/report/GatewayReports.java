package dev.edgegateway.report;

import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus;
import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.watch.Cached;
import dev.edgegateway.cluster.watch.ClusterWatches;
import dev.edgegateway.cluster.watch.StoredStatus;
import dev.edgegateway.cluster.watch.WatchedGateway;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.status.GatewayStatuses;
import dev.edgegateway.status.ObjectEvent;
import dev.edgegateway.status.ReconciledGateway;
import dev.edgegateway.status.StatusHistory;
import dev.edgegateway.view.ObjectRef;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Reports on each gateway: its status, Events, log lines and metrics. Only the status needs a write to succeed. */
final class GatewayReports implements StatusPublisher.Source {
    private static final Logger LOG = LoggerFactory.getLogger(GatewayReports.class);

    private final ClusterWatches cluster;
    private final Events events;
    private final GatewayMetrics metrics;
    private final Map<String, StatusHistory<EdgeGatewayStatus>> histories = new HashMap<>();
    private final Map<String, Map<Problem, Instant>> missingSince = new HashMap<>();

    GatewayReports(ClusterWatches cluster, Events events, GatewayMetrics metrics) {
        this.cluster = cluster;
        this.events = events;
        this.metrics = metrics;
    }

    @Override
    public List<StatusWrite> report(Map<String, ReconciledGateway> gateways, Instant now) {
        histories.keySet().retainAll(gateways.keySet());
        missingSince.keySet().retainAll(gateways.keySet());
        List<StatusWrite> writes = new ArrayList<>();
        Map<String, EdgeGatewayStatus> statuses = new HashMap<>();
        for (Cached<WatchedGateway> watched : cluster.gateways().all()) {
            ObjectRef ref = watched.ref();
            ReconciledGateway gateway = gateways.get(ref.uid());
            if (gateway != null) {
                StoredStatus<EdgeGatewayStatus> stored = watched.view().stored();
                EdgeGatewayStatus status = advance(gateway, stored.status(), now);
                statuses.put(ref.name(), status);
                StatusWrite.replace(stored, "edgegateways", status, failure -> failed(ref, failure))
                        .ifPresent(writes::add);
            }
        }
        metrics.show(statuses);
        metrics.showAges(cluster.all());
        return writes;
    }

    /** Gives the gateway's next status, and records its Events. */
    private EdgeGatewayStatus advance(ReconciledGateway gateway, EdgeGatewayStatus watched, Instant now) {
        ObjectRef ref = gateway.ref();
        StatusHistory<EdgeGatewayStatus> history = histories.computeIfAbsent(
                ref.uid(), uid -> new StatusHistory<>(watched, EdgeGatewayStatus::conditions));
        Map<Problem, Instant> missing =
                GatewayStatuses.missingSince(missingSince.getOrDefault(ref.uid(), Map.of()), gateway, now);
        missingSince.put(ref.uid(), missing);
        EdgeGatewayStatus status = GatewayStatuses.next(history.previous(watched), gateway, missing, now);

        gateway.state()
                .toOptional()
                .ifPresent(state ->
                        state.planning().notices().forEach(notice -> record(ObjectEvent.lasting(ref, notice))));
        GatewayStatuses.removedHosts(history.latest(), status)
                .forEach(notice -> record(ObjectEvent.happened(ref, notice)));
        history.advance(ref, watched, status, now).forEach(this::record);
        return status;
    }

    private void record(ObjectEvent event) {
        events.record(event);
        if (event.isAlwaysNew()) {
            Notice notice = event.notice();
            LOG.atLevel(notice.warning() ? Level.WARN : Level.INFO)
                    .log("{}: {}. {}", event.object().name(), notice.reason(), notice.message());
        }
    }

    /** A status that is refused goes on saying what was true before, so an Event warns of it. Gives whether to try again. */
    private boolean failed(ObjectRef gateway, ApiFailure failure) {
        if (failure.isRefusal()) {
            Notice notice = Notice.warning(
                    "StatusNotWritten",
                    "The status is out of date, because the API server refuses to change it: " + failure.getMessage()
                            + ".");
            events.record(new ObjectEvent(gateway, notice, notice.reason(), Map.of()));
        }
        return !failure.isNotFound();
    }
}
