package dev.edgegateway.converge.step;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.state.Attempt;
import dev.edgegateway.converge.state.Session;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.model.Problem;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a step gives: the next state, and the action that it wants, if any.
 *
 * @param obstacle why the step cannot do its work now
 */
record StepResult(
        WorkerState state,
        @Nullable Attempt attempt,
        @Nullable Problem obstacle) {
    static StepResult none(WorkerState state) {
        return new StepResult(state, null, null);
    }

    static StepResult blocked(WorkerState state, Problem obstacle) {
        return new StepResult(state, null, obstacle);
    }

    /** The action, or else why its task has to wait. This paces everything that is tried again after a failure. */
    static StepResult of(WorkerState state, Task task, Action action) {
        return state.waiting(task).map(problem -> blocked(state, problem)).orElseGet(() -> atOnce(state, task, action));
    }

    static StepResult atOnce(WorkerState state, Task task, Action action) {
        return new StepResult(state, new Attempt(task, action), null);
    }

    static StepResult read(WorkerState state, Action.Document document) {
        return of(state, Task.READ, new Action.Read(document));
    }

    /** As {@link #of}, for an action that needs the host's token. Without the token it gives the claim first. */
    static StepResult write(WorkerState state, Task task, Action action) {
        StepResult write = of(state, task, action);
        return write.attempt == null || state.session().token() == Session.Token.HELD ? write : claim(state);
    }

    static StepResult claim(WorkerState state) {
        return of(
                state,
                Task.CLAIM,
                new Action.Claim(state.session().claimant(), state.seen().token()));
    }

    /** Goes on to the next step, unless this one has an action or an obstacle. */
    StepResult or(Function<WorkerState, StepResult> next) {
        return attempt == null && obstacle == null ? next.apply(state) : this;
    }

    /** The same move for a step whose obstacle does not make the host unready. */
    StepResult withoutObstacle() {
        return new StepResult(state, attempt, null);
    }

    StepResult with(WorkerState next) {
        return new StepResult(next, attempt, obstacle);
    }
}
