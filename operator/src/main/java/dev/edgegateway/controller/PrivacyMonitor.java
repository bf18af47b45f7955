package dev.edgegateway.controller;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.converge.Assignment;
import dev.edgegateway.host.Fleet;
import dev.edgegateway.host.RemoteShell;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Result;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.privacy.Findings;
import dev.edgegateway.privacy.HostRelay;
import dev.edgegateway.privacy.PrivacyProbe;
import dev.edgegateway.privacy.ProbePlan;
import dev.edgegateway.privacy.ProbeSchedule;
import dev.edgegateway.runtime.threads.Deadline;
import dev.edgegateway.runtime.threads.ThreadProgress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Probes one gateway's private names on a thread and an SSH login of its own, so that no name waits for it. */
final class PrivacyMonitor implements AutoCloseable {
    private record Job(Planning planning, Map<String, Assignment> assignments) {}

    /** A change of either part starts the schedule anew. */
    private record Subject(ProbePlan plan, List<String> reconcileAt) {}

    private static final Logger LOG = LoggerFactory.getLogger(PrivacyMonitor.class);
    private static final Duration LONGEST_PROBE = Duration.ofMinutes(2);
    private static final Duration WAIT_FOR_HOST = Duration.ofSeconds(30);
    private static final Duration SHORTEST_REST = Duration.ofSeconds(2);

    /** The thread rests this many times as long as it took to go through the names, however often they change. */
    private static final int REST_FACTOR = 50;

    private final RemoteShell shell;
    private final Supplier<Map<String, HostOutcome>> outcomes;
    private final Runnable changed;
    private final BlockingQueue<Job> jobs = new ArrayBlockingQueue<>(1);
    private final Thread thread;
    private volatile @Nullable Findings findings;
    private @Nullable Planning scanned;
    private @Nullable Subject subject;
    private Duration pause = Duration.ZERO;
    private long due;

    PrivacyMonitor(String gateway, Fleet.Shared shared, Supplier<Map<String, HostOutcome>> outcomes, Runnable changed) {
        this.shell = shared.shell();
        this.outcomes = outcomes;
        this.changed = changed;
        thread = shared.threads().start("privacy-" + gateway, this::run);
    }

    /** Replaces the job that is waiting, and returns at once. */
    void follow(Planning planning, Map<String, Assignment> assignments) {
        jobs.clear();
        jobs.add(new Job(planning, assignments));
    }

    /** The newest findings, or null before the first. Any thread may ask. */
    @Nullable
    Findings findings() {
        return findings;
    }

    private void run(ThreadProgress progress) throws InterruptedException {
        Job job = jobs.take();
        while (true) {
            progress.busy(LONGEST_PROBE.multipliedBy(2));
            long rest = SHORTEST_REST.toNanos();
            try {
                long began = System.nanoTime();
                ProbePlan plan = scan(job);
                rest = Math.max(rest, (System.nanoTime() - began) * REST_FACTOR);
                if (System.nanoTime() - due >= 0) {
                    probe(plan, job);
                }
            } catch (RuntimeException bug) {
                LOG.error("The probe of private names failed", bug);
                conclude(Findings.unknown("the operator hit a bug, which its log shows"));
            }
            progress.idle();
            TimeUnit.NANOSECONDS.sleep(Math.min(rest, WAIT_FOR_HOST.toNanos()));
            job = requireNonNullElse(jobs.poll(due - System.nanoTime(), TimeUnit.NANOSECONDS), job);
        }
    }

    @SuppressWarnings("ReferenceEquality") // Comparing two plannings would cost as much as going through one.
    private ProbePlan scan(Job job) {
        ProbePlan plan = subject != null && job.planning() == scanned ? subject.plan() : ProbePlan.of(job.planning());
        Subject next = new Subject(
                plan,
                job.assignments().values().stream()
                        .map(one -> one.goal().reconcileAt())
                        .toList());
        if (!next.equals(subject)) {
            pause = Duration.ZERO;
            due = System.nanoTime();
        }
        scanned = job.planning();
        subject = next;
        return plan;
    }

    private void probe(ProbePlan plan, Job job) {
        Optional<Findings> certain = plan.outcomeWithoutRequests();
        Optional<Assignment.Access> host = readyHost(job);
        if (certain.isPresent()) {
            conclude(certain.get());
        } else if (host.isPresent()) {
            conclude(probeFrom(host.get(), plan));
        } else if (System.nanoTime() - due > WAIT_FOR_HOST.toNanos()) {
            // The probe stays due, so it runs as soon as a host is ready.
            show(Findings.unknown("no host is ready"));
        }
    }

    /** A host that is suspended, or that refuses its worker's login, gets no login from here either. */
    private Optional<Assignment.Access> readyHost(Job job) {
        Map<String, HostOutcome> seen = outcomes.get();
        return job.assignments().entrySet().stream()
                .filter(host -> seen.containsKey(host.getKey())
                        && seen.get(host.getKey()).problem() == null
                        && !host.getValue().goal().restore())
                .flatMap(host -> host.getValue().access().toOptional().stream())
                .findFirst();
    }

    private Findings probeFrom(Assignment.Access host, ProbePlan plan) {
        Result<RemoteShell.Program> started = shell.start(host.target(), host.credentials(), HostRelay.COMMAND);
        if (!(started instanceof Result.Ok<RemoteShell.Program> ok)) {
            return Findings.unknown("the login as " + host.target().login() + " failed");
        }
        try (RemoteShell.Program relay = ok.value();
                Deadline unused = new Deadline(LONGEST_PROBE, relay::close)) {
            return PrivacyProbe.run(plan, new HostRelay(relay.stdout(), relay.stdin()));
        }
    }

    private void conclude(Findings found) {
        pause = ProbeSchedule.pauseAfter(pause, found);
        due = System.nanoTime() + pause.toNanos();
        show(found);
    }

    private void show(Findings found) {
        if (!found.equals(findings)) {
            findings = found;
            changed.run();
        }
    }

    @Override
    public void close() {
        thread.interrupt();
    }
}
