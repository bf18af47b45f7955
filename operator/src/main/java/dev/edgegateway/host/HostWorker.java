package dev.edgegateway.host;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.Origin;
import dev.edgegateway.converge.Peers;
import dev.edgegateway.converge.RefusalCounter;
import dev.edgegateway.converge.Reply;
import dev.edgegateway.converge.Shipment;
import dev.edgegateway.converge.observed.PushMark;
import dev.edgegateway.converge.state.DecisionInput;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.converge.step.Convergence;
import dev.edgegateway.host.protocol.Conversation;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.ServerState;
import dev.edgegateway.runtime.threads.ThreadProgress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The thread of one host: decide, act, and decide again on the reply. It works on the latest assignment only, so a burst
 * of changes merges without any wait.
 */
final class HostWorker {
    private static final Logger LOG = LoggerFactory.getLogger(HostWorker.class);
    private static final long CLOCK_START = System.nanoTime();

    private final String name;
    private final PeerRegistry registry;
    private final HostListener listener;
    private final Connection connection;
    private final Semaphore wakeUps = new Semaphore(0);
    private volatile Assignment latest;
    private volatile WorkerState state;
    private volatile WorkerState lastObserved;
    private volatile boolean stopped;

    /** When the last plan that reached the host was made. */
    private long lastPlan;

    private RefusalCounter refusals = RefusalCounter.NONE;

    HostWorker(String name, Assignment first, Fleet.Shared shared, PeerRegistry registry, HostListener listener) {
        this.name = name;
        this.registry = registry;
        this.listener = listener;
        this.connection = new Connection(shared.shell(), shared.lease(), () -> stopped);
        this.latest = first;
        state = WorkerState.initial(
                (first.policy().origin() instanceof Origin.Push ? PushMark.CLAIMANT : "") + UUID.randomUUID(), first);
        lastObserved = state;
        registry.join(name, state.status());
    }

    void assign(Assignment assignment) {
        if (!assignment.asksTheSameAs(latest)) {
            latest = assignment;
            wake();
        }
    }

    void wake() {
        wakeUps.release();
    }

    /** An action that is under way runs to its end. No further one begins. */
    void stop() {
        stopped = true;
        wake();
    }

    Optional<HostOutcome> outcome() {
        return state.outcome();
    }

    /** Its login, if the host is ready. */
    Optional<RemoteShell.Program> readyLogin() {
        return outcome().filter(outcome -> outcome.problem() == null).flatMap(ready -> connection.program());
    }

    Optional<List<ServerState>> servers() {
        return lastObserved.servers();
    }

    void run(ThreadProgress progress) throws InterruptedException {
        Reply reply = Reply.DONE;
        try (connection) {
            while (!stopped) {
                progress.busy(Conversation.LONGEST_REQUEST.plusMinutes(1));
                wakeUps.drainPermits();
                DecisionInput input = new DecisionInput(latest, registry.peersOf(name), now());
                try {
                    WorkerState next = Convergence.decide(state, reply, input);
                    if (registry.post(name, next)) {
                        reply = act(next, progress);
                    }
                } catch (RuntimeException e) {
                    reply = act(afterBug(e), progress);
                }
            }
        } finally {
            Peers.Status last = state.status();
            registry.leave(name, reply instanceof Reply.Lost ? last : last.withoutTurn(), now());
        }
    }

    private Reply act(WorkerState next, ThreadProgress progress) throws InterruptedException {
        Optional<HostOutcome> before = state.outcome();
        Assignment job = next.job();
        state = next;
        lastObserved = state.isBetweenLooks() ? lastObserved : state;
        next.report().notices().forEach(notice -> listener.notice(name, notice));
        if (next.report().driftRepaired()) {
            listener.driftRepaired(name);
        }
        if (!state.outcome().equals(before)) {
            listener.changed();
        }
        if (next.action() instanceof Action.Rest rest) {
            lastPlan = state.outcome().map(HostOutcome::problem).isEmpty() ? job.plannedAt() : lastPlan;
            state.outcome().ifPresent(outcome -> listener.rests(name, outcome));
            progress.idle();
            if (!stopped
                    && job.asksTheSameAs(latest)
                    && wakeUps.tryAcquire(Duration.between(now(), rest.until()).toNanos(), TimeUnit.NANOSECONDS)) {
                wakeUps.drainPermits();
            }
            return Reply.DONE;
        }
        long began = System.nanoTime();
        Reply reply = connection.perform(next.action());
        if (next.action() instanceof Action.Ship ship) {
            reportShipment(ship.shipment(), reply, job, began);
        }
        long counted = refusals.total();
        refusals = refusals.after(reply);
        if (refusals.total() > counted) {
            listener.refused(name, refusals.total() - counted);
        }
        return reply;
    }

    private void reportShipment(Shipment shipment, Reply reply, Assignment job, long began) {
        Problem problem = reply instanceof Reply.Failed failed ? failed.problem() : null;
        if (problem != null || reply instanceof Reply.Shipped) {
            long ended = System.nanoTime();
            listener.applied(
                    name,
                    new HostListener.Apply(
                            shipment.way().word(),
                            shipment.release().revision(),
                            shipment.summary(),
                            problem,
                            Duration.ofNanos(ended - began),
                            Duration.ofNanos(job.plannedAt() == lastPlan ? 0 : ended - job.plannedAt())));
            lastPlan = job.plannedAt();
        }
    }

    private WorkerState afterBug(RuntimeException bug) {
        LOG.error("Host {}: unexpected error", name, bug);
        connection.close();
        Problem problem = new Problem(
                Reason.HOST_ERROR,
                "the operator hit a bug (" + bug.getClass().getSimpleName() + "); see its log. It will try again.");
        WorkerState next = Convergence.afterBug(state, problem, new DecisionInput(latest, Peers.NONE, now()));
        registry.post(name, next);
        return next;
    }

    /** The time by a monotonic clock, so only differences between its values mean anything. */
    private static Instant now() {
        return Instant.EPOCH.plus(Duration.ofDays(1)).plusNanos(System.nanoTime() - CLOCK_START);
    }
}
