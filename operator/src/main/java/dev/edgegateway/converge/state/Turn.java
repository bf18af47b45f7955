package dev.edgegateway.converge.state;

import dev.edgegateway.converge.Action;
import java.time.Instant;

/**
 * The action that was chosen last, and whose turn comes after it.
 *
 * @param quiet whether that decision found no obstacle, and no other step with work to do
 */
public record Turn(Attempt attempt, Step next, boolean quiet) {
    public static Turn resting(Instant until) {
        return new Turn(new Attempt(Task.LOG_IN, new Action.Rest(until)), Step.LOOK, false);
    }

    public Turn doing(Attempt chosen) {
        return new Turn(chosen, next, quiet);
    }

    public Turn passedTo(Step step) {
        return new Turn(attempt, step, quiet);
    }

    public Turn withQuiet(boolean isQuiet) {
        return new Turn(attempt, next, isQuiet);
    }
}
