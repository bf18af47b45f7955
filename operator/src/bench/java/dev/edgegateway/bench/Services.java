package dev.edgegateway.bench;

import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Daemon;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** The time from the creation of a Service to the first answer on its port. */
final class Services {
    private static final int FIRST_PORT = 10_000;
    private static final int FIRST_NODE_PORT = 31_000;
    /** A host earns one reload in this time, which one turn of both sides takes. So each lone Service finds the allowance that an idle gateway has. */
    private static final Duration APART = Duration.ofSeconds(5);

    private Services() {}

    /** This version's site or the last release's, with a backend on each NodePort. */
    private record Side(Site site, Daemon backends, Api api) implements AutoCloseable {
        static Side start(String purpose, Jvm jvm, int services) throws Exception {
            Site site = Site.start(purpose, jvm, Sizes.NAMES);
            Daemon backends = Backends.start(
                    Command.of("haproxy"),
                    Site.nodeAddresses(site.host(), 3),
                    FIRST_NODE_PORT + "-" + (FIRST_NODE_PORT + services));
            site.patch("{services: {ports: ['%d-%d']}}".formatted(FIRST_PORT, FIRST_PORT + services));
            site.settle();
            return new Side(site, backends, new Api(site.cluster()));
        }

        /** Rests, and then times these Services while a client asks for names. */
        void time(int from, int to, Samples times, List<Bystander.Count> others) throws Exception {
            Thread.sleep(APART.toMillis() / 2);
            try (Bystander bystander = new Bystander(site)) {
                times.add(millisToServe(site, api, from, to));
                // A reload's harm would show after the new port has answered.
                Thread.sleep(500);
                others.add(bystander.stop());
            }
        }

        @Override
        public void close() throws IOException {
            try (site;
                    backends) {
                api.close();
            }
        }
    }

    static void measure(Report report, Sizes sizes, Jvm jvm) throws Exception {
        int lone = 2 * sizes.repeats();
        int all = lone + sizes.burst() / 5;
        List<Bystander.Count> others = new ArrayList<>();
        try (Side current = Side.start("services", jvm, all);
                Side released = Side.start("released-services", jvm.released(), all)) {
            Samples ours = new Samples();
            Samples theirs = new Samples();
            for (int index = 0; index < lone; index++) {
                released.time(index, index + 1, theirs, new ArrayList<>());
                current.time(index, index + 1, ours, others);
            }
            report.beside("A lone Service, created to its first answer", "ms", ours, theirs, 1.05);

            long reloads = reloads(current.site());
            Samples ourBurst = new Samples();
            Samples theirBurst = new Samples();
            released.time(lone, all, theirBurst, new ArrayList<>());
            current.time(lone, all, ourBurst, others);
            report.beside(
                    all - lone + " Services at once, first create to all answering", "ms", ourBurst, theirBurst, 1.05);
            report.note("Reloads for those Services", String.valueOf(reloads(current.site()) - reloads));
        }
        long failures = others.stream().mapToLong(Bystander.Count::failures).sum();
        long requests = others.stream().mapToLong(Bystander.Count::requests).sum();
        report.judge(
                "Failed requests on other ports meanwhile",
                Report.text("%,d of %,d", failures, requests),
                "0",
                failures == 0 && requests > 0);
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
