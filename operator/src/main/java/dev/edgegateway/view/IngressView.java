package dev.edgegateway.view;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.api.v1alpha1.Keys;
import io.fabric8.kubernetes.api.model.networking.v1.Ingress;
import io.fabric8.kubernetes.api.model.networking.v1.IngressRule;
import io.fabric8.kubernetes.api.model.networking.v1.IngressSpec;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * @param className empty for none
 * @param mistakes what {@link AnnotationMistakes} says of its metadata
 */
public record IngressView(
        ObjectRef ref,
        Map<String, String> labels,
        String className,
        List<String> hosts,
        boolean exposed,
        boolean plainHttp,
        List<String> mistakes) {
    private static final String LEGACY_CLASS = "kubernetes.io/ingress.class";
    private static final String SOLVER = "acme.cert-manager.io/http01-solver";

    public static IngressView of(Ingress ingress) {
        Map<String, String> annotations = ingress.getMetadata().getAnnotations();
        IngressSpec spec = requireNonNullElse(ingress.getSpec(), new IngressSpec());
        String className = requireNonNullElse(spec.getIngressClassName(), "");
        boolean exposed = "true".equals(annotations.getOrDefault(Keys.EXPOSE, "true"));
        List<String> ruleHosts = spec.getRules().stream()
                .map(IngressRule::getHost)
                .filter(IngressView::isName)
                .toList();
        // One that is not exposed keeps its own names off the edge, and not all those of a certificate that it shares.
        Stream<String> tlsHosts = exposed
                ? spec.getTls().stream().flatMap(tls -> tls.getHosts().stream()).filter(IngressView::isName)
                : Stream.empty();
        List<String> hosts = Stream.concat(
                        Stream.concat(ruleHosts.stream(), tlsHosts), AnnotatedHosts.of(annotations, ruleHosts))
                .distinct()
                .toList();
        return new IngressView(
                ObjectRef.of(ingress),
                Map.copyOf(ingress.getMetadata().getLabels()),
                (className.isEmpty() ? annotations.getOrDefault(LEGACY_CLASS, "") : className).intern(),
                hosts,
                exposed,
                "true".equals(annotations.get(Keys.PLAIN_HTTP)),
                AnnotationMistakes.of(ingress.getMetadata()));
    }

    private static boolean isName(@Nullable String host) {
        return host != null && !host.isEmpty();
    }

    /** Whether cert-manager made it to answer an HTTP-01 challenge. */
    public boolean isSolver() {
        return "true".equals(labels.get(SOLVER));
    }
}
