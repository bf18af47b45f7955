package dev.edgegateway.view;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.api.v1alpha1.Keys;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * An HTTPRoute, GRPCRoute or TLSRoute.
 *
 * @param parents the Gateways that its spec names
 * @param accepted those of them for which its status says Accepted
 * @param solver whether cert-manager made it to answer an HTTP-01 challenge
 */
public record GatewayApiRouteView(
        ObjectRef ref,
        List<String> hostnames,
        List<ParentRef> parents,
        List<ParentRef> accepted,
        boolean exposed,
        boolean plainHttp,
        boolean solver,
        List<String> mistakes) {
    /**
     * @param sectionName empty for every listener
     * @param port 0 for every port
     */
    public record ParentRef(String namespace, String name, String sectionName, int port) {}

    public static GatewayApiRouteView of(GenericKubernetesResource route) {
        ObjectRef ref = ObjectRef.of(route);
        JsonNode fields = Fields.of(route);
        List<ParentRef> parents = new ArrayList<>();
        fields.at("/spec/parentRefs").forEach(parent -> gateway(parent, ref).ifPresent(parents::add));
        List<ParentRef> accepted = new ArrayList<>();
        for (JsonNode status : fields.at("/status/parents")) {
            if (isAccepted(status)) {
                gateway(status.path("parentRef"), ref).ifPresent(accepted::add);
            }
        }
        Map<String, String> annotations = route.getMetadata().getAnnotations();
        return new GatewayApiRouteView(
                ref,
                Fields.each(fields.at("/spec/hostnames"), JsonNode::asText),
                List.copyOf(parents),
                // A status can outlive the parentRef that it is about.
                parents.stream().filter(accepted::contains).toList(),
                "true".equals(annotations.getOrDefault(Keys.EXPOSE, "true")),
                "true".equals(annotations.get(Keys.PLAIN_HTTP)),
                "true".equals(route.getMetadata().getLabels().get("acme.cert-manager.io/http01-solver")),
                AnnotationMistakes.of(route.getMetadata()));
    }

    /** Its observedGeneration is not asked: each edit would take the route's names down until the status caught up. */
    private static boolean isAccepted(JsonNode status) {
        return Fields.each(
                        status.path("conditions"),
                        condition -> condition.path("type").asText().equals("Accepted")
                                && condition.path("status").asText().equals("True"))
                .contains(true);
    }

    private static Optional<ParentRef> gateway(JsonNode parent, ObjectRef route) {
        boolean isGateway = parent.path("group").asText(Kinds.GATEWAY_API).equals(Kinds.GATEWAY_API)
                && parent.path("kind").asText("Gateway").equals("Gateway");
        return isGateway
                ? Optional.of(new ParentRef(
                        parent.path("namespace").asText(route.namespace()),
                        parent.path("name").asText(""),
                        parent.path("sectionName").asText(""),
                        parent.path("port").asInt()))
                : Optional.empty();
    }
}
