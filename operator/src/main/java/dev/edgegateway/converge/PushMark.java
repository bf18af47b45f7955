package dev.edgegateway.converge;

import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import java.time.Instant;
import java.util.Optional;

/**
 * What a push leaves in a host's state, so that an operator whose gateway is older does not undo it.
 *
 * @param over the version of the spec that an operator found to be older than the push, or empty. Once it is known, no
 *     clock has a say any more.
 */
public record PushMark(Instant at, String over) {
    /**
     * The mark that the host is to have from now on.
     *
     * @param agrees whether the plan asks for just what the host has
     */
    static Optional<PushMark> next(Assignment.Policy policy, HostState state, boolean agrees) {
        if (policy.origin() instanceof Origin.Push push) {
            return Optional.of(new PushMark(push.at(), ""));
        }
        Origin.Cluster spec = (Origin.Cluster) policy.origin();
        return Optional.ofNullable(state.push())
                .filter(mark -> !agrees && state.owner().equals(policy.owner()))
                .filter(mark ->
                        mark.over.isEmpty() ? spec.changedAt().isBefore(mark.at) : mark.over.equals(spec.version()))
                .map(mark -> new PushMark(mark.at, spec.version()));
    }

    /** Whether it keeps the plan's config and denials off the host. */
    boolean holds() {
        return !over.isEmpty();
    }

    Problem problem() {
        return new Problem(
                Reason.PUSHED,
                "`edgegateway push` gave it another config at " + at
                        + ", and the gateway has not changed since, so only its names are updated. Put that fix in the gateway, or run `edgegateway-host resume` on the host to drop it.");
    }
}
