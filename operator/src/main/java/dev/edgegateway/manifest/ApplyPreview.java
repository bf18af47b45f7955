package dev.edgegateway.manifest;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Works out what an object becomes when a manifest is applied over it. ApplyPreviewIT compares this with the API server's dry run,
 * which {@code diff} cannot use itself: a dry run needs the right to write, and a namespace that exists already.
 */
final class ApplyPreview {
    private static final String LAST_APPLIED = "kubectl.kubernetes.io/last-applied-configuration";
    /** This sorts after every real time, so a new object takes nothing from an older one. */
    private static final String NOT_YET_CREATED = "9999-12-31T00:00:00Z";

    private ApplyPreview() {}

    /**
     * A field that the manifest lacks goes only if the last apply set it, be that on the client's side or on the server's.
     *
     * @param live null for an object that the cluster lacks
     */
    static JsonNode apply(String kind, @Nullable JsonNode live, JsonNode file) {
        ObjectNode manifest = file.deepCopy();
        if (live == null) {
            manifest.withObjectProperty("metadata").put("creationTimestamp", NOT_YET_CREATED);
            return manifest;
        }
        // The cluster keeps its own values of these, whatever a file that was saved from it says.
        manifest.set("status", live.get("status"));
        for (String field : List.of("uid", "creationTimestamp")) {
            manifest.withObjectProperty("metadata")
                    .set(field, live.path("metadata").get(field));
        }
        // kubectl always sends its own annotation, so it never deletes the annotations as a whole.
        ObjectNode metadata = manifest.withObjectProperty("metadata");
        if (!metadata.hasNonNull("annotations")) {
            metadata.putObject("annotations");
        }

        ObjectNode result = live.deepCopy();
        JsonNode lastApplied = lastApplied(live);
        List<JsonNode> owners =
                new ArrayList<>(live.at("/metadata/managedFields").findValues("fieldsV1"));
        Optional<JsonNode> serverSide = lastApplied.isObject() ? Optional.empty() : appliedOnServer(live);
        if (serverSide.isPresent()) {
            owners.remove(serverSide.get());
            removeDropped(result, manifest, serverSide.get(), "f:", owners);
        } else {
            removeDropped(result, manifest, lastApplied, "", List.of());
        }
        merge(result, manifest);

        if (!live.at("/spec/parentRefs")
                .findValues("name")
                .equals(result.at("/spec/parentRefs").findValues("name"))) {
            // The route's status is about its former parents.
            result.withObjectProperty("metadata").remove("uid");
            result.remove("status");
        }
        if (kind.equals("Service") && manifest.at("/spec/ports").isArray()) {
            mergePorts(
                    result.withObjectProperty("spec"),
                    live.at("/spec/ports"),
                    serverSide.isPresent() ? live : lastApplied);
        }
        return result;
    }

    private static JsonNode lastApplied(JsonNode live) {
        try {
            return JsonText.JSON.readTree(
                    live.at("/metadata/annotations").path(LAST_APPLIED).asText());
        } catch (JsonProcessingException e) {
            return MissingNode.getInstance();
        }
    }

    /** Gives the fields of the tool, such as Flux, that applies the object on the server's side. */
    private static Optional<JsonNode> appliedOnServer(JsonNode live) {
        return live.at("/metadata/managedFields")
                .valueStream()
                .filter(entry -> entry.path("operation").asText().equals("Apply") && !entry.has("subresource"))
                .map(entry -> entry.path("fieldsV1"))
                .max(Comparator.comparingInt(fields -> fields.toString().length()));
    }

    /**
     * @param applied the fields that the last apply set, each with the prefix before its name
     * @param others the fields that other writers own, which stay
     */
    private static void removeDropped(
            ObjectNode object, JsonNode manifest, JsonNode applied, String prefix, List<JsonNode> others) {
        for (String key : object.propertyStream().map(Map.Entry::getKey).toList()) {
            String field = prefix + key;
            List<JsonNode> sharers = others.stream()
                    .filter(other -> other.has(field))
                    .map(other -> other.get(field))
                    .toList();
            if (applied.has(field) && !manifest.has(key) && sharers.isEmpty()) {
                object.remove(key);
            } else if (object.get(key) instanceof ObjectNode section) {
                removeDropped(section, manifest.path(key), applied.path(field), prefix, sharers);
            }
        }
    }

    /** Lists are replaced whole. */
    private static void merge(ObjectNode object, JsonNode manifest) {
        manifest.forEachEntry((key, value) -> {
            if (value.isObject() && object.get(key) instanceof ObjectNode section) {
                merge(section, value);
            } else {
                object.set(key, value);
            }
        });
    }

    /** A port keeps the NodePort of the live port with its number, or else with its name. A port that was never applied stays. */
    private static void mergePorts(ObjectNode spec, JsonNode live, JsonNode applied) {
        ArrayNode wanted = spec.withArrayProperty("ports");
        for (JsonNode port : wanted) {
            if (port instanceof ObjectNode changed && port.path("nodePort").asInt() == 0) {
                find(live, sameNumber(port))
                        .or(() -> find(live, had -> had.path("name").equals(port.path("name"))))
                        .ifPresent(had -> changed.set("nodePort", had.get("nodePort")));
            }
        }
        for (int i = 0; i < live.size(); i++) {
            Predicate<JsonNode> same = sameNumber(live.get(i));
            if (find(wanted, same).isEmpty()
                    && find(applied.at("/spec/ports"), same).isEmpty()) {
                wanted.insert(i, live.get(i).<JsonNode>deepCopy());
            }
        }
        if (!Set.of("NodePort", "LoadBalancer").contains(spec.path("type").asText())) {
            spec.findParents("nodePort").forEach(port -> ((ObjectNode) port).remove("nodePort"));
        }
        if (!spec.path("externalTrafficPolicy").asText().equals("Local")) {
            spec.remove("healthCheckNodePort");
        }
    }

    private static Predicate<JsonNode> sameNumber(JsonNode port) {
        return other -> other.path("port").asInt() == port.path("port").asInt()
                && other.path("protocol")
                        .asText("TCP")
                        .equals(port.path("protocol").asText("TCP"));
    }

    private static Optional<JsonNode> find(JsonNode ports, Predicate<JsonNode> test) {
        return ports.valueStream().filter(test).findFirst();
    }
}
