package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.IngressSpec;
import dev.edgegateway.api.v1alpha1.Selector;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.view.IngressView;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

final class IngressClaims {
    static final String OTHER_CLASS = "its class is not in the gateway's ingress.classNames";

    private IngressClaims() {}

    static Claim of(IngressView ingress, NameRules rules) {
        ClaimTerms terms = rules.terms(
                rules.controllerOf(ingress.className()),
                ingress.isSolver(),
                ingress.exposure(),
                ingress.middlewares(),
                Audience.EVERYONE);
        // A withheld Ingress keeps its own names off the edge, and not all those of a certificate that it shares.
        List<String> mentioned = ingress.exposure().isWithheld() ? List.of() : ingress.certificateHosts();
        Map<DomainPattern, ClaimTerms> exceptions = new HashMap<>();
        if (!mentioned.isEmpty() && !ingress.isSolver()) {
            parsed(mentioned).forEach(pattern -> exceptions.put(pattern, terms.as(Vote.Role.MENTIONS)));
            parsed(ingress.hosts()).forEach(exceptions::remove);
        }
        return NameRules.claim(
                ingress.ref(),
                mentioned.isEmpty()
                        ? ingress.hosts()
                        : Stream.concat(ingress.hosts().stream(), mentioned.stream())
                                .toList(),
                terms,
                exceptions,
                unselected(ingress, rules),
                ingress.exposure());
    }

    private static Stream<DomainPattern> parsed(List<String> entries) {
        return entries.stream().flatMap(entry -> DomainPattern.parse(entry).toOptional().stream());
    }

    private static @Nullable String unselected(IngressView ingress, NameRules rules) {
        IngressSpec spec = rules.spec().ingress();
        if (!spec.enabled()) {
            return "the gateway has ingress.enabled: false";
        }
        if (ingress.isSolver()) {
            // cert-manager gives it none of its parent's labels, and perhaps no class.
            return null;
        }
        if (!rules.counts(ingress.className())) {
            return OTHER_CLASS;
        }
        Selector selector = spec.selector();
        return selector == null || selector.matches(ingress.labels())
                ? null
                : "its labels do not match the gateway's ingress.selector";
    }
}
