package dev.edgegateway.converge.step;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.observed.StoredState;
import dev.edgegateway.converge.state.Attempt;
import dev.edgegateway.converge.state.Round;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.haproxy.ConfigText;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Reason;

/** Hands a host back: the original config goes live again, and our folder goes. */
final class Restoration {
    private Restoration() {}

    /** A host that cannot ever be restored counts as done, with a warning, so that it does not hold up the deletion. */
    static Attempt next(Round round, Observation seen) {
        StoredState state = seen.state();
        if (!state.owner().equals(round.job.policy().owner()) || state.format() > StoredState.FORMAT) {
            return round.rest(null);
        }
        if (!seen.machine().mayStartHaproxy()) {
            return giveUp(round, "Restore needs root, and it runs without, so HAProxy keeps serving the last release");
        }
        if (round.retries
                .problem(Task.RESTORE)
                .filter(last -> last.reason() == Reason.RELOAD_FAILED)
                .isPresent()) {
            return giveUp(
                    round, "HAProxy did not start with the original config, so it keeps serving the last release");
        }
        String original = round.picture.documents().get(Action.Document.ORIGINAL);
        if (original == null) {
            return round.orRest(round.attempt(Task.READ, new Action.Read(Action.Document.ORIGINAL)));
        }
        if (original.isEmpty()) {
            return giveUp(round, "it had no config before ours, so HAProxy keeps serving the last release");
        }
        return round.orRest(
                round.write(Task.RESTORE, new Action.Restore(seen.stamp(), new ConfigText(original).binds()), seen));
    }

    private static Attempt giveUp(Round round, String why) {
        if (round.reported()
                .filter(last -> last.goal().restore() && last.problem() == null)
                .isEmpty()) {
            round.tell(Notice.warning("NotRestored", why));
        }
        return round.rest(null);
    }
}
