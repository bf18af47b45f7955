package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.view.AudienceRule;
import dev.edgegateway.view.IngressClassView;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.Snapshot;
import dev.edgegateway.view.Stub;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One gateway's rules for names: which objects it listens to, and which entries each of them may admit. */
final class AdmissionRules {
    private static final ClaimTerms STUB = ClaimTerms.of(
            Vote.Role.LIMITS, Controller.WORKERS, false, new AudienceRule(Audience.NOBODY, "a lack of memory"));

    private final String gateway;
    private final NameRules rules;
    private final GatewayApiClaims gatewayApi;
    private final Names routes;
    private final Tenants tenants;
    /** The objects that may be private, and whose many names did not fit in memory. */
    private final List<Stub> unknownPrivate;

    private final Map<String, String> wordings = new HashMap<>();

    /** Bad entries of the spec are added to the faults. */
    AdmissionRules(
            String gateway,
            EdgeGatewaySpec spec,
            Snapshot snapshot,
            Controllers.Choice controllers,
            List<Problem> faults) {
        this.gateway = gateway;
        boolean hasParents = !spec.gatewayApi().gateways().isEmpty();
        Audience byDefault = SpecSources.audience("spec.defaultAllowedSources", spec.defaultAllowedSources(), faults);
        rules = new NameRules(
                gateway,
                spec,
                IngressClassView.defaultOf(snapshot.all(Kinds.INGRESS_CLASS)),
                hasParents ? snapshot.all(List.of(Kinds.PARENT, Kinds.LISTENER_SET)) : List.of(),
                hasParents || !spec.tenants().isEmpty() ? snapshot.namespaces() : Map.of(),
                ObjectAudiences.of(byDefault, snapshot.all(List.of(Kinds.MIDDLEWARE, Kinds.MIDDLEWARE_TCP))),
                controllers);
        gatewayApi = new GatewayApiClaims(rules);
        routes = SpecDomains.ofRoutes(spec.routes(), byDefault, faults);
        tenants = new Tenants(spec.tenants(), rules.namespaces(), faults);
        unknownPrivate = snapshot.stubs().stream().filter(this::mayBePrivate).toList();
    }

    /** Whether both were made from the same facts, and so give every object the same verdict. */
    boolean agreesWith(AdmissionRules other) {
        return rules.equals(other.rules) && unknownPrivate.equals(other.unknownPrivate);
    }

    /** The entries of the spec's routes, which no claim can touch. */
    Names routes() {
        return routes;
    }

    /** What a name gets that no entry covers, or null if it is refused. */
    @Nullable
    Admission forUnknownNames() {
        return rules.controllers().forwardsUnknown() ? Admission.HTTPS : null;
    }

    List<Notice> notices() {
        return gatewayApi.missingParents();
    }

    List<Claim> claimsOf(Snapshot objects) {
        List<Claim> claims = new ArrayList<>();
        objects.all(Kinds.ALLOWED_DOMAIN).forEach(object -> claims.add(AllowedDomainClaims.of(object, rules)));
        objects.all(Kinds.INGRESS).forEach(ingress -> claims.add(IngressClaims.of(ingress, rules)));
        objects.all(Kinds.TRAEFIK_ROUTES).forEach(object -> claims.add(TraefikClaims.of(object, rules)));
        objects.all(Kinds.GATEWAY_API_ROUTES).forEach(route -> claims.addAll(gatewayApi.of(route)));
        for (Stub stub : objects.stubs()) {
            List<String> names = stub.zone() == null ? stub.names() : List.of(stub.zone());
            claims.add(new Claim(
                    stub.ref(),
                    stub.generation(),
                    mayBePrivate(stub) ? names : List.of(),
                    STUB,
                    Map.of(),
                    null,
                    List.of(),
                    "/"));
        }
        return claims;
    }

    private boolean mayBePrivate(Stub stub) {
        return stub.limited() || !rules.audiences().fallback().audience().isEveryone();
    }

    /** @param takes is offered each entry that is permitted, and says whether the gateway had room for it */
    Verdict verdict(Claim claim, Predicate<DomainPattern> takes) {
        if (claim.isStub()) {
            return Verdict.ofStub(claim);
        }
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
            } else if (mayPublishStub(parsed.value())) {
                refusals.add(refuse(
                        entry,
                        Reason.TOO_MANY_NAMES,
                        "may cover private names of an object that does not fit in the operator's memory;"
                                + " use exact names, or raise that limit"));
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

    private boolean mayPublishStub(DomainPattern pattern) {
        return !pattern.isExact()
                && unknownPrivate.stream()
                        .anyMatch(stub -> pattern.text().endsWith(String.valueOf(stub.zone()))
                                && tenants.permit(stub.ref().namespace(), pattern));
    }

    /** Gives each vote of a verdict. A namespace may limit only the names that it could have admitted. */
    void votes(Verdict verdict, BiConsumer<DomainPattern, Vote> count) {
        Claim claim = verdict.claim();
        for (DomainPattern pattern : verdict.admitted()) {
            ClaimTerms terms = claim.termsOf(pattern);
            count.accept(pattern, new Vote(terms.role(), terms.admission()));
        }
        for (String entry : claim.leftOut() == null && !claim.isStub() ? List.<String>of() : claim.entries()) {
            DomainPattern.parse(entry).toOptional().ifPresent(pattern -> {
                ClaimTerms terms = claim.termsOf(pattern);
                Audience limit = terms.rule().audience();
                if (!limit.isEveryone()
                        && terms.role() != Vote.Role.MENTIONS
                        && objection(claim.object(), pattern) == null) {
                    count.accept(
                            pattern,
                            new Vote(
                                    terms.role() == Vote.Role.WITHHOLDS ? terms.role() : Vote.Role.LIMITS,
                                    Admission.HTTPS.limitedTo(limit)));
                }
            });
        }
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
