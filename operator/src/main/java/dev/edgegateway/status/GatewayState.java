package dev.edgegateway.status;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Names;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.plan.Verdict;
import java.util.Map;
import java.util.Optional;

/** One gateway as the operator knows it at one moment. A host that has not reported yet has no outcome. */
public record GatewayState(
        String name,
        EdgeGatewaySpec spec,
        HostOutcome.Goal goal,
        Planning planning,
        Map<String, HostOutcome> outcomes) {
    public enum Liveness {
        LIVE,
        /** No host is known to lack the names, but not all have been seen. */
        UNKNOWN,
        PENDING
    }

    /** Whether every host does with the admitted names what the plan says. */
    public Liveness liveness(Verdict verdict) {
        Liveness liveness = Liveness.LIVE;
        for (String host : planning.hosts().keySet()) {
            HostOutcome outcome = outcomes.get(host);
            HostOutcome.Serving serving = outcome == null ? null : outcome.serving();
            if (serving == null) {
                liveness = Liveness.UNKNOWN;
            } else if (!serves(serving.names(), verdict)) {
                return Liveness.PENDING;
            }
        }
        return liveness;
    }

    private boolean serves(Names served, Verdict verdict) {
        Names planned = planning.plan().names();
        return verdict.admitted().stream()
                .allMatch(pattern -> served.get(pattern).equals(planned.get(pattern)));
    }

    /** The host's outcome, if it is for what the gateway asks now. */
    public Optional<HostOutcome> current(String host) {
        return Optional.ofNullable(outcomes.get(host))
                .filter(outcome -> outcome.goal().equals(goal));
    }
}
