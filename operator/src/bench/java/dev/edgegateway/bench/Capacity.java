package dev.edgegateway.bench;

/** Whether the operator, with the flags that it ships with, holds a full gateway and still takes a change. */
final class Capacity {

    private Capacity() {}

    static void measure(Report report, Sizes sizes, Jvm jvm, Latency latency) throws Exception {
        try (Site site = Site.start("limit", jvm, 1)) {
            site.growByAllowedDomains(sizes.fullGateway() - 1);
            site.settle();
            Latency.Times times = Latency.measure(site, sizes.repeats(), sizes.pairs() / 10);
            String size = Report.text("%,d entries", sizes.fullGateway());
            latency.judgeBesideSmall(
                    "Ingress created to first served request, " + size,
                    times.created().median(),
                    times.created().toString(),
                    10);
            ProcessHandle operator = site.operator().process();
            report.note(
                    "The first change, and resident memory, " + size,
                    Report.text(
                            "%,.0f ms; %.0f MB (peak %.0f)",
                            times.first().edge().max(),
                            Machine.residentMegabytes(operator),
                            Machine.peakMegabytes(operator)));
        }
    }
}
