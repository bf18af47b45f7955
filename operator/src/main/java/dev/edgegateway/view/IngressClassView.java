package dev.edgegateway.view;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.Comparator;
import java.util.List;

/** @param created its creation timestamp, which sorts as text */
public record IngressClassView(String name, String created, boolean isDefault) {
    public static IngressClassView of(GenericKubernetesResource object) {
        return new IngressClassView(
                object.getMetadata().getName(),
                requireNonNullElse(object.getMetadata().getCreationTimestamp(), ""),
                "true"
                        .equals(object.getMetadata()
                                .getAnnotations()
                                .get("ingressclass.kubernetes.io/is-default-class")));
    }

    /** The class that Kubernetes gives an Ingress without one, or empty: the newest default, and then the first by name. */
    public static String defaultOf(List<IngressClassView> classes) {
        return classes.stream()
                .filter(IngressClassView::isDefault)
                .min(Comparator.comparing(IngressClassView::created).reversed().thenComparing(IngressClassView::name))
                .map(IngressClassView::name)
                .orElse("");
    }
}
