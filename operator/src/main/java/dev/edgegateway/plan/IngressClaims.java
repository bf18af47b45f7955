package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.IngressSpec;
import dev.edgegateway.api.v1alpha1.Selector;
import dev.edgegateway.model.Admission;
import dev.edgegateway.view.IngressView;
import org.jspecify.annotations.Nullable;

final class IngressClaims {
    private IngressClaims() {}

    /** @param defaultClass the class that Kubernetes gives an Ingress without one, or empty */
    static Claim of(IngressView ingress, IngressSpec spec, String defaultClass) {
        Admission admission =
                ingress.isSolver() ? Admission.ACME : ingress.plainHttp() ? Admission.PLAIN : Admission.HTTPS;
        return new Claim(
                ingress.ref(),
                0,
                ingress.hosts(),
                spec.enabled() && !ingress.exposed() ? Admission.REFUSE : admission,
                leftOut(ingress, spec, defaultClass),
                ingress.mistakes());
    }

    private static @Nullable String leftOut(IngressView ingress, IngressSpec spec, String defaultClass) {
        if (!spec.enabled()) {
            return "the gateway has ingress.enabled: false";
        }
        if (!ingress.exposed()) {
            return Claim.NOT_EXPOSED;
        }
        if (ingress.isSolver()) {
            // cert-manager gives it none of its parent's labels, and perhaps no class.
            return null;
        }
        if (!spec.classNames().isEmpty()
                && !spec.classNames().contains(ingress.className())
                && !(ingress.className().isEmpty() && spec.classNames().contains(defaultClass))) {
            return "its class is not in the gateway's ingress.classNames";
        }
        Selector selector = spec.selector();
        return selector == null || selector.matches(ingress.labels())
                ? null
                : "its labels do not match the gateway's ingress.selector";
    }
}
