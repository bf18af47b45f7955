package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Audience;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Map;

/**
 * The allowedSources of a gateway and of its routes. The config enforces them, so a name's own audience leaves them out.
 *
 * @param routes by name
 */
public record WebLimits(Audience gateway, Map<String, Audience> routes) {
    public static final WebLimits NONE = new WebLimits(Audience.EVERYONE, Map.of());

    /** A bad item lets nobody in. The plan reports it. */
    public static WebLimits of(EdgeGatewaySpec spec) {
        Map<String, Audience> routes = new HashMap<>();
        spec.routes()
                .forEach(route -> routes.putIfAbsent(
                        route.name(), SpecSources.audience("", route.allowedSources(), new ArrayList<>())));
        return new WebLimits(SpecSources.audience("", spec.allowedSources(), new ArrayList<>()), routes);
    }

    public Audience ofRoute(Admission admission) {
        return admission.routeName().map(routes::get).orElse(Audience.EVERYONE);
    }

    /** The clients for which more than a certificate challenge gets through. */
    public Audience clientsOf(Admission admission) {
        return admission.admits()
                ? admission.audience().intersection(gateway).intersection(ofRoute(admission))
                : Audience.NOBODY;
    }
}
