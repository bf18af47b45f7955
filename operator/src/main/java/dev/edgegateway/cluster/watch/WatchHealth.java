package dev.edgegateway.cluster.watch;

import dev.edgegateway.model.Problem;
import java.util.Optional;

/**
 * How well the operator sees what one gateway's plan depends on.
 *
 * @param complete whether every kind has been read whole. A plan made earlier could lack names that are live.
 * @param stale why the views may be out of date. They lose no name, so plans still go out.
 * @param unavailable why some optional kinds cannot be read, before their first sync or after it
 */
public record WatchHealth(boolean complete, Optional<Problem> stale, Optional<Problem> unavailable) {
    public boolean isFirstAttemptUnderWay() {
        return !complete && unavailable.isEmpty();
    }

    /** Why the hosts must be left as they are. */
    public Optional<Problem> blindness() {
        return unavailable.filter(problem -> !complete);
    }
}
