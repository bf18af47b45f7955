package dev.edgegateway.bench;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** This version beside the last release. Each has a cluster and a host of its own, and they take turns. */
final class BesideRelease {
    private static final int TURNS = 5;

    /** One version's site, and what was measured there. */
    private record Side(Site site, Samples start, Samples startCpu, Samples change, Set<Long> workers) {
        Side(Site site) {
            this(
                    site,
                    new Samples(),
                    new Samples(),
                    new Samples(),
                    new HashSet<>(Set.of(site.host().workerPid())));
        }

        /** Times the operator from its exec until it serves a name that came while it was down. */
        void timeStart(String name) throws Exception {
            try (Api api = new Api(site.cluster());
                    Probe probe = site.probe()) {
                api.call(api.creation(name, "timed"));
                long began = System.nanoTime();
                site.operator().start();
                start.add(Samples.millis(probe.await(name, Probe.Outcome.SERVED) - began) / 1000);
                Duration cpu =
                        site.operator().process().info().totalCpuDuration().orElseThrow();
                startCpu.add(cpu.toMillis() / 1000.0);
                api.call(api.removal(name));
            }
            site.settle();
            workers.add(site.host().workerPid());
            site.operator().stop();
        }
    }

    private BesideRelease() {}

    static void measure(Report report, Sizes sizes, Jvm jvm) throws Exception {
        try (Site current = Site.start("current", jvm, Sizes.NAMES);
                Site released = Site.start("released", jvm.released(), Sizes.NAMES)) {
            Side ours = new Side(current);
            Side theirs = new Side(released);
            List<Side> sides = List.of(theirs, ours);
            for (int turn = 0; turn < TURNS; turn++) {
                for (Side side : sides) {
                    side.change()
                            .addAll(Latency.measure(side.site(), sizes.warmUpPairs(), sizes.pairs() / TURNS)
                                    .created()
                                    .edge());
                }
            }
            report.beside("Ingress created to first served request", "ms", ours.change(), theirs.change(), 1.05);
            double resident = Machine.residentMegabytes(current.operator().process());
            report.note(
                    "Resident memory after those changes",
                    Report.text(
                            "%.0f MB, and %.0f MB in the last release",
                            resident,
                            Machine.residentMegabytes(released.operator().process())));

            sides.forEach(side -> side.site().operator().stop());
            for (int turn = 0; turn < 3 * sizes.repeats(); turn++) {
                for (Side side : sides) {
                    side.timeStart("start-" + turn + ".example.org");
                }
            }
            report.beside("The image's start, to a served name", "s", ours.start(), theirs.start(), 0.55);
            report.beside("The operator's CPU time until then", "s", ours.startCpu(), theirs.startCpu(), 0.55);
            int reloads = ours.workers().size() - 1;
            report.judge("Reloads over those starts", String.valueOf(reloads), "0", reloads == 0);
        }
    }
}
