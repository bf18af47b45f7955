package dev.edgegateway.view;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * An HTTPRoute, GRPCRoute or TLSRoute.
 *
 * @param parents the Gateways and ListenerSets that its spec names
 * @param accepted those of them for which its status says Accepted
 * @param middlewares for each of its rules, those of Traefik that the rule's filters name
 * @param solver whether cert-manager made it to answer an HTTP-01 challenge
 */
public record GatewayApiRouteView(
        ObjectRef ref,
        List<String> hostnames,
        List<ParentRef> parents,
        List<ParentRef> accepted,
        List<List<String>> middlewares,
        boolean solver,
        Exposure exposure) {
    /**
     * @param sectionName empty for every listener
     * @param port 0 for every port
     */
    public record ParentRef(String kind, String namespace, String name, String sectionName, int port) {
        public String key() {
            return namespace + "/" + name;
        }

        boolean hasTheParentOf(ParentRef other) {
            return kind.equals(other.kind) && key().equals(other.key());
        }
    }

    public static GatewayApiRouteView of(GenericKubernetesResource route) {
        ObjectRef ref = ObjectRef.of(route);
        JsonNode fields = Fields.of(route);
        List<ParentRef> parents = new ArrayList<>();
        fields.at("/spec/parentRefs").forEach(parent -> gateway(parent, ref).ifPresent(parents::add));
        Map<ParentRef, Boolean> verdicts = new HashMap<>();
        for (JsonNode status : fields.at("/status/parents")) {
            gateway(status.path("parentRef"), ref)
                    .ifPresent(parent -> verdicts.merge(parent, isAccepted(status), Boolean::logicalOr));
        }
        return new GatewayApiRouteView(
                ref,
                Fields.each(fields.at("/spec/hostnames"), JsonNode::asText),
                List.copyOf(parents),
                parents.stream().filter(parent -> isAccepted(parent, verdicts)).toList(),
                fields.at("/spec/rules")
                        .valueStream()
                        .map(rule -> middlewares(rule, ref))
                        .distinct()
                        .toList(),
                "true".equals(route.getMetadata().getLabels().get(IngressView.SOLVER)),
                Exposure.of(route.getMetadata(), samplePath(fields.at("/spec/rules"), ref)));
    }

    /** The rule with the most Middlewares is the likeliest to be limited. */
    private static String samplePath(JsonNode rules, ObjectRef route) {
        return rules.valueStream()
                .max(Comparator.comparingInt(rule -> middlewares(rule, route).size()))
                .map(rule -> rule.at("/matches/0/path/value").asText("/"))
                .orElse("/");
    }

    private static List<String> middlewares(JsonNode rule, ObjectRef route) {
        return rule.path("filters")
                .valueStream()
                .map(filter -> filter.path("extensionRef"))
                .filter(filter -> filter.path("group").asText().equals(TraefikView.GROUP))
                .map(filter -> MiddlewareView.reference(filter, route))
                .toList();
    }

    /**
     * A status may leave out the port or add a sectionName, and it lags behind an edit. So the entries for the same
     * listener decide, and without any, those for the same parent do.
     */
    private static boolean isAccepted(ParentRef parent, Map<ParentRef, Boolean> verdicts) {
        List<ParentRef> ofParent =
                verdicts.keySet().stream().filter(parent::hasTheParentOf).toList();
        List<ParentRef> ofListener = ofParent.stream()
                .filter(other ->
                        other.sectionName.equals(parent.sectionName) && (other.port == 0 || other.port == parent.port))
                .toList();
        return (ofListener.isEmpty() ? ofParent : ofListener)
                .stream().anyMatch(other -> verdicts.getOrDefault(other, false));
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
        String kind = parent.path("kind").asText("Gateway");
        boolean isGateway = parent.path("group").asText(Kinds.GATEWAY_API).equals(Kinds.GATEWAY_API)
                && (kind.equals("Gateway") || kind.equals("ListenerSet"));
        return isGateway
                ? Optional.of(new ParentRef(
                        kind.intern(),
                        parent.path("namespace").asText(route.namespace()),
                        parent.path("name").asText(""),
                        parent.path("sectionName").asText(""),
                        parent.path("port").asInt()))
                : Optional.empty();
    }
}
