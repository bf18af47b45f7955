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
record Move(
        WorkerState state,
        @Nullable Attempt attempt,
        @Nullable Problem obstacle) {
    static Move none(WorkerState state) {
        return new Move(state, null, null);
    }

    static Move blocked(WorkerState state, Problem obstacle) {
        return new Move(state, null, obstacle);
    }

    /** The action, or else why its task has to wait. This paces everything that is tried again after a failure. */
    static Move of(WorkerState state, Task task, Action action) {
        return state.waiting(task).map(problem -> blocked(state, problem)).orElseGet(() -> atOnce(state, task, action));
    }

    static Move atOnce(WorkerState state, Task task, Action action) {
        return new Move(state, new Attempt(task, action), null);
    }

    static Move read(WorkerState state, Action.Document document) {
        return of(state, Task.READ, new Action.Read(document));
    }

    /** As {@link #of}, for an action that needs the host's token. Without the token it gives the claim first. */
    static Move write(WorkerState state, Task task, Action action) {
        Move write = of(state, task, action);
        return write.attempt == null || state.session().token() == Session.Token.HELD ? write : claim(state);
    }

    static Move claim(WorkerState state) {
        return of(
                state,
                Task.CLAIM,
                new Action.Claim(state.session().claimant(), state.seen().token()));
    }

    /** Goes on to the next step, unless this one has an action or an obstacle. */
    Move or(Function<WorkerState, Move> next) {
        return attempt == null && obstacle == null ? next.apply(state) : this;
    }

    /** The same move for a step whose obstacle does not make the host unready. */
    Move withoutObstacle() {
        return new Move(state, attempt, null);
    }

    Move with(WorkerState next) {
        return new Move(next, attempt, obstacle);
    }
}
