package dev.edgegateway.converge;

import static java.util.stream.Collectors.toSet;

import dev.edgegateway.model.Credentials;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.ServiceName;
import dev.edgegateway.model.ServicePlan;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * All that a worker needs to know.
 *
 * @param pods the Nodes that have a ready Pod, for each Service with the traffic policy Local
 * @param denials a failure leaves the host with those that it has
 * @param access how to log in, or else why the host is not to be contacted
 * @param plannedAt when the plan was made, by {@link System#nanoTime}
 */
public record Assignment(
        HostOutcome.Goal goal,
        Names names,
        Result<Denials> denials,
        ServicePlan services,
        Map<ServiceName, Set<String>> pods,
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
                && denials.equals(other.denials)
                && services.equals(other.services)
                && pods.equals(other.pods);
    }

    /** Whether the host has to be observed again for this assignment, as when a new Service's port may be in use. */
    public boolean needsANewLookAfter(Assignment earlier) {
        return goal.generation() != earlier.goal.generation()
                || goal.restore() != earlier.goal.restore()
                || !goal.reconcileAt().equals(earlier.goal.reconcileAt())
                || !policy.equals(earlier.policy)
                || !(services.requests().equals(earlier.services.requests())
                        || earlier.askedSockets().containsAll(askedSockets()));
    }

    /** Each port that a Service asks for, with the Service and its addresses. */
    private Set<List<Object>> askedSockets() {
        return services.requests().stream()
                .flatMap(request -> request.ports().stream()
                        .map(asked -> List.<Object>of(request.name(), asked.port(), request.addresses())))
                .collect(toSet());
    }
}
