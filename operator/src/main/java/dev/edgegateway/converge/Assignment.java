package dev.edgegateway.converge;

import dev.edgegateway.model.Credentials;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Result;
import java.time.Duration;

/**
 * All that a worker needs to know.
 *
 * @param denials a failure leaves the host with those that it has
 * @param access the reason, in its place, why the host is not to be contacted
 * @param plannedAt when the plan was made, by {@link System#nanoTime}
 */
public record Assignment(
        HostOutcome.Goal goal,
        Names names,
        Result<Denials> denials,
        Result<Access> access,
        Policy policy,
        long plannedAt) {
    public record Access(HostTarget target, Credentials credentials) {}

    public record Policy(String owner, boolean adopt, boolean allowDrop, Duration resync, Origin origin) {}

    public boolean asksTheSameAs(Assignment other) {
        return differsOnlyInNamesFrom(other) && names.equals(other.names);
    }

    public boolean differsOnlyInNamesFrom(Assignment other) {
        return goal.equals(other.goal)
                && access.equals(other.access)
                && policy.equals(other.policy)
                && denials.equals(other.denials);
    }
}
