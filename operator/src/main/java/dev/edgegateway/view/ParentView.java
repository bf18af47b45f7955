package dev.edgegateway.view;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.api.v1alpha1.Selector;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A Gateway of Gateway API. It is called a parent here, as in a parentRef, since a gateway is an EdgeGateway. */
public record ParentView(ObjectRef ref, List<Listener> listeners) {
    /**
     * @param hostname empty for any
     * @param kinds the kinds of route that may attach
     * @param from Same, All or Selector: the namespaces whose routes may attach
     */
    public record Listener(
            String name,
            int port,
            String hostname,
            List<String> kinds,
            String from,
            @Nullable Selector selector) {}

    public static ParentView of(GenericKubernetesResource gateway) {
        return new ParentView(
                ObjectRef.of(gateway), Fields.each(Fields.of(gateway).at("/spec/listeners"), ParentView::listener));
    }

    private static Listener listener(JsonNode listener) {
        JsonNode namespaces = listener.at("/allowedRoutes/namespaces");
        return new Listener(
                listener.path("name").asText(""),
                listener.path("port").asInt(),
                listener.path("hostname").asText(""),
                kinds(listener),
                namespaces.path("from").asText("Same"),
                namespaces.hasNonNull("selector") ? selector(namespaces.path("selector")) : null);
    }

    /** Those that suit the protocol, narrowed by the listener's own list. */
    private static List<String> kinds(JsonNode listener) {
        List<String> listed = Fields.each(
                listener.at("/allowedRoutes/kinds"),
                kind -> kind.path("group").asText(Kinds.GATEWAY_API) + "/"
                        + kind.path("kind").asText(""));
        List<String> suited = switch (listener.path("protocol").asText("")) {
            case "HTTP", "HTTPS" -> List.of("HTTPRoute", "GRPCRoute");
            case "TLS" -> List.of("TLSRoute");
            case "TCP", "UDP" -> List.of();
            // An implementation's own protocol: only the list can tell.
            default ->
                listed.isEmpty()
                        ? List.of()
                        : Kinds.GATEWAY_API_ROUTES.stream().map(Kind::name).toList();
        };
        return suited.stream()
                .filter(kind -> listed.isEmpty() || listed.contains(Kinds.GATEWAY_API + "/" + kind))
                .toList();
    }

    private static Selector selector(JsonNode selector) {
        Map<String, String> labels = new HashMap<>();
        selector.path("matchLabels")
                .properties()
                .forEach(label -> labels.put(label.getKey(), label.getValue().asText()));
        return new Selector(
                labels,
                Fields.each(
                        selector.path("matchExpressions"),
                        requirement -> new Selector.Requirement(
                                requirement.path("key").asText(),
                                requirement.path("operator").asText(),
                                Fields.each(requirement.path("values"), JsonNode::asText))));
    }
}
