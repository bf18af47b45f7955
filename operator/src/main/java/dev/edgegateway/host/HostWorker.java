package dev.edgegateway.host;

import dev.edgegateway.converge.Assignment;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The thread of one host. It works on the latest assignment only, so a burst of changes coalesces without any wait. */
final class HostWorker {
    private static final Logger LOG = LoggerFactory.getLogger(HostWorker.class);
    private static final long HEALTH_NANOS = Duration.ofSeconds(5).toNanos();
    private static final long FIRST_CHECKS_NANOS = Duration.ofMillis(500).toNanos();
    /** Enough for an install, a stale stamp, a rejected config, a reload and reading it back. */
    private static final int MAX_ROUNDS = 8;

    private final String name;
    private final HostListener listener;
    private final Rollout rollout;
    private final Link link;
    private final Semaphore wakeUps = new Semaphore(0);
    private final Thread thread;

    private volatile Assignment latest;
    private volatile @Nullable HostOutcome outcome;
    private volatile boolean waitsForOthers;
    private volatile boolean stopped;

    private HostView view = new HostView();
    private Convergence convergence;
    private Assignment job;
    private boolean settled;
    private long resyncAt = System.nanoTime();

    HostWorker(
            String gateway, String name, Assignment first, RemoteShell shell, Rollout rollout, HostListener listener) {
        this.name = name;
        this.listener = listener;
        this.rollout = rollout;
        this.link = new Link(shell);
        this.latest = first;
        this.job = first;
        this.convergence = new Convergence(name, view, rollout, listener);
        this.thread = new Thread(this::work, "host-" + gateway + "/" + name);
        thread.setDaemon(true);
    }

    void start() {
        thread.start();
    }

    void assign(Assignment assignment) {
        if (!assignment.asksTheSameAs(latest)) {
            latest = assignment;
            wakeUps.release();
        }
    }

    void rolloutMoved() {
        if (waitsForOthers) {
            wakeUps.release();
        }
    }

    Optional<HostOutcome> outcome() {
        return Optional.ofNullable(outcome);
    }

    /** A transaction that is under way finishes on the host. */
    void stop() {
        stopped = true;
        wakeUps.release();
        link.close();
    }

    private void work() {
        try {
            long pause = 0;
            while (!stopped) {
                if (wakeUps.tryAcquire(pause, TimeUnit.NANOSECONDS)) {
                    wakeUps.drainPermits();
                    settled = false;
                }
                pause = stopped ? 0 : guardedStep();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            link.close();
            rollout.clear(name);
        }
    }

    private long guardedStep() {
        try {
            take(latest);
            return step();
        } catch (RuntimeException e) {
            LOG.error("Host {}: unexpected error", name, e);
            link.close();
            view.forget();
            report(new Problem(
                    Reason.HOST_ERROR,
                    "the operator hit a bug (" + e.getClass().getSimpleName() + "); see its log. It will try again."));
            return job.policy().resync().toNanos();
        }
    }

    private void take(Assignment next) {
        Assignment last = job;
        job = next;
        if (!next.access().equals(last.access())) {
            link.close();
            link.endBackoff();
            view.forget();
            if (next.access().toOptional().isPresent() && !isSameMachine(last, next)) {
                view = new HostView();
                convergence = new Convergence(name, view, rollout, listener);
            }
        }
        if (!next.goal().reconcileAt().equals(last.goal().reconcileAt())) {
            link.endBackoff();
            convergence.endBackoff();
            view.forget();
        }
        if (!next.goal().equals(last.goal()) || !next.policy().equals(last.policy())) {
            view.forget();
        }
    }

    private static boolean isSameMachine(Assignment last, Assignment next) {
        Function<Assignment, Optional<List<Object>>> machine = assignment -> assignment
                .access()
                .toOptional()
                .map(Assignment.Access::target)
                .map(target -> List.of(
                        target.login().address(),
                        target.login().port(),
                        target.paths().configDir()));
        return machine.apply(last).equals(machine.apply(next));
    }

    /** Gives how long to sleep, unless woken. */
    private long step() {
        if (!(job.access() instanceof Result.Ok<Assignment.Access> access)) {
            rollout.clear(name);
            report(job.access().failure().orElseThrow());
            return Long.MAX_VALUE;
        }
        Duration resync = job.policy().resync();
        Result<Connection> opened = link.open(access.value(), resync);
        if (!(opened instanceof Result.Ok<Connection> connection)) {
            report(opened.failure().orElseThrow());
            return link.nanosToRetry();
        }
        try {
            long pause = visit(connection.value(), access.value().target());
            link.worked();
            return pause;
        } catch (IOException e) {
            view.forget();
            settled = false;
            link.lost(e, access.value(), resync);
            return 0;
        }
    }

    private long visit(Connection host, HostTarget target) throws IOException {
        if (System.nanoTime() - resyncAt >= 0) {
            view.forget();
            settled = false;
            resyncAt = System.nanoTime() + job.policy().resync().toNanos();
        } else if (settled && !view.isStale()) {
            view.checkHealth(host);
        }
        // Set beforehand, as another host may finish while this one is still deciding to wait for it.
        waitsForOthers = true;
        Progress progress = settled && !view.isStale() ? lastProgress() : converge(host, target);
        Problem problem = progress instanceof Progress.Done done ? done.problem() : null;
        waitsForOthers =
                progress instanceof Progress.Queued || (problem != null && problem.reason() == Reason.ROLLOUT_HALTED);
        if (progress instanceof Progress.Queued) {
            outcome()
                    .ifPresent(last -> publish(new HostOutcome(
                            last.goal(), last.problem(), view.serving().orElse(null))));
        } else {
            report(problem);
        }
        long toRetry = convergence.nanosToRetry();
        resyncAt = System.nanoTime()
                + Math.min(
                        resyncAt - System.nanoTime(),
                        Math.min(toRetry, job.policy().resync().toNanos()));
        settled = progress instanceof Progress.Done;
        return Math.min(resyncAt - System.nanoTime(), view.checksPending() ? FIRST_CHECKS_NANOS : HEALTH_NANOS);
    }

    private Progress lastProgress() {
        return Progress.done(outcome().map(HostOutcome::problem));
    }

    private Progress converge(Connection host, HostTarget target) throws IOException {
        for (int round = 0; round < MAX_ROUNDS; round++) {
            Result<Observation> look = view.look(host);
            if (!(look instanceof Result.Ok<Observation> seen)) {
                return Progress.done(look.failure());
            }
            Progress progress = job.goal().restore()
                    ? Restoration.round(host, seen.value(), job, view, notice -> listener.notice(name, notice))
                    : convergence.round(host, seen.value(), job, target);
            if (!(progress instanceof Progress.Again)) {
                return progress;
            }
        }
        return new Progress.Done(new Problem(
                Reason.HOST_ERROR,
                "the host keeps changing under the operator. Make sure that nothing else manages its HAProxy."));
    }

    private void report(@Nullable Problem problem) {
        publish(new HostOutcome(job.goal(), problem, view.serving().orElse(null)));
    }

    private void publish(HostOutcome next) {
        if (!next.equals(outcome)) {
            outcome = next;
            listener.changed();
        }
    }
}
