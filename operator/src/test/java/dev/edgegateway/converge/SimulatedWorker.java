package dev.edgegateway.converge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.converge.state.DecisionInput;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.converge.step.Convergence;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/** The worker's loop against a {@link FakeHost}, on a clock that moves when a test says so or an action takes time. */
final class SimulatedWorker {
    static final Instant START = Instant.EPOCH.plus(Duration.ofDays(1));

    /** A request that gets a reply, and when it was taken. */
    record Step(Instant at, Action action) {}

    final FakeHost host;
    final List<Step> steps = new ArrayList<>();
    final List<Notice> notices = new ArrayList<>();
    Instant now = START;
    Supplier<Peers> peers = () -> Peers.NONE;
    boolean holdsLease = true;
    Assignment job;
    WorkerState state;

    int sentAhead;
    private Action.SendAhead ahead;
    private Reply reply = Reply.DONE;
    private String token = "";

    SimulatedWorker(FakeHost host, String claimant, Assignment first) {
        this.host = host;
        this.state = WorkerState.initial(claimant, first);
        this.job = first;
    }

    /** One that has brought a fresh host to its first assignment, long enough ago for every allowance to be back. */
    static SimulatedWorker serving(Assignment first) {
        SimulatedWorker worker = new SimulatedWorker(new FakeHost("machine"), "first", first);
        worker.run(Duration.ofMinutes(1));
        worker.steps.clear();
        worker.notices.clear();
        return worker;
    }

    /** Works until the first rest, in no time. */
    void settle() {
        run(Duration.ZERO);
    }

    void run(Duration time) {
        Instant end = now.plus(time);
        for (int withoutRest = 0; ; withoutRest++) {
            assertThat(withoutRest)
                    .as("actions in a row, which is a spin if there are many")
                    .isLessThan(60);
            if (step() instanceof Action.Rest rest) {
                assertThat(rest.until()).isAfter(now);
                if (rest.until().isAfter(end)) {
                    now = end;
                    return;
                }
                now = rest.until();
                withoutRest = 0;
            }
        }
    }

    /**
     * Works on a plan that changes at each period, until the condition holds or the limit is over.
     *
     * @param plans gives the assignment for the number of periods since {@link #START}
     * @return how long that took
     */
    Duration runUntil(BooleanSupplier done, Duration limit, Duration period, IntFunction<Assignment> plans) {
        Instant began = now;
        while (!done.getAsBoolean() && !now.isAfter(began.plus(limit))) {
            int tick = (int) Duration.between(START, now).dividedBy(period);
            job = plans.apply(tick);
            if (step() instanceof Action.Rest rest) {
                Instant nextChange = START.plus(period.multipliedBy(tick + 1));
                now = rest.until().isBefore(nextChange) ? rest.until() : nextChange;
            }
        }
        return Duration.between(began, now);
    }

    /** Makes one request and takes its reply, or rests. Names that are sent ahead go with the request after them. */
    Action step() {
        Action action = decide();
        perform(action);
        return action instanceof Action.SendAhead ? step() : action;
    }

    Action decide() {
        state = Convergence.decide(state, reply, new DecisionInput(job, peers.get(), now));
        notices.addAll(state.report().notices());
        return state.action();
    }

    void perform(Action action) {
        if (ahead != null) {
            assertThat(action).as("what follows names that were sent ahead").isInstanceOf(Action.Ship.class);
            Shipment shipment = ((Action.Ship) action).shipment();
            assertThat(shipment.way()).isEqualTo(Shipment.Way.NAMES);
            assertThat(ahead)
                    .isEqualTo(new Action.SendAhead(
                            shipment.mapSteps().orElseThrow(), shipment.seen().stamp()));
        }
        ahead = action instanceof Action.SendAhead names ? names : null;
        sentAhead += ahead == null ? 0 : 1;
        if (action instanceof Action.Rest || ahead != null) {
            reply = Reply.DONE;
            return;
        }
        steps.add(new Step(now, action));
        if (action instanceof Action.Claim && !holdsLease) {
            reply = new Reply.Failed(new Problem(Reason.HOST_ERROR, "the Lease is another's"));
            return;
        }
        now = now.plus(host.timeFor(action));
        reply = host.perform(action, token, now);
        if (action instanceof Action.LogIn) {
            token = "";
        } else if (action instanceof Action.Claim && reply instanceof Reply.Done) {
            token = host.token;
        }
    }

    /** Null while the host is ready. */
    Reason reason() {
        return state.outcome().map(HostOutcome::problem).map(Problem::reason).orElse(null);
    }

    String message() {
        return state.outcome().orElseThrow().problem().message();
    }

    <T extends Action> List<T> actions(Class<T> type) {
        return steps.stream()
                .map(Step::action)
                .filter(type::isInstance)
                .map(type::cast)
                .toList();
    }

    List<String> noticed() {
        return notices.stream().map(Notice::reason).toList();
    }
}
