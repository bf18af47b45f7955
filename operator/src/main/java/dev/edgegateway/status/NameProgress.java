package dev.edgegateway.status;

import dev.edgegateway.model.Admission;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.HostOutcome;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * How far a gateway's hosts have followed its planned names. Working that out compares whole sets of names, so do it once for all objects.
 *
 * @param lagging the entries with which some host does not do what the plan says
 */
public record NameProgress(Set<DomainPattern> lagging, boolean everyHostSeen) {
    public enum Liveness {
        LIVE,
        /** No host is known to lack the names, but not all have been seen. */
        UNKNOWN,
        PENDING
    }

    public static NameProgress at(GatewayState gateway) {
        Set<DomainPattern> lagging = new HashSet<>();
        for (String host : gateway.planning().hosts().keySet()) {
            HostOutcome outcome = gateway.outcomes().get(host);
            HostOutcome.Serving serving = outcome == null ? null : outcome.serving();
            if (serving != null) {
                serving.names().changesTo(gateway.planning().plan().names()).stream()
                        // A host needs no entry to refuse a name that nothing covers.
                        .filter(change -> !Admission.REFUSE.equals(change.after())
                                || serving.names().match(change.pattern()).isPresent())
                        .forEach(change -> lagging.add(change.pattern()));
            }
        }
        return new NameProgress(lagging, gateway.hasSeenEveryHost());
    }

    public Liveness of(List<DomainPattern> names) {
        if (!lagging.isEmpty() && !Collections.disjoint(lagging, names)) {
            return Liveness.PENDING;
        }
        return everyHostSeen ? Liveness.LIVE : Liveness.UNKNOWN;
    }

    public boolean areLive(List<DomainPattern> names) {
        return of(names) == Liveness.LIVE;
    }
}
