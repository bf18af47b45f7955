package dev.edgegateway.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.networknt.schema.Error;
import com.networknt.schema.ExecutionContext;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.dialect.Dialect;
import com.networknt.schema.dialect.Dialects;
import com.networknt.schema.keyword.NonValidationKeyword;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.Spelling;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * Refuses the objects that the API server would refuse, and words each fault for the author of the file. The JSON Schemas beside
 * this class are generated from the CRDs, and their keywords that start with x- hold what JSON Schema cannot express.
 */
final class SchemaCheck {
    /** The schema that checks only the metadata. */
    static final String ANY_KIND = "AnyKind";

    private static final int MAX_ANNOTATIONS_KIBIBYTES = 256;
    private static final Map<String, String> TYPES = Map.of(
            "object",
            "an object",
            "array",
            "a list",
            "string",
            "a string",
            "integer",
            "a whole number",
            "boolean",
            "true or false");
    private static final SchemaRegistry REGISTRY = SchemaRegistry.withDialect(Dialect.builder(Dialects.getDraft7())
            .unknownKeywordFactory((keyword, context) -> new NonValidationKeyword(keyword))
            .build());
    private static final Map<String, Schema> SCHEMAS = new ConcurrentHashMap<>();

    /** The first fault of each field, by the field's path. */
    private final Map<String, String> faults = new LinkedHashMap<>();

    private SchemaCheck() {}

    static List<String> faults(Element object, String kind) {
        Schema schema = SCHEMAS.computeIfAbsent(
                kind,
                name -> REGISTRY.getSchema(
                        requireNonNull(SchemaCheck.class.getResourceAsStream(name + ".schema.json"))));
        SchemaCheck check = new SchemaCheck();
        schema.validate(object.json(), (ExecutionContext context) -> context.setErrors(new FirstErrors()))
                .forEach(error -> check.add(error, object, schema.getSchemaNode()));
        if (check.faults.isEmpty()) {
            check.checkRules(object.get("spec"), "spec", schema.getSchemaNode().at("/properties/spec"));
        }
        check.checkSize(object.get("metadata").get("annotations"));
        return Stream.concat(object.repeatedKeys(), check.faults.values().stream())
                .toList();
    }

    private void add(Error error, Element object, JsonNode root) {
        Element value = object;
        String path = "";
        for (int i = 0; i < error.getInstanceLocation().getNameCount(); i++) {
            Object step = error.getInstanceLocation().getElement(i);
            value = step instanceof Integer index ? value.items().get(index) : value.get(step.toString());
            path += step instanceof Integer ? "[" + step + "]" : "." + step;
        }
        if (error.getProperty() != null) {
            value = value.get(error.getProperty());
            path += "." + error.getProperty();
        }
        JsonNode schema = root.at(error.getEvaluationPath().getParent().toString());
        // The API server drops a map's nulls before it counts the entries.
        if (!error.getKeyword().equals("maxProperties")
                || count(value) > schema.path("maxProperties").asLong()) {
            add(value, path.substring(1), words(error, schema, value));
        }
    }

    private static String words(Error error, JsonNode schema, Element value) {
        JsonNode json = value.json();
        String not = ", not " + (json.isObject() ? "an object" : json.isArray() ? "a list" : cut(json.toString(), 77));
        return switch (error.getKeyword()) {
            case "required", "minLength" -> "is required";
            case "additionalProperties" -> "is not a field. " + suggestion(error.getProperty(), schema);
            case "type" -> {
                String type = schema.at("/type/0").asText();
                boolean bare = type.equals("string") && (json.isNumber() || json.isBoolean());
                yield "must be " + TYPES.get(type) + (bare ? " in quotes" : "") + not;
            }
            case "enum" ->
                "must be one of "
                        + schema.path("enum")
                                .valueStream()
                                .filter(JsonNode::isTextual)
                                .map(JsonNode::asText)
                                .collect(joining(", "))
                        + not;
            case "minimum", "maximum" -> "must be from " + schema.get("minimum") + " to " + schema.get("maximum") + not;
            case "maxLength" -> "is longer than " + schema.get("maxLength") + " characters";
            case "pattern" -> schema.path("x-message").asText() + not;
            case "minItems", "maxItems", "maxProperties" ->
                "has " + count(value) + " items, and takes "
                        + schema.path("minItems").asInt() + " to "
                        + schema.get(json.isArray() ? "maxItems" : "maxProperties");
            default -> error.getMessage();
        };
    }

    /** Checks the keys of lists and the rules that span fields. A fault hides the rules of the sections around it. */
    private void checkRules(Element value, String path, JsonNode schema) {
        if (schema.isMissingNode() || !value.json().isContainerNode()) {
            return;
        }
        int before = faults.size();
        value.fields()
                .forEach((key, field) -> checkRules(
                        field, path + "." + key, schema.path("properties").path(key)));
        Set<JsonNode> keys = new HashSet<>();
        for (int i = 0; i < value.items().size(); i++) {
            checkRules(value.items().get(i), path + "[" + i + "]", schema.path("items"));
            Element key = value.items().get(i).get(schema.path("x-key").asText());
            if (!key.isAbsent() && !keys.add(key.json())) {
                add(key, path, "has the name " + key.json() + " twice");
            }
        }
        if (faults.size() == before) {
            schema.path("x-rules")
                    .valueStream()
                    .map(JsonNode::asText)
                    .filter(rule -> SpecRules.isBroken(rule, value.json()))
                    .forEach(rule -> faults.put(path + rule, value.place() + ": " + path + ": " + rule));
        }
    }

    private void checkSize(Element annotations) {
        long bytes = annotations.fields().entrySet().stream()
                .mapToLong(entry -> (entry.getKey() + entry.getValue().text()).getBytes(UTF_8).length)
                .sum();
        if (bytes > MAX_ANNOTATIONS_KIBIBYTES << 10) {
            add(
                    annotations,
                    "metadata.annotations",
                    "is larger than the API server's limit of " + MAX_ANNOTATIONS_KIBIBYTES + " KiB");
        }
    }

    private void add(Element where, String path, String message) {
        faults.putIfAbsent(path, where.place() + ": " + cut(path, 400).replaceAll("\\p{Cc}", "?") + " " + message);
    }

    private static long count(Element collection) {
        return collection.items().size()
                + collection.fields().values().stream()
                        .filter(entry -> !entry.isAbsent())
                        .count();
    }

    private static String cut(String text, int length) {
        return text.length() > length ? text.substring(0, length) + "..." : text;
    }

    private static String suggestion(String key, JsonNode schema) {
        List<String> known = schema.path("properties")
                .propertyStream()
                .map(Map.Entry::getKey)
                .toList();
        return Spelling.nearest(key, known, 2)
                .map(field -> "Did you mean " + field + "?")
                .orElse("The fields here are " + String.join(", ", known) + ".");
    }

    /** Drops the errors that nobody would be shown. One object can have millions, which would fill the heap. */
    private static final class FirstErrors extends ArrayList<Error> {
        private static final long serialVersionUID = 1L;

        @Override
        public boolean add(Error error) {
            return size() < BadInput.MAX_FAULTS && super.add(error);
        }
    }
}
