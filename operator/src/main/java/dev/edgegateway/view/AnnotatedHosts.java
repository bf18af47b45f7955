package dev.edgegateway.view;

import dev.edgegateway.model.DomainPattern;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The names that an ingress controller serves for an Ingress because of an annotation. docs/reference/names.md lists them. */
final class AnnotatedHosts {
    private static final List<String> LISTS = List.of(
            "nginx.ingress.kubernetes.io/server-alias",
            "haproxy-ingress.github.io/server-alias",
            "haproxy-ingress.github.io/redirect-from",
            "ingress.kubernetes.io/server-alias",
            "ingress.kubernetes.io/redirect-from",
            "konghq.com/host-aliases");
    private static final String WWW = "nginx.ingress.kubernetes.io/from-to-www-redirect";

    /** As Go reads a boolean. */
    private static final Set<String> TRUE = Set.of("true", "True", "TRUE", "t", "T", "1");

    private AnnotatedHosts() {}

    /** What is no name to us, such as a regular expression, is the controller's business and no fault of the Ingress. */
    static Stream<String> of(Map<String, String> annotations, List<String> ruleHosts) {
        if (annotations.isEmpty()) {
            return Stream.empty();
        }
        Stream<String> listed = LISTS.stream()
                .flatMap(key -> Stream.ofNullable(annotations.get(key)))
                .flatMap(value -> Stream.of(value.split("[,\\s]+")));
        Stream<String> redirected = ruleHosts.stream()
                .filter(host -> TRUE.contains(annotations.getOrDefault(WWW, "")))
                .map(host -> host.startsWith("www.") ? host.substring("www.".length()) : "www." + host);
        return Stream.concat(listed, redirected)
                .filter(name -> DomainPattern.parse(name).failure().isEmpty());
    }
}
