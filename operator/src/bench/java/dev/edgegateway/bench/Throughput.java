package dev.edgegateway.bench;

import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Daemon;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.model.Release;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The config that the operator rendered beside the hand-written kind, with the cluster gone and the cores free. */
final class Throughput {
    private static final int SHORT_LIST = 10;

    private final Report report;
    private final Sizes sizes;

    /** A release from the host, in a folder of its own. */
    record Copy(Path config, int names) {
        Contender start(String label, Site site) {
            return new Contender(label, config, site.host().address(), site.httpPort(), site.httpsPort(), names);
        }
    }

    private static final class Rates {
        private final Samples perSecond = new Samples();

        private final Samples busy = new Samples();

        void add(Contender.Rate rate) {
            perSecond.add(rate.perSecond());

            busy.add(rate.busy() * 100);
        }
    }

    Throughput(Report report, Sizes sizes) {
        this.report = report;
        this.sizes = sizes;
    }

    static void measure(Report report, Sizes sizes, Jvm jvm, Path prefix) throws Exception {
        report.fact("Load", Machine.firstLine(Command.of("wrk", "--version")).replaceAll(" \\[.*", ""));
        try (LogSink log = new LogSink()) {
            Site site = Site.start("throughput", jvm, SHORT_LIST);
            Copy few;
            Copy many;
            try (site) {
                few = copy(site.host(), log, SHORT_LIST);
                site.growByAllowedDomains(sizes.longList());
                site.settle();
                many = copy(site.host(), log, sizes.longList());
            }
            Path list = Folders.temporary().resolve(Release.ALLOW_LIST);
            Terraform terraform = new Terraform(prefix, site.host(), list, log.address());
            Throughput throughput = new Throughput(report, sizes);
            Daemon backends = Backends.start(Contender.onLoadCore("haproxy"), Site.nodeAddresses(site.host(), 3));
            try (backends) {
                for (Copy copy : List.of(few, many)) {
                    Folders.write(list, String.join("\n", Site.names(0, copy.names())) + "\n");
                    throughput.compare(site, copy, terraform);
                }
            }
        }
    }

    /** Only the addresses of the log and of the runtime socket change. */
    static Copy copy(LoopbackHost host, LogSink log, int names) {
        Path folder = Folders.temporary();
        Command.of("cp", "-r", host.configDir().resolve("edgegateway/current") + "/.", folder)
                .output();
        long entries = Folders.read(folder.resolve(Release.MAP))
                .lines()
                .filter(line -> !line.startsWith("~"))
                .count();
        Path config = folder.resolve(Release.CONFIG);
        String text = Folders.read(config);
        if (entries != names || !text.contains("log /dev/log ")) {
            throw new IllegalStateException(
                    "Expected " + names + " names and a log line, and got " + entries + " with:\n" + text);
        }
        Folders.write(
                config,
                text.replace("/dev/log", log.address()).replace(host.runDir().toString(), folder.toString()));
        return new Copy(config, names);
    }

    private void compare(Site site, Copy copy, Terraform terraform) throws IOException, GeneralSecurityException {
        String address = site.host().address();
        try (Contender ours = copy.start("rendered", site);
                Contender theirs = new Contender(
                        "baseline",
                        terraform.config(),
                        address,
                        terraform.httpPort(),
                        terraform.httpsPort(),
                        copy.names())) {
            for (Traffic traffic : Traffic.values()) {
                if (traffic.isMiss() == (copy.names() > SHORT_LIST)) {
                    compare(
                            Report.text("%s, %,d names", traffic.title(), copy.names()),
                            traffic,
                            traffic.isMiss() ? 10 : traffic.isTls() ? 0.9 : 0.95,
                            ours,
                            theirs);
                }
            }
        }
    }

    /** @param target the least ratio that passes, or 0 if there is none */
    void compare(String title, Traffic traffic, double target, Contender ours, Contender theirs)
            throws IOException, GeneralSecurityException {
        Map<Contender, Rates> rates = Map.of(ours, new Rates(), theirs, new Rates());
        Samples ratios = new Samples();
        Samples cpuRatios = new Samples();
        // A shared machine's speed drifts by more than the configs differ, so each run is compared with its neighbour.
        for (int round = 0; round < (traffic.isMiss() ? sizes.repeats() : sizes.loadRounds()); round++) {
            Map<Contender, Contender.Rate> pair = new HashMap<>();
            for (Contender next : round % 2 == 0 ? List.of(ours, theirs) : List.of(theirs, ours)) {
                pair.put(next, next.measure(traffic, 1));
                rates.get(next).add(pair.get(next));
            }
            double ofRates = pair.get(ours).perSecond() / pair.get(theirs).perSecond();
            ratios.add(ofRates);
            cpuRatios.add(ofRates * pair.get(theirs).busy() / pair.get(ours).busy());
        }
        Rates after = rates.get(ours);
        Rates before = rates.get(theirs);
        double ratio = ratios.median();
        // Where wrk or the backend is the limit, both rates are equal, and only this ratio tells the configs apart.
        double cpuRatio = cpuRatios.median();
        String figure = Report.text(
                "%.2f times: %,.0f against %,.0f; %.2f times by CPU time (core %.0f%% and %.0f%% busy)",
                ratio,
                after.perSecond.median(),
                before.perSecond.median(),
                cpuRatio,
                after.busy.median(),
                before.busy.median());
        if (target == 0) {
            report.note(title, figure);
        } else {
            report.judge(title, figure, target + " times", Math.min(ratio, cpuRatio) >= target);
        }
    }
}
