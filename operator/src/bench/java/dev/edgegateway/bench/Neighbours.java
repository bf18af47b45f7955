package dev.edgegateway.bench;

import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Ports;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/** What a name costs when its host is far away, or when another host or gateway is stuck or busy. */
final class Neighbours {
    private static final Duration ROUND_TRIP = Duration.ofMillis(20);
    private static final String OTHER = "/apis/edgegateway.dev/v1alpha1/edgegateways/other";

    private Neighbours() {}

    static void measure(Report report, Sizes sizes, Jvm jvm) throws Exception {
        int pairs = sizes.pairs() / 5;
        try (Site site = Site.start(
                        "neighbours",
                        jvm,
                        Sizes.NAMES,
                        LoopbackHost.builder().behindRelay().start());
                LoopbackHost second = LoopbackHost.builder().behindRelay().start();
                LoopbackHost others = LoopbackHost.builder().behindRelay().start()) {
            double idle = Latency.measure(site, 4 * sizes.warmUpPairs(), pairs)
                    .created()
                    .median();

            site.host().relay().delayRoundTripsBy(ROUND_TRIP);
            Latency.Series far = Latency.measure(site, 0, pairs).created();
            site.host().relay().delayRoundTripsBy(Duration.ZERO);
            report.note(
                    "A name, with " + ROUND_TRIP.toMillis() + " ms of round trip to the host",
                    Report.text("%.1f round trips: %s", (far.median() - idle) / ROUND_TRIP.toMillis(), far));

            Stream.of(second, others).forEach(host -> site.cluster().apply(host.secret()));
            site.cluster().apply("""
                {apiVersion: edgegateway.dev/v1alpha1, kind: EdgeGateway, metadata: {name: other}, spec: {hosts: [%s],
                 http: {port: %d}, https: {port: %d}, kubeApi: {enabled: false}, ingress: {classNames: [other]}}}""".formatted(others.entry(), Ports.reserve(), Ports.reserve()));
            site.cluster()
                    .kubectl("wait", "--for=condition=Ready", "edgegateway/other")
                    .output();
            judge(report, "another gateway changes its config twice a second", whileOtherChanges(site, pairs), idle);

            site.patch("{hosts: [%s, %s], kubeApi: {enabled: false}}"
                    .formatted(site.host().entry(), second.entry()));
            site.settle();
            second.relay().stall();
            others.relay().stall();
            judge(
                    report,
                    "another host and another gateway are stuck",
                    Latency.measure(site, 0, pairs).created(),
                    idle);
        }
    }

    private static Latency.Series whileOtherChanges(Site site, int pairs) throws Exception {
        AtomicBoolean done = new AtomicBoolean();
        Future<Integer> changes = Lanes.background(() -> {
            int count = 0;
            try (Api api = new Api(site.cluster())) {
                for (; !done.get(); count++) {
                    api.call(api.mergePatch(OTHER, "{\"spec\": {\"maxConnections\": " + (1000 + count) + "}}"));
                    Thread.sleep(500);
                }
            }
            return count;
        });
        try {
            return Latency.measure(site, 0, pairs).created();
        } finally {
            done.set(true);
            changes.get();
        }
    }

    private static void judge(Report report, String trouble, Latency.Series series, double idle) {
        report.judge(
                "A name, while " + trouble,
                Report.text("%.2f times the idle %.1f ms: %s", series.median() / idle, idle, series),
                "1.3 times",
                series.median() <= 1.3 * idle);
    }
}
