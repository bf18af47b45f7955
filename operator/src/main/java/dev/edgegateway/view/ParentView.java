package dev.edgegateway.view;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.api.v1alpha1.Selector;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A Gateway or a ListenerSet of Gateway API. It is called a parent here, as in a parentRef, since a gateway is an
 * EdgeGateway.
 *
 * @param gateway the namespace and name of the Gateway that a ListenerSet belongs to, or of the Gateway itself
 * @param listenerSets the namespaces whose ListenerSets may attach to a Gateway
 */
public record ParentView(
        ObjectRef ref, String className, List<Listener> listeners, String gateway, Namespaces listenerSets) {
    /**
     * @param hostname empty for any
     * @param kinds the kinds of route that may attach
     * @param routes the namespaces whose routes may attach
     */
    public record Listener(String name, int port, String hostname, List<String> kinds, Namespaces routes) {}

    /** @param from Same, All, Selector or None */
    public record Namespaces(String from, @Nullable Selector selector) {
        static Namespaces of(JsonNode json, String byDefault) {
            return new Namespaces(
                    json.path("from").asText(byDefault),
                    json.hasNonNull("selector") ? ParentView.selector(json.path("selector")) : null);
        }

        /** @param labels those of each Namespace that has been seen, by name */
        public boolean include(String namespace, ParentView owner, Map<String, Map<String, String>> labels) {
            Map<String, String> own = labels.get(namespace);
            return switch (from) {
                case "All" -> true;
                case "Same" -> namespace.equals(owner.ref.namespace());
                case "Selector" -> selector != null && own != null && selector.matches(own);
                default -> false;
            };
        }
    }

    public static ParentView of(GenericKubernetesResource parent) {
        ObjectRef ref = ObjectRef.of(parent);
        JsonNode spec = Fields.of(parent).path("spec");
        JsonNode gateway = spec.path("parentRef");
        return new ParentView(
                ref,
                spec.path("gatewayClassName").asText(""),
                Fields.each(spec.path("listeners"), ParentView::listener),
                gateway.path("namespace").asText(ref.namespace()) + "/"
                        + gateway.path("name").asText(ref.name()),
                Namespaces.of(spec.at("/allowedListeners/namespaces"), "None"));
    }

    public String key() {
        return ref.namespace() + "/" + ref.name();
    }

    private static Listener listener(JsonNode listener) {
        return new Listener(
                listener.path("name").asText(""),
                listener.path("port").asInt(),
                listener.path("hostname").asText(""),
                kinds(listener),
                Namespaces.of(listener.at("/allowedRoutes/namespaces"), "Same"));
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
