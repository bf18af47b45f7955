package dev.edgegateway.view;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.api.v1alpha1.Keys;
import io.fabric8.kubernetes.api.model.networking.v1.Ingress;
import io.fabric8.kubernetes.api.model.networking.v1.IngressRule;
import io.fabric8.kubernetes.api.model.networking.v1.IngressSpec;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** @param className empty for none */
public record IngressView(
        ObjectRef ref,
        Map<String, String> labels,
        String className,
        List<String> hosts,
        boolean exposed,
        boolean plainHttp) {
    private static final String LEGACY_CLASS = "kubernetes.io/ingress.class";
    private static final String SOLVER = "acme.cert-manager.io/http01-solver";

    public static IngressView of(Ingress ingress) {
        Map<String, String> annotations = ingress.getMetadata().getAnnotations();
        IngressSpec spec = requireNonNullElse(ingress.getSpec(), new IngressSpec());
        String className = requireNonNullElse(spec.getIngressClassName(), "");
        List<String> hosts = Stream.concat(
                        spec.getRules().stream().map(IngressRule::getHost),
                        spec.getTls().stream().flatMap(tls -> tls.getHosts().stream()))
                .filter(host -> host != null && !host.isEmpty())
                .distinct()
                .toList();
        return new IngressView(
                ObjectRef.of(ingress),
                Map.copyOf(ingress.getMetadata().getLabels()),
                (className.isEmpty() ? annotations.getOrDefault(LEGACY_CLASS, "") : className).intern(),
                hosts,
                "true".equals(annotations.getOrDefault(Keys.EXPOSE, "true")),
                "true".equals(annotations.get(Keys.PLAIN_HTTP)));
    }

    /** Whether cert-manager made it to answer an HTTP-01 challenge. */
    public boolean isSolver() {
        return "true".equals(labels.get(SOLVER));
    }
}
