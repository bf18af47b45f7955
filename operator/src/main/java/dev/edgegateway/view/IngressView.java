package dev.edgegateway.view;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.networking.v1.Ingress;
import io.fabric8.kubernetes.api.model.networking.v1.IngressRule;
import io.fabric8.kubernetes.api.model.networking.v1.IngressSpec;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * @param className empty for none
 * @param hosts the names that it serves
 * @param certificateHosts the other names in its {@code tls}
 * @param middlewares those of Traefik that its annotation names
 */
public record IngressView(
        ObjectRef ref,
        Map<String, String> labels,
        String className,
        List<String> hosts,
        List<String> certificateHosts,
        List<String> middlewares,
        Exposure exposure) {
    static final String LEGACY_CLASS = "kubernetes.io/ingress.class";
    static final String SOLVER = "acme.cert-manager.io/http01-solver";
    private static final String MIDDLEWARES = "traefik.ingress.kubernetes.io/router.middlewares";

    public static IngressView of(Ingress ingress) {
        Map<String, String> annotations = ingress.getMetadata().getAnnotations();
        IngressSpec spec = requireNonNullElse(ingress.getSpec(), new IngressSpec());
        String className = requireNonNullElse(spec.getIngressClassName(), "");
        List<String> ruleHosts = spec.getRules().stream()
                .map(IngressRule::getHost)
                .filter(IngressView::isName)
                .toList();
        Set<String> hosts = new LinkedHashSet<>(ruleHosts);
        AnnotatedHosts.of(annotations, ruleHosts).forEach(hosts::add);
        return new IngressView(
                ObjectRef.of(ingress),
                Map.copyOf(ingress.getMetadata().getLabels()),
                (className.isEmpty() ? annotations.getOrDefault(LEGACY_CLASS, "") : className).intern(),
                List.copyOf(hosts),
                List.copyOf(spec.getTls().stream()
                        .flatMap(tls -> tls.getHosts().stream())
                        .filter(host -> isName(host) && !hosts.contains(host))
                        .distinct()
                        .toList()),
                Exposure.items(annotations.getOrDefault(MIDDLEWARES, "")),
                Exposure.of(ingress.getMetadata(), shortestPath(spec)));
    }

    private static String shortestPath(IngressSpec spec) {
        return spec.getRules().stream()
                .flatMap(rule -> rule.getHttp() == null ? Stream.empty() : rule.getHttp().getPaths().stream())
                .map(path -> requireNonNullElse(path.getPath(), "/"))
                .min(Comparator.comparingInt(String::length))
                .orElse("/");
    }

    private static boolean isName(@Nullable String host) {
        return host != null && !host.isEmpty();
    }

    /** Whether cert-manager made it to answer an HTTP-01 challenge. */
    public boolean isSolver() {
        return "true".equals(labels.get(SOLVER));
    }
}
