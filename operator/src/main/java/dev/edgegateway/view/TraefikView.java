package dev.edgegateway.view;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.api.v1alpha1.Keys;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.List;
import java.util.Map;

/**
 * An IngressRoute or IngressRouteTCP of Traefik.
 *
 * @param hosts the names in its rules
 * @param entryPoints empty if it names none, and so uses Traefik's default ones
 */
public record TraefikView(
        ObjectRef ref,
        Map<String, String> labels,
        List<String> hosts,
        List<String> entryPoints,
        boolean exposed,
        boolean plainHttp,
        List<String> mistakes) {

    public static TraefikView of(GenericKubernetesResource object) {
        JsonNode spec = Fields.of(object).path("spec");
        Map<String, String> annotations = object.getMetadata().getAnnotations();
        return new TraefikView(
                ObjectRef.of(object),
                Map.copyOf(object.getMetadata().getLabels()),
                spec.path("routes")
                        .valueStream()
                        .flatMap(rule -> TraefikRule.hosts(rule.path("match").asText("")).stream())
                        .distinct()
                        .toList(),
                Fields.each(spec.path("entryPoints"), JsonNode::asText),
                "true".equals(annotations.getOrDefault(Keys.EXPOSE, "true")),
                "true".equals(annotations.get(Keys.PLAIN_HTTP)),
                AnnotationMistakes.of(object.getMetadata()));
    }
}
