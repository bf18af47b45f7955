package dev.edgegateway.cli.push;

import dev.edgegateway.converge.Assignment;
import dev.edgegateway.host.Fleet;
import dev.edgegateway.host.HostListener;
import dev.edgegateway.host.LeaseGuard;
import dev.edgegateway.host.RemoteShell;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Runs the operator's own workers until each host has its assignment, or cannot get it. */
public final class PushRun implements HostListener {
    private static final Problem UNFINISHED =
            new Problem(Reason.PROGRESSING, "it did not finish in time. Run this again, or raise --timeout.");

    private final Consumer<String> progress;
    private final BlockingQueue<Map.Entry<String, HostOutcome>> rests = new LinkedBlockingQueue<>();

    private final Set<String> changed = ConcurrentHashMap.newKeySet();

    /** @param progress gets a line for each thing that is done, on any thread */
    public PushRun(Consumer<String> progress) {
        this.progress = progress;
    }

    /** Gives the outcome of every host, in the order of the assignments. */
    public Map<String, HostOutcome> run(
            String gateway, Map<String, Assignment> assignments, RemoteShell shell, Duration patience)
            throws InterruptedException {
        Map<String, HostOutcome> outcomes = new LinkedHashMap<>();
        assignments.forEach((host, job) -> outcomes.put(host, new HostOutcome(job.goal(), UNFINISHED, null)));
        long deadline = System.nanoTime() + patience.toNanos();
        try (Fleet fleet =
                new Fleet(gateway, new Fleet.Shared(shell, LeaseGuard.UNCONTESTED, new ThreadMonitor()), this)) {
            fleet.assign(assignments);
            while (outcomes.values().stream().anyMatch(PushRun::isUnderWay)) {
                Map.Entry<String, HostOutcome> rest = rests.poll(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
                if (rest == null) {
                    break;
                }
                outcomes.put(rest.getKey(), rest.getValue());
            }
        }
        return outcomes;
    }

    /** Whether the host has taken a release, which it does even for files that it has already, to mark the push. */
    public boolean reached(String host) {
        return changed.contains(host);
    }

    private static boolean isUnderWay(HostOutcome outcome) {
        Problem problem = outcome.problem();
        return problem != null && (problem.reason() == Reason.PROGRESSING || problem.reason() == Reason.NOT_SERVING);
    }

    @Override
    public void rests(String host, HostOutcome outcome) {
        rests.add(Map.entry(host, outcome));
    }

    @Override
    public void changed() {
        // Only the outcome at a rest counts, since a worker may have more to do after it has reported.
    }

    @Override
    public void notice(String host, Notice notice) {
        progress.accept("Host " + host + ": " + notice.message());
    }

    @Override
    public void applied(String host, Apply apply) {
        if (apply.problem() == null) {
            changed.add(host);
            progress.accept("Host " + host + ": " + apply.summary()
                    + (apply.kind().equals("reload") ? ", with a reload." : ", with no reload."));
        }
    }
}
