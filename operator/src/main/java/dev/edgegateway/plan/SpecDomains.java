package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.RouteSpec;
import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.Label;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The domains that a gateway's own spec lists. A bad one is a fault of the gateway, and holds up no other. */
final class SpecDomains {
    private SpecDomains() {}

    static List<DomainPattern> parse(String field, List<String> entries, List<Problem> faults) {
        List<DomainPattern> patterns = new ArrayList<>();
        for (String entry : entries) {
            Result<DomainPattern> parsed = DomainPattern.parse(entry);
            parsed.toOptional().ifPresent(patterns::add);
            parsed.failure()
                    .ifPresent(problem -> faults.add(new Problem(problem.reason(), field + ": " + problem.message())));
        }
        return patterns;
    }

    static Names ofRoutes(List<RouteSpec> routes, Audience byDefault, List<Problem> faults) {
        Map<DomainPattern, Admission> names = new HashMap<>();
        for (RouteSpec route : routes) {
            String field = "spec.routes[" + route.name() + "].domains";
            Admission admission = admissionOf(route);
            for (DomainPattern pattern : parse(field, route.domains(), faults)) {
                // The config enforces a route's own allowedSources.
                Audience unstated = pattern.isLocal() ? Audience.LAN : byDefault;
                Admission first = names.putIfAbsent(
                        pattern, route.allowedSources().isEmpty() ? admission.limitedTo(unstated) : admission);
                if (first != null && !first.destination().equals(admission.destination())) {
                    faults.add(new Problem(
                            Reason.SPEC_INVALID,
                            field + ": " + pattern + " is in an earlier route too, which keeps it"));
                }
            }
        }
        return Names.of(names);
    }

    private static Admission admissionOf(RouteSpec route) {
        try {
            return Admission.route(new Label(route.name()));
        } catch (InvalidValue e) {
            // The config reports the bad name.
            return Admission.REFUSE;
        }
    }
}
