package dev.edgegateway.converge.observed;

import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import java.time.Instant;

/**
 * What a push leaves in a host's state, so that an operator whose gateway is older does not undo it.
 *
 * @param over the version of the spec that an operator found to be older than the push, or empty. Once it is known, no
 *     clock has a say any more.
 */
public record PushMark(Instant at, String over) {

    /** Whether it keeps the plan's config and denials off the host. */
    public boolean holds() {
        return !over.isEmpty();
    }

    public Problem problem() {
        return new Problem(
                Reason.PUSHED,
                "`edgegateway push` gave it another config at " + at
                        + ", and the gateway has not changed since, so only its names are updated. Put that fix in the gateway, or run `edgegateway-host resume` on the host to drop it.");
    }
}
