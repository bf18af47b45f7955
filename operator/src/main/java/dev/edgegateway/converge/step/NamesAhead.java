package dev.edgegateway.converge.step;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.MapChanges;
import dev.edgegateway.converge.state.Session;
import dev.edgegateway.converge.state.Step;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.model.Part;
import dev.edgegateway.model.Release;
import java.util.List;

/**
 * Sends a few changed names to the running map before their release is made, since writing and hashing a release costs as
 * much as it has names. It does so only when that release is sure to be the next request and likely to be stored.
 */
final class NamesAhead {
    private NamesAhead() {}

    static StepResult next(WorkerState state, WorkerState last) {
        Release stored = state.served().release();
        if (stored == null
                || !wasInStep(last)
                || !state.job().differsOnlyInNamesFrom(last.job())
                || !mayShipAtOnce(state, stored)) {
            return StepResult.none(state);
        }
        return MapChanges.between(
                        stored.names(),
                        Shipping.namesFor(state, stored.config(), state.job().names()))
                .steps()
                .filter(steps -> !steps.isEmpty())
                .map(steps -> StepResult.atOnce(
                        state.with(state.turn().passedTo(Step.LISTS)),
                        Task.ship(Part.NAMES),
                        new Action.SendAhead(steps, state.seen().stamp())))
                .orElse(StepResult.none(state));
    }

    /** Whether the last decision found the host ready and no step waiting, and its action could not show otherwise. */
    private static boolean wasInStep(WorkerState last) {
        Action action = last.action();
        return last.turn().quiet()
                && (action instanceof Action.Rest || action instanceof Action.Check || action instanceof Action.Ship)
                && last.outcome().filter(outcome -> outcome.problem() == null).isPresent();
    }

    private static boolean mayShipAtOnce(WorkerState state, Release stored) {
        List<String> lists = stored.config().lists();
        return lists.contains(Release.MAP)
                && !lists.contains(Release.ALLOW_LIST)
                && stored.revision().equals(state.seen().folder().revision())
                && state.seen().haproxy().answers()
                && state.session().token() == Session.Token.HELD
                && !state.served().writesFail()
                && state.waiting(Task.ship(Part.NAMES)).isEmpty()
                && state.now().isBefore(ObservationSchedule.nextAt(state));
    }
}
