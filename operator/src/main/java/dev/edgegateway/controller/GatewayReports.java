package dev.edgegateway.controller;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus;
import dev.edgegateway.model.Notice;
import dev.edgegateway.status.GatewayStatuses;
import dev.edgegateway.view.ObjectRef;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes each gateway's status, and the Events and metrics that go with it. */
final class GatewayReports implements Runnable {
    private static final Logger LOG = LoggerFactory.getLogger(GatewayReports.class);

    private final Gateways gateways;
    private final Events events;
    private final GatewayMetrics metrics;
    private final StatusWriter<EdgeGateway, EdgeGatewayStatus> writer;

    GatewayReports(KubernetesClient client, Gateways gateways, Events events, GatewayMetrics metrics) {
        this.gateways = gateways;
        this.events = events;
        this.metrics = metrics;
        this.writer = new StatusWriter<>(client, EdgeGateway::new, GatewayStatuses::news, events);
    }

    @Override
    public void run() {
        List<Gateway.Report> reports = gateways.reports();
        writer.forgetAllBut(
                reports.stream().map(report -> report.stored().ref().uid()).collect(Collectors.toSet()));
        // Before the writes, so that the metrics stay true while the API server is down.
        metrics.show(reports.stream()
                .collect(Collectors.toMap(
                        report -> report.state().name(),
                        report -> GatewayStatuses.next(report.stored().status(), report.state(), Instant.now()))));
        Batch.forEach(reports, this::write);
    }

    private void write(Gateway.Report report) {
        ObjectRef ref = report.stored().ref();
        report.state().planning().notices().forEach(notice -> events.recordOnce(ref, notice));
        List<Notice> news = new ArrayList<>();
        writer.update(report.stored(), before -> {
            EdgeGatewayStatus after = GatewayStatuses.next(before, report.state(), Instant.now());
            news.addAll(GatewayStatuses.news(before, after));
            return after;
        });
        for (Notice notice : news) {
            LOG.atLevel(notice.warning() ? org.slf4j.event.Level.WARN : org.slf4j.event.Level.INFO)
                    .log("{}: {}. {}", ref.name(), notice.reason(), notice.message());
        }
    }
}
