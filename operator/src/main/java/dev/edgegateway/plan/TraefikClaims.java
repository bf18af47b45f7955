package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.Selector;
import dev.edgegateway.api.v1alpha1.TraefikSpec;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.view.TraefikView;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

final class TraefikClaims {
    private TraefikClaims() {}

    static Claim of(TraefikView object, NameRules rules) {
        Controller controller = rules.controllerOf(object.className());
        ClaimTerms general = rules.terms(controller, false, object.exposure(), List.of(), Audience.EVERYONE);
        Map<DomainPattern, ClaimTerms> byName = new HashMap<>();
        for (TraefikView.Router router : object.routers()) {
            ClaimTerms terms =
                    rules.terms(controller, false, object.exposure(), router.middlewares(), router.clients());
            DomainPattern.parse(router.host())
                    .toOptional()
                    .ifPresent(pattern -> byName.merge(pattern, terms.forName(pattern), ClaimTerms::or));
        }
        byName.values().removeIf(general::equals);
        return NameRules.claim(
                object.ref(), object.hosts(), general, byName, unselected(object, rules), object.exposure());
    }

    private static @Nullable String unselected(TraefikView object, NameRules rules) {
        TraefikSpec spec = rules.spec().traefik();
        if (!object.ref().apiVersion().startsWith(TraefikView.GROUP + "/")) {
            return "it is of the group " + TraefikView.OLD_GROUP + ", which Traefik 3 no longer reads. Change its"
                    + " apiVersion to " + TraefikView.GROUP + "/" + TraefikView.VERSION
                    + ", or admit its names with an AllowedDomain";
        }
        if (!spec.enabled()) {
            return "the gateway does not have traefik.enabled: true";
        }
        if (!object.className().isEmpty() && !rules.counts(object.className())) {
            return IngressClaims.OTHER_CLASS;
        }
        if (!spec.entryPoints().isEmpty()
                && !object.entryPoints().isEmpty()
                && Collections.disjoint(spec.entryPoints(), object.entryPoints())) {
            return "none of its entry points is in the gateway's traefik.entryPoints";
        }
        Selector selector = spec.selector();
        return selector == null || selector.matches(object.labels())
                ? null
                : "its labels do not match the gateway's traefik.selector";
    }
}
