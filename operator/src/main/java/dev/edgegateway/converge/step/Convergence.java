package dev.edgegateway.converge.step;

import static java.util.Objects.requireNonNull;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.Peers;
import dev.edgegateway.converge.Reply;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.observed.ServerChecks;
import dev.edgegateway.converge.state.Attempt;
import dev.edgegateway.converge.state.Decision;
import dev.edgegateway.converge.state.ObservationCache;
import dev.edgegateway.converge.state.Round;
import dev.edgegateway.converge.state.Session;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.model.Problem;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** Decides what happens next on one host. Each step below either gives an action or leaves it to the steps after it. */
public final class Convergence {
    private static final Duration FIRST_CHECKS = Duration.ofMillis(500);

    private static final Duration WHILE_REFUSING = Duration.ofSeconds(10);

    private Convergence() {}

    /**
     * @param reply to the action of the decision that gave this memory
     * @param now by a clock that never goes back, and that all peers share
     */
    public static Decision decide(Assignment job, Reply reply, Peers peers, WorkerState memory, Instant now) {
        Round round = new Round(job, peers, memory, now);
        ReplyEffects.fromReply(round, memory.attempt, reply);
        ReplyEffects.fromAssignment(round, memory.assignment);
        return round.decide(logIn(round)
                .or(() -> look(round))
                .orElseGet(() -> manage(round, requireNonNull(round.picture.observation()))));
    }

    /** For a decision or an action that threw. The worker has dropped its connection, and waits as after any failure. */
    public static Decision afterBug(Assignment job, Problem bug, WorkerState memory, Instant now) {
        Round round = new Round(job, Peers.NONE, memory, now);
        round.session = round.session.closed();
        round.picture = ObservationCache.NONE;
        round.failed(Task.LOG_IN, bug);
        return round.decide(round.rest(round.waiting(Task.LOG_IN).orElse(bug)));
    }

    private static Optional<Attempt> logIn(Round round) {
        Assignment.Access open = round.session.access();
        Optional<Assignment.Access> wanted = round.job.access().toOptional();
        if (open != null) {
            return wanted.equals(Optional.of(open))
                    ? Optional.empty()
                    : Optional.of(new Attempt(Task.LOG_IN, new Action.LogOut()));
        }
        if (wanted.isEmpty()) {
            round.reloads = round.reloads.rejecting(null);
        }
        return Optional.of(
                round.orRest(round.job.access().then(access -> round.attempt(Task.LOG_IN, new Action.LogIn(access)))));
    }

    private static Optional<Attempt> look(Round round) {
        ObservationCache picture = round.picture;
        Observation seen = picture.observation();
        if (seen == null || round.isDue(picture.observedAt().plus(resync(round)))) {
            return Optional.of(round.orRest(round.attempt(Task.LOOK, new Action.Observe())));
        }
        Duration usual = seen.udp().forwards().isEmpty() ? ObservationCache.CHECK_INTERVAL : Forwarding.CHECK_INTERVAL;
        Duration interval = ServerChecks.arePending(seen) ? FIRST_CHECKS : usual;
        boolean due = round.isDue(picture.checkedAt().plus(interval)) || Repairs.needsAnotherLook(round);
        return due ? Optional.of(new Attempt(Task.LOOK, new Action.Check())) : Optional.empty();
    }

    /** Only a whole look shows that a port has come free, or that the host can now forward UDP. */
    private static Duration resync(Round round) {
        Duration usual = round.job.policy().resync();
        return round.served.refused().isEmpty() || usual.compareTo(WHILE_REFUSING) < 0 ? usual : WHILE_REFUSING;
    }

    private static Attempt manage(Round round, Observation seen) {
        if (round.job.goal().restore()) {
            return Restoration.next(round, seen);
        }
        HostPlan fit = HostPlan.of(round, seen);
        Ownership ownership = Ownership.of(round, seen, fit);
        Optional<Attempt> refusal =
                ownership.refusal(round, seen).or(() -> Adoption.hesitation(round, seen, ownership, fit));
        if (refusal.isPresent()) {
            round.reloads = round.reloads.rejecting(null);
            round.outage = null;
            return refusal.get();
        }
        Repairs repairs = new Repairs(round, seen, ownership);
        Shipping shipping = new Shipping(round, seen, ownership, fit);
        repairs.raiseAlarm();
        return Installation.install(round, seen)
                .or(() -> claim(round, seen))
                .or(shipping::next)
                .or(() -> repairs.next(shipping.obstacle()))
                .or(() -> Installation.integrate(round, seen, ownership))
                .or(() -> round.nameLoss.keep(round, seen))
                .orElseGet(round::rest);
    }

    /** A new connection claims the host even with nothing to write, so that an older one can no longer write either. */
    private static Optional<Attempt> claim(Round round, Observation seen) {
        Session.Token token = round.session.token();
        return token == Session.Token.NEVER_HELD || token == Session.Token.LAPSED
                ? round.claim(seen).toOptional()
                : Optional.empty();
    }
}
