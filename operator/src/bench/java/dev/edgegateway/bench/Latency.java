package dev.edgegateway.bench;

import java.io.IOException;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToLongFunction;

/** The time from a write to its effect on traffic, one change at a time. */
final class Latency {
    /** Longer than the operator holds back the status writes that follow a change. */
    private static final long REST_MILLIS = 120;

    /** The times of some writes, and of their way to a watch. */
    record Series(Samples edge, Samples floor) {
        Series() {
            this(new Samples(), new Samples());
        }

        double median() {
            return edge.median();
        }

        @Override
        public String toString() {
            return Report.text(
                    "median %.1f ms, p99 %.1f ms (n=%d); %.1f times the floor of %.1f ms (p99 %.1f)",
                    median(), edge.p99(), edge.count(), median() / floor.median(), floor.median(), floor.p99());
        }
    }

    /** @param first the one creation before the warm-up */
    record Times(Series first, Series created, Series removed) {}

    private record Rig(Api api, Probe probe, Watcher watcher) {
        /** @param rest a pause that is negative stands for one that outlasts the work which follows a change */
        void pair(String name, Series created, Series removed, long rest) throws IOException, InterruptedException {
            change(name, api.creation(name, "timed"), Probe.Outcome.SERVED, created, rest);
            change(name, api.removal(name), Probe.Outcome.REFUSED, removed, rest);
        }

        private void change(String name, String write, Probe.Outcome outcome, Series series, long rest)
                throws IOException, InterruptedException {
            probe.await(name, outcome == Probe.Outcome.SERVED ? Probe.Outcome.REFUSED : Probe.Outcome.SERVED);
            long began = System.nanoTime();
            api.send(write);
            double took = Samples.millis(probe.await(name, outcome) - began);
            api.receive();
            series.edge().add(took);
            series.floor().add(Samples.millis(watcher.arrivalOf(name) - began));
            Thread.sleep(rest >= 0 ? rest : REST_MILLIS + Math.min(REST_MILLIS, (long) took));
        }
    }

    private final Report report;
    private final Sizes sizes;
    private Optional<Baseline.Times> baseline = Optional.empty();
    private Optional<Double> small = Optional.empty();

    Latency(Report report, Sizes sizes) {
        this.report = report;
        this.sizes = sizes;
    }

    void compareWith(Baseline.Times times) {
        baseline = Optional.of(times);
    }

    static Times measure(Site site, int warmUpPairs, int pairs) throws Exception {
        try (Probe probe = site.probe()) {
            return measure(site, probe, warmUpPairs, pairs, pair -> -1);
        }
    }

    static Times measure(Site site, Probe probe, int warmUpPairs, int pairs, IntToLongFunction rest) throws Exception {
        Times times = new Times(new Series(), new Series(), new Series());
        try (Api api = new Api(site.cluster());
                Watcher watcher = new Watcher(site.cluster())) {
            Rig rig = new Rig(api, probe, watcher);
            rig.pair("first.example.org", times.first(), new Series(), -1);
            for (int pair = 0; pair < warmUpPairs; pair++) {
                Churn.pair(api, probe, "warm-" + pair + ".example.org");
                watcher.arrivalOf("warm-" + pair + ".example.org");
                watcher.arrivalOf("warm-" + pair + ".example.org");
            }
            Thread.sleep(2 * REST_MILLIS);
            for (int pair = 0; pair < pairs; pair++) {
                rig.pair("timed-" + pair + ".example.org", times.created(), times.removed(), rest.applyAsLong(pair));
            }
        }
        return times;
    }

    void small(Site site) throws Exception {
        String size = Sizes.NAMES + " names";
        Times times = measure(site, sizes.warmUpPairs(), sizes.pairs());
        Series created = times.created();
        small = Optional.of(created.median());
        report.judge(
                "Ingress created to first served request, " + size,
                created + faster(created, Baseline.Times::added),
                "2 times the floor",
                created.median() <= 2 * created.floor().median());
        noteTheRest(times, size);
        judgeTail("Its p99", created);
        // Every pause up to the usual one, so that some changes meet each of the writes that follow the one before.
        try (Probe probe = site.probe()) {
            judgeTail(
                    "Its p99, with the status writes of the change before in flight",
                    measure(site, probe, 0, sizes.pairs(), pair -> pair % REST_MILLIS)
                            .created());
        }
    }

    private void judgeTail(String measure, Series series) {
        double ratio = series.edge().p99() / series.median();
        report.judge(measure, Report.text("%.1f times the median: %s", ratio, series), "2 times", ratio <= 2);
    }

    void large(Site site) throws Exception {
        String size = Report.text("%,d Ingresses and %d Nodes", sizes.ingresses(), sizes.nodes());
        // A running operator would take a core from the set-up.
        site.operator().stop();
        site.growToNodes(sizes.nodes());
        site.growByIngresses(sizes.ingresses());
        site.operator().start();
        site.settle();
        report.progress("scale: set up");
        Times times = measure(site, sizes.warmUpPairs(), sizes.largePairs());
        judgeBesideSmall(
                "Ingress created to first served request, " + size,
                times.created().median(),
                times.created() + faster(times.created(), Baseline.Times::added),
                1.3);
        noteTheRest(times, size);
        ProcessHandle operator = site.operator().process();
        double resident = Machine.residentMegabytes(operator);
        report.judge(
                "Resident memory, " + size,
                Report.text("%.0f MB (peak %.0f)", resident, Machine.peakMegabytes(operator)),
                "256 MB",
                resident <= 256);
    }

    /** Judges a time by the median of the small cluster, if this run has measured that. */
    void judgeBesideSmall(String measure, double millis, String figure, double target) {
        small.ifPresentOrElse(
                base -> report.judge(
                        measure,
                        Report.text("%.2f times the small cluster: %s", millis / base, figure),
                        target + " times",
                        millis <= target * base),
                () -> report.note(measure, figure));
    }

    private void noteTheRest(Times times, String size) {
        report.note(
                "Name removed to refused, " + size, times.removed() + faster(times.removed(), Baseline.Times::removed));
        report.note(
                "The first change after a start, " + size,
                Report.text("%.0f ms", times.first().edge().max()));
    }

    private String faster(Series series, Function<Baseline.Times, Double> before) {
        return baseline.map(before)
                .map(slow -> Report.text("; %.0f times faster than the baseline", slow / series.median()))
                .orElse("");
    }
}
