package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.Selector;
import dev.edgegateway.api.v1alpha1.TraefikSpec;
import dev.edgegateway.model.Admission;
import dev.edgegateway.view.TraefikView;
import java.util.Collections;
import org.jspecify.annotations.Nullable;

final class TraefikClaims {
    private TraefikClaims() {}

    static Claim of(TraefikView object, TraefikSpec spec) {
        Admission admission = object.plainHttp() ? Admission.PLAIN : Admission.HTTPS;
        return new Claim(
                object.ref(),
                0,
                object.hosts(),
                spec.enabled() && !object.exposed() ? Admission.REFUSE : admission,
                leftOut(object, spec),
                object.mistakes());
    }

    private static @Nullable String leftOut(TraefikView object, TraefikSpec spec) {
        if (!spec.enabled()) {
            return "the gateway does not have traefik.enabled: true";
        }
        if (!object.exposed()) {
            return Claim.NOT_EXPOSED;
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
