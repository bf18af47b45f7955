package dev.edgegateway.cli.explain;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.model.AddressSet;
import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.EdgePlan;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Lan;
import dev.edgegateway.model.Problem;
import dev.edgegateway.plan.WebLimits;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Who may reach a name at one gateway, and whether one client is among them. */
record NameAudience(EdgeGatewaySpec spec, EdgePlan plan, Admission admission) {
    Audience clients() {
        return WebLimits.of(spec).clientsOf(admission);
    }

    /** The audience, and the lists of the spec that narrow it. */
    List<String> lines() {
        WebLimits limits = WebLimits.of(spec);
        List<String> lines = new ArrayList<>(List.of("It is open to " + clients() + "."));
        if (!limits.gateway().covers(admission.audience())) {
            lines.add("The gateway's allowedSources let in only " + limits.gateway() + ".");
        }
        if (!limits.ofRoute(admission).covers(admission.audience())) {
            lines.add("The route's allowedSources let in only " + limits.ofRoute(admission) + ".");
        }
        if (!spec.deniedSources().isEmpty()) {
            lines.add("The gateway's deniedSources keep out " + Problem.some(spec.deniedSources()) + ".");
        }
        return lines;
    }

    /** Why the edge refuses this client, if it does. */
    Optional<String> refusal(IpAddress client) {
        if (AddressSet.of(plan.denials().toOptional().orElse(Denials.NONE).sources())
                .contains(client)) {
            return Optional.of(client + " is in the gateway's deniedSources.");
        }
        return clients().resolve(plan.names().lan().at(Lan.Surroundings.NONE)).contains(client)
                ? Optional.empty()
                : Optional.of(client + " is not among the clients that it is open to.");
    }

    /** Whether the answer for this client rests on a LAN that each host works out for itself. */
    boolean dependsOnTheHost(IpAddress client) {
        return plan.names().lan().listed() == null
                && clients().onLan().contains(client)
                && (client.isV6() || Lan.PRIVATE.contains(client));
    }
}
