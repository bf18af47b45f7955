package dev.edgegateway.status;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.HostSpec;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Problem;
import dev.edgegateway.plan.Planning;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * One gateway as the operator knows it at one moment.
 *
 * @param outcomes a host that has not reported yet has none
 * @param troubles what keeps the gateway from being Ready, whatever its hosts say
 */
public record GatewayState(
        String name,
        EdgeGatewaySpec spec,
        HostOutcome.Goal goal,
        Planning planning,
        Map<String, HostOutcome> outcomes,
        List<Problem> troubles,

        String ownerId) {
    public GatewayState withOutcomes(Map<String, HostOutcome> newer) {
        return new GatewayState(name, spec, goal, planning, newer, troubles, ownerId);
    }

    boolean hasSeenEveryHost() {
        return planning.hosts().keySet().stream()
                .map(outcomes::get)
                .allMatch(outcome -> outcome != null && outcome.serving() != null);
    }

    boolean isSuspended() {
        return spec.suspend() || spec.hosts().stream().allMatch(HostSpec::suspend);
    }

    /** The host's outcome, if it is for what the gateway asks now. */
    public Optional<HostOutcome> current(String host) {
        return Optional.ofNullable(outcomes.get(host))
                .filter(outcome -> outcome.goal().equals(goal));
    }
}
