package dev.edgegateway.bench;

import dev.edgegateway.lab.Folders;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The CPU time that an operator with nothing to do costs, here and on the host, while the Nodes send heartbeats. */
final class Idle {
    private static final Duration OFTEN = Duration.ofSeconds(10);
    /** A kubelet writes its Node this often while nothing changes. In between it only renews a Lease. */
    private static final Duration AS_A_KUBELET = Duration.ofMinutes(5);

    private static final double TICKS_A_SECOND = 100;

    private Idle() {}

    static void measure(Report report, Sizes sizes, Jvm jvm) throws Exception {
        try (Site site = Site.start("idle", jvm, Sizes.NAMES);
                Api api = new Api(site.cluster())) {
            site.operator().stop();
            site.growToNodes(sizes.nodes());
            site.operator().start();
            site.settle();
            minute(report, sizes, site, api, "first", OFTEN);
            minute(report, sizes, site, api, "second", OFTEN);
            minute(report, sizes, site, api, "third", AS_A_KUBELET);
        }
    }

    private static void minute(Report report, Sizes sizes, Site site, Api api, String which, Duration heartbeat)
            throws Exception {
        List<ProcessHandle> operator = List.of(site.operator().process());
        List<ProcessHandle> host = site.host().sessionProcesses();
        double operatorBefore = seconds(operator);
        double hostBefore = seconds(host);
        long began = System.nanoTime();
        long beats = Math.max(
                1, OFTEN.multipliedBy(2L * sizes.repeats() * sizes.nodes()).dividedBy(heartbeat));
        for (int beat = 0; beat < beats; beat++) {
            int node = 1 + beat % sizes.nodes();
            api.call(api.mergePatch(
                    "/api/v1/nodes/" + (node == 1 ? "control" : "worker-" + node) + "/status",
                    "{\"status\": {\"conditions\": [{\"type\": \"Ready\", \"status\": \"True\", \"lastHeartbeatTime\": \""
                            + Instant.now() + "\"}]}}"));
            TimeUnit.NANOSECONDS.sleep(began + heartbeat.toNanos() * (beat + 1) / sizes.nodes() - System.nanoTime());
        }
        double percent = Samples.millis(System.nanoTime() - began) / 1000 / 100;
        double inOperator = (seconds(operator) - operatorBefore) / percent;
        double onHost = (seconds(host) - hostBefore) / percent;
        report.judge(
                "An idle operator with " + sizes.nodes() + " Nodes that report every " + heartbeat.toSeconds()
                        + " s, in its " + which + " minute",
                Report.text("%.2f%% of a core, and %.2f%% on the host", inOperator, onHost),
                "under 1% each",
                inOperator < 1 && onHost < 1);
    }

    /** User and system time, with that of the children that have ended. */
    private static double seconds(List<ProcessHandle> processes) {
        return processes.stream()
                        .map(process -> Folders.read(Path.of("/proc/" + process.pid() + "/stat")))
                        .flatMap(stat -> Stream.of(stat.substring(stat.lastIndexOf(") ") + 2)
                                        .split(" "))
                                .skip(11)
                                .limit(4))
                        .mapToLong(Long::parseLong)
                        .sum()
                / TICKS_A_SECOND;
    }
}
