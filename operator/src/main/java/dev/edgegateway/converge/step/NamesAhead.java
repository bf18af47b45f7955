package dev.edgegateway.converge.step;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.MapChanges;
import dev.edgegateway.converge.Peers;
import dev.edgegateway.converge.Reply;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.state.Session;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.model.Release;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * The few edits to the running map that the next shipment will bring. Writing and hashing a release costs as much as it
 * has names, so the edits go ahead of that work, and get no reply. The host keeps them only if the next request is a
 * shipment with the same edits, and it stores that. Otherwise it puts its stored map back.
 *
 * @param stamp the one that the host must still have
 */
public record NamesAhead(String steps, String stamp) {
    /**
     * Empty unless the host has all that it was asked for, and the new assignment differs in its names alone. It takes the
     * arguments of the {@link Convergence#decide decision} that follows.
     */
    public static Optional<NamesAhead> of(Assignment job, Reply reply, Peers peers, WorkerState memory, Instant now) {
        Assignment last = memory.assignment;
        if (last == null || !job.differsOnlyInNamesFrom(last) || job.names().equals(last.names())) {
            return Optional.empty();
        }
        if (memory.attempt.action() instanceof Action.Rest) {
            return from(job, memory, now);
        }
        // Names that came during a request are treated as if they had come just after its reply.
        return from(job, Convergence.decide(last, reply, peers, memory, now).memory(), now);
    }

    private static Optional<NamesAhead> from(Assignment job, WorkerState memory, Instant now) {
        Observation seen = memory.picture.observation();
        Release stored = memory.served.release();
        if (seen == null || stored == null || !isSettled(memory, now)) {
            return Optional.empty();
        }
        List<String> lists = stored.config().lists();
        if (!lists.contains(Release.MAP)
                || lists.contains(Release.ALLOW_LIST)
                || !seen.haproxy().answers()) {
            return Optional.empty();
        }
        return MapChanges.between(stored.names(), job.names())
                .steps()
                .filter(steps -> !steps.isEmpty())
                .map(steps -> new NamesAhead(steps, seen.stamp()));
    }

    /** Before its rest is over, no look at the host is due that would come between the edits and their shipment. */
    private static boolean isSettled(WorkerState memory, Instant now) {
        return memory.attempt.action() instanceof Action.Rest rest
                && now.isBefore(rest.until())
                && memory.session.token() == Session.Token.HELD
                && memory.outcome != null
                && memory.outcome.problem() == null;
    }
}
