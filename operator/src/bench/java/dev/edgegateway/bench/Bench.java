package dev.edgegateway.bench;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine;

/** Runs the chosen sections, always in the same order, and prints the table. */
@CommandLine.Command(name = "hack/bench")
public final class Bench implements Callable<Integer> {
    private enum Section {
        BASELINE,
        LATENCY,
        RELOADS,
        MEMORY,
        BURST,
        SCALE,
        RELEASE,
        TRAEFIK,
        NEIGHBOURS,
        SERVICES,
        IDLE,
        COMMANDS,
        THROUGHPUT,
        AUDIENCES,
        FAILOVER,
        UDP,
        KERNEL,
        KEEPALIVED,
        LIMIT
    }

    private interface Step {
        void run() throws Exception;
    }

    @CommandLine.Option(names = "--quick")
    private boolean quick;

    @CommandLine.Option(names = "--java-home", required = true)
    private Path javaHome;

    @CommandLine.Option(names = "--jvm")
    private List<String> flags = new ArrayList<>();

    @CommandLine.Option(names = "--terraform", required = true)
    private Path terraform;

    @CommandLine.Parameters
    private Set<Section> sections = EnumSet.noneOf(Section.class);

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new Bench())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .execute(arguments));
    }

    @Override
    public Integer call() {
        Sizes sizes = quick ? Sizes.QUICK : Sizes.FULL;
        Jvm jvm = Jvm.ofImage(javaHome, flags);
        Report report = new Report(!quick);
        Machine.describe(report, jvm);
        Latency latency = new Latency(report, sizes);

        // The baseline goes first, while there is no cluster to take CPU from it.
        run(Section.BASELINE, report, () -> latency.compareWith(Baseline.measure(report, sizes, terraform)));
        if (!Collections.disjoint(sections, EnumSet.range(Section.LATENCY, Section.SCALE))) {
            try (Site site = Site.start("ingresses", jvm, Sizes.NAMES)) {
                run(Section.LATENCY, report, () -> latency.small(site));
                run(Section.RELOADS, report, () -> Churn.reloads(report, sizes, site));
                run(Section.MEMORY, report, () -> Churn.memory(report, sizes, site));
                run(Section.BURST, report, () -> Churn.burst(report, sizes, site));
                run(Section.SCALE, report, () -> latency.large(site));
            }
        }
        run(Section.RELEASE, report, () -> BesideRelease.measure(report, sizes, jvm));
        run(Section.TRAEFIK, report, () -> BesideTraefik.measure(report, sizes, jvm));
        run(Section.NEIGHBOURS, report, () -> Neighbours.measure(report, sizes, jvm));
        run(Section.SERVICES, report, () -> Services.measure(report, sizes, jvm));
        run(Section.IDLE, report, () -> Idle.measure(report, sizes, jvm));
        run(Section.COMMANDS, report, () -> Commands.measure(report, sizes, jvm));
        run(Section.THROUGHPUT, report, () -> Throughput.measure(report, sizes, jvm, terraform));
        run(Section.AUDIENCES, report, () -> Audiences.measure(report, sizes, jvm));
        run(Section.FAILOVER, report, () -> Failover.measure(report, sizes));
        run(Section.UDP, report, () -> UdpFailover.measure(report, sizes));
        run(Section.KERNEL, report, () -> KernelPath.measure(report, sizes));
        run(Section.KEEPALIVED, report, () -> Takeover.measure(report, sizes));
        run(Section.LIMIT, report, () -> Capacity.measure(report, sizes, jvm, latency));
        System.out.print(report.markdown());
        return report.isComplete() ? 0 : 1;
    }

    /** A section that breaks does not cost the figures of the others. */
    private void run(Section section, Report report, Step step) {
        if (sections.contains(section)) {
            String name = section.name().toLowerCase(Locale.ROOT);
            report.progress(name);
            try {
                step.run();
            } catch (Exception | AssertionError e) {
                e.printStackTrace();
                report.broke(name);
            }
        }
    }
}
