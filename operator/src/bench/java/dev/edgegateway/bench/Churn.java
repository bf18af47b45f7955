package dev.edgegateway.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Many changes with no rest between them, and what they cost. */
final class Churn {
    private static final int READINGS = 10;
    private static final int WRITERS = 4;
    private static final double FLAT = 1.05;

    private Churn() {}

    /** Two changes, each of which reaches the traffic before the next is made. */
    static void pair(Api api, Probe probe, String name) throws IOException {
        api.call(api.creation(name, "churn"));
        probe.await(name, Probe.Outcome.SERVED);
        api.call(api.removal(name));
        probe.await(name, Probe.Outcome.REFUSED);
    }

    static void reloads(Report report, Sizes sizes, Site site) throws Exception {
        try (Api api = new Api(site.cluster());
                Probe probe = site.probe();
                Bystander bystander = new Bystander(site)) {
            Set<Long> workers = new HashSet<>(Set.of(site.host().workerPid()));
            for (int pair = 0; pair < sizes.reloadChanges() / 2; pair++) {
                pair(api, probe, "churn-" + pair + ".example.org");
                workers.add(site.host().workerPid());
            }
            Bystander.Count count = bystander.stop();
            int reloads = workers.size() - 1;
            report.judge(
                    Report.text(
                            "Reloads, and failed requests for other names, over %,d changes", sizes.reloadChanges()),
                    Report.text("%d, and %,d of %,d", reloads, count.failures(), count.requests()),
                    "0 and 0",
                    reloads == 0 && count.failures() == 0 && count.requests() > 0);
        }
    }

    static void memory(Report report, Sizes sizes, Site site) throws Exception {
        ProcessHandle operator = site.operator().process();
        List<Double> readings = new ArrayList<>(List.of(Machine.residentMegabytes(operator)));
        for (int step = 0; step < READINGS; step++) {
            // No name comes twice, so that whatever is kept for each name adds up.
            String prefix = "leak-" + step + "-";
            Lanes.run(WRITERS, lane -> {
                try (Api api = new Api(site.cluster());
                        Probe probe = site.probe()) {
                    for (int pair = lane; pair < sizes.memoryChanges() / READINGS / 2; pair += WRITERS) {
                        pair(api, probe, prefix + pair + ".example.org");
                    }
                }
            });
            readings.add(Machine.residentMegabytes(operator));
        }
        double highest = Collections.max(readings);
        report.judge(
                "Resident memory, " + Sizes.NAMES + " names",
                Report.text("%.0f MB (peak %.0f)", highest, Machine.peakMegabytes(operator)),
                "120 MB",
                highest <= 120);
        // In the first fifth the JVM is still compiling.
        double growth = Collections.max(readings.subList(READINGS - 1, READINGS + 1))
                / Collections.max(readings.subList(0, READINGS / 5 + 1));
        report.judge(
                Report.text("Resident memory along %,d changes", sizes.memoryChanges()),
                Report.text(
                        "%+.1f%%: %s MB",
                        (growth - 1) * 100,
                        readings.stream()
                                .map(reading -> Report.text("%.0f", reading))
                                .collect(Collectors.joining(", "))),
                "flat (5%)",
                growth <= FLAT);
    }

    static void burst(Report report, Sizes sizes, Site site) throws Exception {
        Samples waits = new Samples();
        Samples writes = new Samples();
        for (int round = 0; round < sizes.repeats(); round++) {
            String group = "burst-" + round;
            List<String> names = IntStream.range(0, sizes.burst())
                    .mapToObj(index -> group + "-" + index + ".example.org")
                    .toList();
            long began = System.nanoTime();
            long created = site.createIngresses(names, group);
            try (Probe probe = site.probe()) {
                for (String name : names) {
                    probe.await(name, Probe.Outcome.SERVED);
                }
                waits.add(Samples.millis(System.nanoTime() - created));
                writes.add(Samples.millis(created - began));
            }
            try (Api api = new Api(site.cluster())) {
                api.call(api.removalOfGroup(group));
            }
            site.settle();
        }
        report.judge(
                Report.text("%,d Ingresses created at once: last create to all served", sizes.burst()),
                Report.text(
                        "%.0f ms at worst (n=%d); creating them takes %,.0f ms",
                        waits.max(), waits.count(), writes.median()),
                "1 s",
                waits.max() <= 1000);
    }
}
