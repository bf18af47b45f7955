package dev.edgegateway.status;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.HostSpec;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Problem;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.plan.Verdict;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * One gateway as the operator knows it at one moment.
 *
 * @param outcomes a host that has not reported yet has none
 * @param troubles what keeps the gateway from being Ready, whatever its hosts say
 * @param awaited the problems that are only a Secret or ConfigMap which has yet to come, and since when
 */
public record GatewayState(
        String name,
        EdgeGatewaySpec spec,
        HostOutcome.Goal goal,
        Planning planning,
        Map<String, HostOutcome> outcomes,
        List<Problem> troubles,
        Map<Problem, Instant> awaited,
        String ownerId) {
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
        return served.isTheVeryListOf(planned)
                || verdict.admitted().stream()
                        .allMatch(pattern -> served.get(pattern).equals(planned.get(pattern)));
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
