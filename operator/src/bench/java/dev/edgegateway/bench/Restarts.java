package dev.edgegateway.bench;

import java.util.HashSet;
import java.util.Set;

/** The time from exec to a Ready that the new process has confirmed on the host. */
final class Restarts {
    private Restarts() {}

    /** The two jars take turns, each on a cluster and a host of its own. */
    static void measure(Report report, Sizes sizes, Site site, Jvm released) throws Exception {
        Samples ours = new Samples();
        Samples theirs = new Samples();
        Set<Long> workers = new HashSet<>(Set.of(site.host().workerPid()));
        try (Site before = Site.start("released", released, Sizes.NAMES)) {
            for (int round = 0; round < sizes.repeats(); round++) {
                site.operator().stop();
                before.operator().stop();
                theirs.add(seconds(before));
                before.operator().stop();
                ours.add(seconds(site));
                workers.add(site.host().workerPid());
            }
        }
        int reloads = workers.size() - 1;
        double ratio = ours.median() / theirs.median();
        report.judge(
                "Start to Ready on an up-to-date host, " + Sizes.NAMES + " names",
                Report.text(
                        "%.2f of the released jar's %.2f s: median %.2f s, %.2f s at worst (n=%d); %d reloads",
                        ratio, theirs.median(), ours.median(), ours.max(), ours.count(), reloads),
                "half, no reload",
                ratio <= 0.5 && reloads == 0);
    }

    private static double seconds(Site site) throws Exception {
        // The old Ready outlives the process, so only a new token tells that the new one has looked.
        String token = site.requestResync();
        try (Api api = new Api(site.cluster())) {
            long began = System.nanoTime();
            site.operator().start();
            return Samples.millis(site.awaitReady(api, token) - began) / 1000;
        }
    }
}
