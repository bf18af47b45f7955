package dev.edgegateway.converge.observed;

import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.SpecVersion;
import java.time.Instant;

/**
 * What a push leaves in a host's state, so that the operator does not undo it. The first operator to find the mark adds
 * which spec the gateway has, and the push stands for as long as the gateway has that spec.
 *
 * @param over that spec, which is unknown if no operator has found the mark yet
 */
public record PushMark(Instant at, SpecVersion over) {
    /** The claimant of a push starts with this, so that an operator can tell it from a rival. */
    public static final String CLAIMANT = "push-";

    /** Whether it keeps the plan's config and denials off the host. */
    public boolean holds() {
        return !over.equals(SpecVersion.UNKNOWN);
    }

    public Problem problem() {
        return new Problem(
                Reason.PUSHED,
                "`edgegateway push` gave it another config at " + at
                        + ", and the gateway has not changed since, so only its names are updated. Put that fix in the gateway, or run `edgegateway-host resume` on the host to drop it.");
    }
}
