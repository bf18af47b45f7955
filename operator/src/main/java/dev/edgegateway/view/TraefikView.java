package dev.edgegateway.view;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.model.Audience;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * An IngressRoute or IngressRouteTCP of Traefik.
 *
 * @param className empty for none
 * @param entryPoints empty if it names none, and so uses Traefik's default ones
 */
public record TraefikView(
        ObjectRef ref,
        Map<String, String> labels,
        String className,
        List<Router> routers,
        List<String> entryPoints,
        Exposure exposure) {
    public static final String GROUP = "traefik.io";
    public static final String OLD_GROUP = "traefik.containo.us";
    public static final String VERSION = "v1alpha1";

    private static final Pattern PATH = Pattern.compile("(?<!!)Path(?:Prefix)?\\([`\"]([^`\"]*+)");

    /**
     * One name of one rule.
     *
     * @param clients those that the rule's {@code ClientIP} matchers let through
     */
    public record Router(String host, Audience clients, List<String> middlewares) {}

    public static TraefikView of(GenericKubernetesResource object) {
        JsonNode spec = Fields.of(object).path("spec");
        Map<String, String> annotations = object.getMetadata().getAnnotations();
        ObjectRef ref = ObjectRef.of(object);
        return new TraefikView(
                ref,
                Map.copyOf(object.getMetadata().getLabels()),
                spec.path("ingressClassName").asText(annotations.getOrDefault(IngressView.LEGACY_CLASS, "")),
                spec.path("routes")
                        .valueStream()
                        .flatMap(route -> routers(route, ref))
                        .distinct()
                        .toList(),
                Fields.each(spec.path("entryPoints"), JsonNode::asText),
                Exposure.of(object.getMetadata(), samplePath(spec.path("routes"))));
    }

    /** A rule with a ClientIP, or else with the most Middlewares, is the likeliest to be limited. */
    private static String samplePath(JsonNode routes) {
        return routes.valueStream()
                .max(Comparator.comparing(
                                (JsonNode route) -> route.path("match").asText().contains("ClientIP"))
                        .thenComparingInt(route -> route.path("middlewares").size()))
                .flatMap(route ->
                        PATH.matcher(route.path("match").asText()).results().findFirst())
                .map(found -> found.group(1))
                .orElse("/");
    }

    private static Stream<Router> routers(JsonNode route, ObjectRef owner) {
        List<String> middlewares = Fields.each(route.path("middlewares"), one -> MiddlewareView.reference(one, owner));
        TraefikRule rule = new TraefikRule(route.path("match").asText(""));
        return rule.hosts().stream().map(host -> new Router(host, rule.clientsOf(host), middlewares));
    }

    /** The names in its rules. */
    public List<String> hosts() {
        return routers.stream().map(Router::host).distinct().toList();
    }
}
