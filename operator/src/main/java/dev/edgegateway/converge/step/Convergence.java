package dev.edgegateway.converge.step;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.Reply;
import dev.edgegateway.converge.state.Attempt;
import dev.edgegateway.converge.state.DecisionInput;
import dev.edgegateway.converge.state.Session;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.converge.state.Turn;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Result;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.stream.Stream;

/**
 * Decides what happens next on one host. The steps here come first, in this order, because nothing else can be done
 * without them. All other work is shared out by {@link StepScheduler}.
 */
public final class Convergence {
    private Convergence() {}

    /**
     * Gives the next state, which holds the action to take and what to report.
     *
     * @param reply to the action of the last state
     */
    public static WorkerState decide(WorkerState last, Reply reply, DecisionInput input) {
        // Names that went ahead are followed by their own shipment, so a newer plan waits for one decision.
        Assignment job = last.action() instanceof Action.SendAhead ? last.job() : input.job();
        WorkerState given = last.given(new DecisionInput(job, input.peers(), input.now()))
                .with(last.turn().withQuiet(false));
        WorkerState informed = AssignmentEffects.apply(ReplyEffects.apply(given, reply, last.job()), last.job());
        return conclude(logIn(informed)
                .or(ObservationSchedule::beforeAnyWork)
                .or(state -> NamesAhead.next(state, last))
                .or(state -> job.goal().restore() ? Restoration.next(state) : manage(state)));
    }

    /** For a decision or an action that threw. The worker has dropped its connection, and waits as after any failure. */
    public static WorkerState afterBug(WorkerState last, Problem bug, DecisionInput input) {
        return conclude(StepResult.blocked(last.given(input).disconnected().failed(Task.LOG_IN, bug), bug));
    }

    private static StepResult logIn(WorkerState state) {
        Assignment.Access open = state.session().access();
        Result<Assignment.Access> wanted = state.job().access();
        if (open != null) {
            return wanted.equals(Result.ok(open))
                    ? StepResult.none(state)
                    : StepResult.atOnce(state, Task.LOG_IN, new Action.LogOut());
        }
        return wanted.toOptional()
                .map(access -> StepResult.of(state, Task.LOG_IN, new Action.LogIn(access)))
                .orElseGet(() -> StepResult.blocked(
                        state.with(state.reloads().rejecting(null)),
                        wanted.failure().orElseThrow()));
    }

    private static StepResult manage(WorkerState observed) {
        HostPlan plan = HostPlan.of(observed);
        WorkerState planned = plan.rememberedIn(observed);
        StepResult refusal = plan.ownership().refusal(planned).or(state -> Adoption.check(state, plan));
        if (refusal.attempt() != null || refusal.obstacle() != null) {
            WorkerState refused = refusal.state();
            return refusal.with(refused.with(refused.reloads().rejecting(null)).withOutage(null));
        }
        return Installation.install(Repairs.raiseAlarm(refusal.state(), plan))
                .or(Convergence::claim)
                .or(state -> StepScheduler.next(state, plan));
    }

    /** A new connection claims the host even with nothing to write, so that an older one can no longer write either. */
    private static StepResult claim(WorkerState state) {
        Session.Token token = state.session().token();
        return token == Session.Token.NEVER_HELD || token == Session.Token.LAPSED
                ? StepResult.claim(state).withoutObstacle()
                : StepResult.none(state);
    }

    private static WorkerState conclude(StepResult result) {
        WorkerState state = result.attempt() == null && result.obstacle() != null
                ? result.state().reporting(result.obstacle())
                : result.state();
        Attempt attempt = result.attempt() != null
                ? result.attempt()
                : ObservationSchedule.beforeARest(state).attempt();
        if (attempt == null) {
            return rest(state.reportingWhatIsServed());
        }
        WorkerState acting = state.with(state.turn().doing(attempt));
        if (attempt.action().reloads()) {
            acting = acting.with(state.reloads().begun(state.seen().haproxy().oldWorkers(), state.now()));
        }
        return attempt.action() instanceof Action.SendAhead ? acting : acting.reportingWhatIsServed();
    }

    /** A rest lasts until the first wait ends. Every wait can be read from the state, so no step sets a timer. */
    private static WorkerState rest(WorkerState state) {
        Stream<Instant> whileObserved = state.observed().observation() == null
                ? Stream.empty()
                : Stream.of(
                        ObservationSchedule.nextAt(state),
                        state.reloads().nextAt(state.seen().haproxy().oldWorkers()));
        Instant until = Stream.concat(whileObserved, state.retries().dueTimes())
                .filter(state.now()::isBefore)
                .min(Comparator.naturalOrder())
                .orElse(state.now().plus(Duration.ofDays(1)));
        WorkerState resting =
                state.with(Turn.resting(until).withQuiet(state.turn().quiet()));
        return state.session().access() == null
                ? resting
                : resting.with(state.session().prove()).achieved(Task.LOG_IN);
    }
}
