package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.model.Admission;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.view.IngressClassView;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.ParentView;
import dev.edgegateway.view.Snapshot;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One gateway's rules for names: which objects it listens to, and which entries each of them may admit. */
final class Judge {
    private final String gateway;
    private final EdgeGatewaySpec spec;
    private final String defaultClass;
    private final List<ParentView> parents;
    private final Map<String, Map<String, String>> namespaces;
    private final GatewayApiClaims gatewayApi;
    private final Names routes;
    private final Tenants tenants;
    private final Map<String, String> wordings = new HashMap<>();

    /** Bad entries of the spec are added to the faults. */
    Judge(String gateway, EdgeGatewaySpec spec, Snapshot snapshot, List<Problem> faults) {
        this.gateway = gateway;
        this.spec = spec;
        defaultClass = IngressClassView.defaultOf(snapshot.all(Kinds.INGRESS_CLASS));
        boolean hasParents = !spec.gatewayApi().gateways().isEmpty();
        parents = hasParents ? snapshot.all(Kinds.PARENT) : List.of();
        namespaces = hasParents || !spec.tenants().isEmpty() ? snapshot.namespaces() : Map.of();
        gatewayApi = new GatewayApiClaims(spec.gatewayApi(), parents, namespaces);
        routes = SpecDomains.ofRoutes(spec.routes(), faults);
        tenants = new Tenants(spec.tenants(), namespaces, faults);
    }

    /** Whether both were made from the same facts, and so give every object the same verdict. */
    boolean agreesWith(Judge other) {
        return spec.equals(other.spec)
                && defaultClass.equals(other.defaultClass)
                && parents.equals(other.parents)
                && namespaces.equals(other.namespaces);
    }

    /** The entries of the spec's routes, which no claim can touch. */
    Names routes() {
        return routes;
    }

    boolean forwardsUnknown() {
        return ConfigPlanner.forwardsUnknown(spec);
    }

    List<Notice> notices() {
        return gatewayApi.missingParents();
    }

    List<Claim> claimsOf(Snapshot objects) {
        List<Claim> claims = new ArrayList<>();
        objects.all(Kinds.ALLOWED_DOMAIN).forEach(object -> claims.add(AllowedDomainClaims.of(object, gateway)));
        objects.all(Kinds.INGRESS)
                .forEach(ingress -> claims.add(IngressClaims.of(ingress, spec.ingress(), defaultClass)));
        objects.all(Kinds.TRAEFIK_ROUTES).forEach(object -> claims.add(TraefikClaims.of(object, spec.traefik())));
        objects.all(Kinds.GATEWAY_API_ROUTES).forEach(attached -> claims.addAll(gatewayApi.of(attached)));
        return claims;
    }

    /** @param takes is offered each entry that is permitted, and says whether the gateway had room for it */
    Verdict verdict(Claim claim, Predicate<DomainPattern> takes) {
        if (claim.leftOut() != null) {
            return new Verdict(claim, List.of(), List.of());
        }
        List<DomainPattern> admitted = new ArrayList<>(claim.entries().size());
        List<Verdict.Refusal> refusals = new ArrayList<>();
        for (String entry : claim.entries()) {
            if (!(DomainPattern.parse(entry) instanceof Result.Ok<DomainPattern> parsed)) {
                refusals.add(new Verdict.Refusal(entry, Reason.INVALID_DOMAIN, ""));
                continue;
            }
            String objection = objection(claim.object(), parsed.value());
            if (objection != null) {
                refusals.add(refuse(entry, Reason.NOT_PERMITTED, objection));
            } else if (takes.test(parsed.value())) {
                admitted.add(parsed.value());
            } else {
                refusals.add(refuse(
                        entry,
                        Reason.TOO_MANY_NAMES,
                        "does not fit in gateway " + gateway + ", which holds " + Planner.MAX_NAMES
                                + " entries; use wildcards"));
            }
        }
        return new Verdict(claim, List.copyOf(admitted), List.copyOf(refusals));
    }

    /** The names that a claim keeps off the edge. A namespace may do that only to what it could have admitted. */
    List<DomainPattern> hiddenBy(Claim claim) {
        if (claim.leftOut() == null || !claim.admission().equals(Admission.REFUSE)) {
            return List.of();
        }
        return claim.entries().stream()
                .flatMap(entry -> DomainPattern.parse(entry).toOptional().stream())
                .filter(pattern -> objection(claim.object(), pattern) == null)
                .toList();
    }

    private @Nullable String objection(ObjectRef object, DomainPattern pattern) {
        if (routes.size() > 0 && routes.match(pattern).isPresent()) {
            String route = routes.match(pattern)
                    .flatMap(match -> match.getValue().routeName())
                    .orElse("");
            return "belongs to the route " + route + " of gateway " + gateway;
        }
        return tenants.permit(object.namespace(), pattern)
                ? null
                : "is outside what the tenants of gateway " + gateway + " permit namespace " + object.namespace();
    }

    private Verdict.Refusal refuse(String entry, Reason reason, String why) {
        return new Verdict.Refusal(entry, reason, wordings.computeIfAbsent(why, first -> first));
    }
}
