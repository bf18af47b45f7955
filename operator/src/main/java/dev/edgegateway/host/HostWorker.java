package dev.edgegateway.host;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.Origin;
import dev.edgegateway.converge.Peers;
import dev.edgegateway.converge.RefusalCounter;
import dev.edgegateway.converge.Reply;
import dev.edgegateway.converge.Shipment;
import dev.edgegateway.converge.state.Decision;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.converge.step.Convergence;
import dev.edgegateway.converge.step.NamesAhead;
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
    private static final long ORIGIN = System.nanoTime();

    private final String name;
    private final PeerRegistry registry;
    private final HostListener listener;
    private final Connection connection;
    private final Semaphore wakeUps = new Semaphore(0);
    private volatile Assignment latest;
    private volatile WorkerState memory;
    private volatile WorkerState lastSight;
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
        memory = new WorkerState(
                (first.policy().origin() instanceof Origin.Push ? Origin.PUSH_CLAIMANT : "") + UUID.randomUUID());
        lastSight = memory;
        registry.join(name, memory.status());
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
        return memory.outcome();
    }

    Optional<List<ServerState>> servers() {
        return lastSight.servers();
    }

    void run(ThreadProgress progress) throws InterruptedException {
        Reply reply = Reply.DONE;
        try (connection) {
            while (!stopped) {
                progress.busy(Conversation.LONGEST_REQUEST.plusMinutes(1));
                wakeUps.drainPermits();
                Assignment job = latest;
                try {
                    Peers peers = registry.peersOf(name);
                    Instant now = now();
                    NamesAhead.of(job, reply, peers, memory, now).ifPresent(connection::send);
                    Decision decision = Convergence.decide(job, reply, peers, memory, now);
                    if (registry.post(name, decision, peers)) {
                        reply = act(decision, job, progress);
                    }
                } catch (RuntimeException e) {
                    reply = act(afterBug(job, e), job, progress);
                }
            }
        } finally {
            Peers.Status last = memory.status();
            registry.leave(name, reply instanceof Reply.Lost ? last : last.withoutTurn(), now());
        }
    }

    private Reply act(Decision decision, Assignment job, ThreadProgress progress) throws InterruptedException {
        Optional<HostOutcome> before = memory.outcome();
        memory = decision.memory();
        lastSight = memory.isBetweenLooks() ? lastSight : memory;
        decision.notices().forEach(notice -> listener.notice(name, notice));
        if (!memory.outcome().equals(before)) {
            listener.changed();
        }
        if (decision.action() instanceof Action.Rest rest) {
            lastPlan = memory.outcome().map(HostOutcome::problem).isEmpty() ? job.plannedAt() : lastPlan;
            memory.outcome().ifPresent(outcome -> listener.rests(name, outcome));
            progress.idle();
            if (!stopped
                    && wakeUps.tryAcquire(Duration.between(now(), rest.until()).toNanos(), TimeUnit.NANOSECONDS)) {
                wakeUps.drainPermits();
            }
            return Reply.DONE;
        }
        long began = System.nanoTime();
        Reply reply = connection.perform(decision.action());
        if (decision.action() instanceof Action.Ship ship) {
            tellOf(ship.shipment(), reply, job, began);
        }
        long counted = refusals.total();
        refusals = refusals.after(reply);
        if (refusals.total() > counted) {
            listener.refused(name, refusals.total() - counted);
        }
        return reply;
    }

    private void tellOf(Shipment shipment, Reply reply, Assignment job, long began) {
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

    private Decision afterBug(Assignment job, RuntimeException bug) {
        LOG.error("Host {}: unexpected error", name, bug);
        connection.close();
        Problem problem = new Problem(
                Reason.HOST_ERROR,
                "the operator hit a bug (" + bug.getClass().getSimpleName() + "); see its log. It will try again.");
        Decision decision = Convergence.afterBug(job, problem, memory, now());
        registry.post(name, decision, Peers.NONE);
        return decision;
    }

    /** The time by a clock that nobody can set. Only differences mean anything. */
    private static Instant now() {
        return Instant.EPOCH.plus(Duration.ofDays(1)).plusNanos(System.nanoTime() - ORIGIN);
    }
}
