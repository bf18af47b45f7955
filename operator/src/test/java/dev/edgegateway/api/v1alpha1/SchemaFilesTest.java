package dev.edgegateway.api.v1alpha1;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.Golden;
import dev.edgegateway.lab.Yaml;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Generates the JSON Schemas with which the commands check manifests. ApiServerAgreementIT shows that they match the CRDs. */
class SchemaFilesTest {
    private static final Pattern MATCHES = Pattern.compile("self\\.matches\\(r'([^']*)'\\)");
    private static final String NAME = "^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$";
    private static final String ANY_KIND = """
            type: [object]
            required: [metadata]
            properties:
              metadata:
                type: [object]
                required: [name]
                properties:
                  name: {type: [string], minLength: 1}
                  namespace: {type: [string, "null"]}
                  labels: {type: [object, "null"], additionalProperties: {type: [string, "null"]}}
                  annotations: {type: [object, "null"], additionalProperties: {type: [string, "null"]}}
            """;
    private static final List<String> OTHER_METADATA =
            List.of(("generateName uid resourceVersion generation creationTimestamp"
                            + " deletionTimestamp deletionGracePeriodSeconds finalizers ownerReferences managedFields selfLink")
                    .split(" "));

    @Test
    void theCommittedSchemasAreWhatTheCrdsGenerate() throws IOException {
        Map<String, String> files = new HashMap<>();
        files.put("AnyKind.schema.json", Yaml.parse(ANY_KIND).toPrettyString() + "\n");
        for (String text : CrdGeneration.files().values()) {
            JsonNode crd = Yaml.parse(text).path("spec");
            String kind = crd.at("/names/kind").asText();
            JsonNode spec = crd.at("/versions/0/schema/openAPIV3Schema/properties/spec");
            files.put(
                    kind + ".schema.json",
                    resource(spec, kind.equals("EdgeGateway") ? 63 : 253).toPrettyString() + "\n");
        }
        Golden.assertFolder(Path.of("src/main/resources/dev/edgegateway/manifest"), files);
    }

    private static ObjectNode resource(JsonNode spec, int longestName) {
        ObjectNode root = Yaml.parse(ANY_KIND).put("additionalProperties", false);
        root.withArrayProperty("required").add("spec");
        List.of("apiVersion", "kind", "status").forEach(root.withObjectProperty("properties")::putObject);
        root.withObjectProperty("properties").set("spec", convert(spec, false));
        ObjectNode metadata = root.withObject("/properties/metadata").put("additionalProperties", false);
        OTHER_METADATA.forEach(metadata.withObjectProperty("properties")::putObject);
        addPattern(
                metadata.withObject("/properties/name").put("maxLength", longestName),
                NAME,
                Syntax.OBJECT_NAME.message());
        return root;
    }

    /** @param nullable whether the API server takes a null here for a value that was left out */
    private static ObjectNode convert(JsonNode crd, boolean nullable) {
        ObjectNode schema = JsonNodeFactory.instance.objectNode();
        if (!crd.has("type")) {
            return schema;
        }
        ArrayNode types = schema.putArray("type").add(crd.get("type"));
        if (nullable) {
            types.add("null");
        }
        List<String> required =
                crd.path("required").valueStream().map(JsonNode::asText).toList();
        crd.forEachEntry((keyword, value) -> {
            switch (keyword) {
                case "type",
                        "description",
                        "default",
                        "x-kubernetes-list-type",
                        "x-kubernetes-preserve-unknown-fields" -> {}
                case "required", "maxLength", "minItems", "maxItems", "maxProperties" -> schema.set(keyword, value);
                case "minimum", "maximum" -> schema.put(keyword, value.asLong());
                case "enum" ->
                    schema.putArray(keyword).addAll((ArrayNode) value).addNull();
                case "items" -> schema.set(keyword, convert(value, false));
                case "additionalProperties" -> schema.set(keyword, convert(value, true));
                case "properties" ->
                    value.forEachEntry((name, field) -> schema.put("additionalProperties", false)
                            .withObjectProperty(keyword)
                            .set(name, convert(field, !required.contains(name))));
                case "x-kubernetes-list-map-keys" -> schema.set("x-key", value.get(0));
                case "x-kubernetes-validations" -> value.forEach(rule -> addRule(schema, rule));
                default -> throw new AssertionError("SchemaCheck does not know the keyword " + keyword);
            }
        });
        return schema;
    }

    private static void addRule(ObjectNode schema, JsonNode rule) {
        Matcher pattern = MATCHES.matcher(rule.path("rule").asText());
        if (pattern.matches()) {
            addPattern(schema, pattern.group(1), rule.path("message").asText());
        } else {
            schema.withArrayProperty("x-rules").add(rule.get("message"));
        }
    }

    /** A pattern applies only to a text of a valid length, since a long one overflows the stack of Java's matcher. */
    private static void addPattern(ObjectNode schema, String re2, String message) {
        schema.putObject("if").set("maxLength", schema.required("maxLength"));
        // In RE2, $ and \s match less than they do in Java.
        schema.putObject("then")
                .put("pattern", re2.replace("$", "\\z").replace("\\s", "[ \\t\\n\\f\\r]"))
                .put("x-message", message);
    }
}
