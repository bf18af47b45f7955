package dev.edgegateway.controller;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.host.Fleet;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.privacy.HostRelay;
import dev.edgegateway.privacy.PrivacyProbe;
import dev.edgegateway.privacy.ProbePlan;
import dev.edgegateway.privacy.ProbeResults;
import dev.edgegateway.privacy.ProbeSchedule;
import dev.edgegateway.runtime.threads.Deadline;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import dev.edgegateway.runtime.threads.ThreadProgress;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Probes one gateway's private names on a thread of its own, so that no name waits for it. */
final class PrivacyMonitor implements AutoCloseable {
    private record Job(Planning planning, String reconcileAt) {}

    /** A change of either part starts the schedule anew. */
    private record Subject(ProbePlan plan, String reconcileAt) {}

    private static final Logger LOG = LoggerFactory.getLogger(PrivacyMonitor.class);
    private static final Duration LONGEST_PROBE = Duration.ofMinutes(2);
    private static final Duration WAIT_FOR_HOST = Duration.ofSeconds(30);
    private static final Duration SHORTEST_REST = Duration.ofSeconds(2);

    /** The thread rests this many times as long as it took to go through the names, however often they change. */
    private static final int REST_FACTOR = 50;

    private final Fleet fleet;
    private final Runnable changed;
    private final BlockingQueue<Job> jobs = new ArrayBlockingQueue<>(1);
    private final Thread thread;
    private volatile @Nullable ProbeResults findings;
    private @Nullable Planning scanned;
    private @Nullable Subject subject;
    private Duration pause = Duration.ZERO;
    private long due;

    PrivacyMonitor(String gateway, ThreadMonitor threads, Fleet fleet, Runnable changed) {
        this.fleet = fleet;
        this.changed = changed;
        thread = threads.start("privacy-" + gateway, this::run);
    }

    /** Replaces the job that is waiting, and returns at once. */
    void follow(Planning planning, String reconcileAt) {
        jobs.clear();
        jobs.add(new Job(planning, reconcileAt));
    }

    /** The newest findings, or null before the first. Any thread may ask. */
    @Nullable
    ProbeResults findings() {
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
                    probe(plan);
                }
            } catch (RuntimeException bug) {
                LOG.error("The probe of private names failed", bug);
                conclude(ProbeResults.unknown("the operator hit a bug, which its log shows"));
            }
            progress.idle();
            TimeUnit.NANOSECONDS.sleep(Math.min(rest, WAIT_FOR_HOST.toNanos()));
            job = requireNonNullElse(jobs.poll(due - System.nanoTime(), TimeUnit.NANOSECONDS), job);
        }
    }

    @SuppressWarnings("ReferenceEquality") // Comparing two plannings would cost as much as going through one.
    private ProbePlan scan(Job job) {
        ProbePlan plan = subject != null && job.planning() == scanned ? subject.plan() : ProbePlan.of(job.planning());
        Subject next = new Subject(plan, job.reconcileAt());
        if (!next.equals(subject)) {
            pause = Duration.ZERO;
            due = System.nanoTime();
        }
        scanned = job.planning();
        subject = next;
        return plan;
    }

    private void probe(ProbePlan plan) {
        Optional<ProbeResults> found = plan.outcomeWithoutRequests().or(() -> probeFromHost(plan));
        if (found.isPresent()) {
            conclude(found.get());
        } else if (System.nanoTime() - due > WAIT_FOR_HOST.toNanos()) {
            // The probe stays due, so it runs as soon as a host is ready.
            show(ProbeResults.unknown("no host is ready"));
        }
    }

    private Optional<ProbeResults> probeFromHost(ProbePlan plan) {
        try {
            return fleet.startOnReadyHost(HostRelay.COMMAND).map(relay -> {
                try (relay;
                        Deadline unused = new Deadline(LONGEST_PROBE, relay::close)) {
                    return PrivacyProbe.run(plan, new HostRelay(relay.stdout(), relay.stdin()));
                }
            });
        } catch (IOException | IllegalStateException e) {
            return Optional.of(ProbeResults.unknown("the host's sshd opened no second session (see its MaxSessions)"));
        }
    }

    private void conclude(ProbeResults found) {
        pause = ProbeSchedule.pauseAfter(pause, found);
        due = System.nanoTime() + pause.toNanos();
        show(found);
    }

    private void show(ProbeResults found) {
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
