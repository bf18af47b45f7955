package dev.edgegateway.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.model.BadInput;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Works out what an object becomes when a manifest is applied over it. */
final class Overlay {
    private static final String LAST_APPLIED = "kubectl.kubernetes.io/last-applied-configuration";

    /** It sorts after every real time, so a new object takes nothing from an older one. */
    private static final String NOT_YET_CREATED = "9999-12-31T00:00:00Z";

    /** The cluster itself writes most of what these hold. */
    private static final Set<String> SHARED_KINDS = Set.of("Node", "Namespace");

    private Overlay() {}

    /**
     * An object that {@code kubectl apply} wrote keeps the fields that no manifest has named, as it would there. Any other
     * is replaced, except for what the cluster filled in.
     *
     * @param live null for an object that the cluster lacks
     */
    static JsonNode apply(String kind, @Nullable JsonNode live, JsonNode manifest) {
        ObjectNode result = manifest.deepCopy();
        if (live == null) {
            result.withObjectProperty("metadata").put("creationTimestamp", NOT_YET_CREATED);
            return result;
        }
        JsonNode before = lastApplied(live);
        if (before.isObject() || SHARED_KINDS.contains(kind)) {
            result = merged(live, before, manifest);
        }
        keep(live.path("metadata"), result.withObjectProperty("metadata"), "creationTimestamp");
        if (live.at("/spec/parentRefs")
                .findValues("name")
                .equals(result.at("/spec/parentRefs").findValues("name"))) {
            keep(live.path("metadata"), result.withObjectProperty("metadata"), "uid");
            keep(live, result, "status");
        } else {
            // The route's status is about its former parents.
            result.withObjectProperty("metadata").remove("uid");
            result.remove("status");
        }
        if (kind.equals("Service") && result.path("spec") instanceof ObjectNode spec) {
            keepNodePorts(live.path("spec"), spec);
        }
        return result;
    }

    private static JsonNode lastApplied(JsonNode live) {
        try {
            return JsonText.parse(
                            LAST_APPLIED,
                            live.at("/metadata/annotations").path(LAST_APPLIED).asText())
                    .stream()
                    .map(Element::json)
                    .findFirst()
                    .orElse(MissingNode.getInstance());
        } catch (BadInput e) {
            return MissingNode.getInstance();
        }
    }

    /** Lists are replaced whole. */
    private static ObjectNode merged(JsonNode live, JsonNode before, JsonNode manifest) {
        ObjectNode result = live.deepCopy();
        before.properties().stream()
                .map(Map.Entry::getKey)
                .filter(key -> !manifest.has(key))
                .forEach(key -> {
                    // The metadata's maps are shared with other writers, so only their own keys go.
                    if (Set.of("labels", "annotations").contains(key)
                            && live.path(key).isObject()) {
                        result.set(key, merged(live.path(key), before.path(key), result.objectNode()));
                    } else {
                        result.remove(key);
                    }
                });
        manifest.forEachEntry((key, value) -> result.set(
                key,
                value.isObject() && live.path(key).isObject()
                        ? merged(live.path(key), before.path(key), value)
                        : value.deepCopy()));
        return result;
    }

    private static void keepNodePorts(JsonNode live, ObjectNode spec) {
        if (!Set.of("NodePort", "LoadBalancer").contains(spec.path("type").asText())) {
            return;
        }
        if (spec.path("externalTrafficPolicy").asText().equals("Local")) {
            keep(live, spec, "healthCheckNodePort");
        }
        for (JsonNode port : spec.path("ports")) {
            if (port instanceof ObjectNode wanted && wanted.path("nodePort").asInt() == 0) {
                live.path("ports")
                        .valueStream()
                        .filter(had -> had.path("name")
                                .asText()
                                .equals(wanted.path("name").asText()))
                        .findFirst()
                        .ifPresent(had -> keep(had, wanted, "nodePort"));
            }
        }
    }

    private static void keep(JsonNode from, ObjectNode to, String field) {
        if (from.has(field)) {
            to.set(field, from.get(field).deepCopy());
        }
    }
}
