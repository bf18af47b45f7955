package dev.edgegateway.converge.step;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.observed.StoredState;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.haproxy.ConfigText;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Reason;

/** Hands a host back: the original config goes live again, and our folder goes. */
final class Restoration {
    private Restoration() {}

    static StepResult next(WorkerState state) {
        Observation seen = state.seen();
        if (!seen.state().owner().equals(state.job().policy().owner())
                || seen.state().format() > StoredState.FORMAT) {
            return StepResult.none(state.reporting(null));
        }
        if (!seen.machine().mayStartHaproxy()) {
            return giveUp(state, "Restore needs root, and it runs without, so HAProxy keeps serving the last release");
        }
        if (state.retries()
                .problem(Task.RESTORE)
                .filter(last -> last.reason() == Reason.RELOAD_FAILED)
                .isPresent()) {
            return giveUp(
                    state, "HAProxy did not start with the original config, so it keeps serving the last release");
        }
        String original = state.observed().documents().get(Action.Document.ORIGINAL);
        if (original == null) {
            return StepResult.read(state, Action.Document.ORIGINAL);
        }
        if (original.isEmpty()) {
            return giveUp(state, "it had no config before ours, so HAProxy keeps serving the last release");
        }
        return StepResult.write(
                state, Task.RESTORE, new Action.Restore(seen.stamp(), new ConfigText(original).binds()));
    }

    /** A host that can never be restored counts as done, with a warning, so that it does not hold up the deletion. */
    private static StepResult giveUp(WorkerState state, String why) {
        if (state.observed().isOutdatedBy(state.job())) {
            return StepResult.none(state);
        }
        boolean warned = state.outcome()
                .filter(last -> last.goal().restore() && last.problem() == null)
                .isPresent();
        return StepResult.none((warned ? state : state.announcing(Notice.warning("NotRestored", why))).reporting(null));
    }
}
