package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.IngressSpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.api.v1alpha1.Selector;
import dev.edgegateway.model.Admission;
import dev.edgegateway.view.IngressView;
import org.jspecify.annotations.Nullable;

final class IngressClaims {
    private IngressClaims() {}

    static Claim of(IngressView ingress, IngressSpec spec) {
        Admission admission =
                ingress.isSolver() ? Admission.ACME : ingress.plainHttp() ? Admission.PLAIN : Admission.HTTPS;
        return new Claim(ingress.ref(), 0, ingress.hosts(), admission, leftOut(ingress, spec));
    }

    private static @Nullable String leftOut(IngressView ingress, IngressSpec spec) {
        if (!spec.enabled()) {
            return "the gateway has ingress.enabled: false";
        }
        if (!ingress.exposed()) {
            return "its annotation " + Keys.EXPOSE + " is not \"true\"";
        }
        if (ingress.isSolver()) {
            // cert-manager gives it none of its parent's labels, and perhaps no class.
            return null;
        }
        if (!spec.classNames().isEmpty() && !spec.classNames().contains(ingress.className())) {
            return "its class is not in the gateway's ingress.classNames";
        }
        Selector selector = spec.selector();
        return selector == null || selector.matches(ingress.labels())
                ? null
                : "its labels do not match the gateway's ingress.selector";
    }
}
