package dev.edgegateway.bench;

import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Daemon;
import java.io.IOException;
import java.time.Duration;

/** The time from the creation of a Service to the first answer on its port. */
final class Services {
    private static final int FIRST_PORT = 10_000;
    private static final int FIRST_NODE_PORT = 31_000;
    /** A host earns one reload in this time, so each lone Service finds the allowance that an idle gateway has. */
    private static final Duration APART = Duration.ofSeconds(5);

    private Services() {}

    static void measure(Report report, Sizes sizes, Jvm jvm) throws Exception {
        int lone = 2 * sizes.repeats();
        int all = lone + sizes.burst() / 5;
        try (Site site = Site.start("services", jvm, Sizes.NAMES);
                Daemon unused = Backends.start(
                        Command.of("haproxy"),
                        Site.nodeAddresses(site.host(), 3),
                        FIRST_NODE_PORT + "-" + (FIRST_NODE_PORT + all));
                Api api = new Api(site.cluster())) {
            site.patch("{services: {ports: ['%d-%d']}}".formatted(FIRST_PORT, FIRST_PORT + all));
            site.settle();
            try (Bystander bystander = new Bystander(site)) {
                Samples times = new Samples();
                for (int index = 0; index < lone; index++) {
                    Thread.sleep(APART.toMillis());
                    times.add(millisToServe(site, api, index, index + 1));
                }
                report.judge(
                        "A lone Service, created to its first answer",
                        Report.text("median %.0f ms, %.0f ms at worst (n=%d)", times.median(), times.max(), lone),
                        "500 ms",
                        times.max() < 500);

                Thread.sleep(APART.toMillis());
                long reloads = reloads(site);
                double burst = millisToServe(site, api, lone, all) / 1000;
                report.judge(
                        all - lone + " Services at once: first create to all answering",
                        Report.text("%.1f s, with %d reloads", burst, reloads(site) - reloads),
                        "10 s",
                        burst < 10);
                Bystander.Count count = bystander.stop();
                report.judge(
                        "Failed requests on other ports meanwhile",
                        Report.text("%,d of %,d", count.failures(), count.requests()),
                        "0",
                        count.failures() == 0 && count.requests() > 0);
            }
        }
    }

    private static double millisToServe(Site site, Api api, int from, int to) throws IOException {
        long began = System.nanoTime();
        for (int index = from; index < to; index++) {
            api.call(api.service(FIRST_PORT + index, FIRST_NODE_PORT + index));
        }
        for (int index = from; index < to; index++) {
            try (Probe probe = new Probe(site.host().address(), FIRST_PORT + index)) {
                probe.await("any", Probe.Outcome.SERVED);
            }
        }
        return Samples.millis(System.nanoTime() - began);
    }

    private static long reloads(Site site) {
        return site.operator()
                .log()
                .lines()
                .filter(line -> line.contains(": reload in "))
                .count();
    }
}
