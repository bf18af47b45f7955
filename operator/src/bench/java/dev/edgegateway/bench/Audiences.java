package dev.edgegateway.bench;

import dev.edgegateway.lab.Daemon;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What audiences cost: an open name beside the last release, and limited names beside an open one. */
final class Audiences {
    private static final int FEW = 10;

    private Audiences() {}

    static void measure(Report report, Sizes sizes, Jvm jvm) throws Exception {
        try (LogSink log = new LogSink()) {
            Site released = Site.start("audiences-released", jvm.released(), FEW);
            Throughput.Copy before;
            try (released) {
                before = Throughput.copy(released.host(), log, FEW);
            }
            Site site = Site.start("audiences", jvm, FEW);
            Map<String, Throughput.Copy> copies = new LinkedHashMap<>();
            try (site) {
                copies.put("an open name", Throughput.copy(site.host(), log, FEW));
                site.patch("{defaultAllowedSources: [lan]}");
                site.settle();
                copies.put("a limited name", Throughput.copy(site.host(), log, FEW));
                report.note("Ingress created to first served request, a limited name", time(site, sizes));
                site.growByLimitedIngresses(sizes.ingresses());
                site.settle();
                String many = Report.text("%,d names with different lists", sizes.ingresses());
                copies.put(many, Throughput.copy(site.host(), log, sizes.ingresses()));
                report.note("The same among " + many, time(site, sizes));
            }
            List<String> nodes = Stream.of(released, site)
                    .flatMap(one -> Site.nodeAddresses(one.host(), 3).stream())
                    .toList();
            Daemon backends = Backends.start(Contender.onLoadCore("haproxy"), nodes);
            try (backends;
                    Contender theirs = before.start("released", released)) {
                for (Map.Entry<String, Throughput.Copy> copy : copies.entrySet()) {
                    try (Contender ours = copy.getValue().start("audiences", site)) {
                        for (Traffic traffic : List.of(Traffic.REDIRECTED, Traffic.FORWARDED, Traffic.TLS_FORWARDED)) {
                            String title =
                                    traffic.title() + ", " + copy.getKey() + ", over an open name in the last release";
                            double target = copy.getKey().equals("an open name") ? 0.97 : 0;
                            new Throughput(report, sizes).compare(title, traffic, target, ours, theirs);
                        }
                    }
                }
            }
        }
    }

    private static String time(Site site, Sizes sizes) throws Exception {
        return Latency.measure(site, sizes.warmUpPairs(), sizes.largePairs() / 4)
                .created()
                .toString();
    }
}
