package dev.edgegateway.lab;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/** Manifests as plain trees, so that tests see the API as a user does and not through our Java types. */
public final class Yaml {
    private static final YAMLMapper MAPPER = new YAMLMapper();

    private Yaml() {}

    public static ObjectNode parse(String yaml) {
        return documents(yaml).get(0);
    }

    public static List<ObjectNode> documents(String yaml) {
        try (MappingIterator<JsonNode> documents = MAPPER.readValues(MAPPER.createParser(yaml), JsonNode.class)) {
            return documents.readAll().stream()
                    .filter(document -> !document.isNull()
                            && !(document.isTextual() && document.asText().isEmpty()))
                    .map(ObjectNode.class::cast)
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Any string, list or map on one line, to put inside a manifest. */
    public static String inline(Object value) {
        return tree(value).toString();
    }

    static JsonNode tree(Object value) {
        return MAPPER.valueToTree(value);
    }

    static <T> T convert(JsonNode tree, Class<T> type) {
        return MAPPER.convertValue(tree, type);
    }

    /** Changes the target as a JSON merge patch does: maps merge, null removes, and all else replaces. */
    public static ObjectNode merge(ObjectNode target, ObjectNode patch) {
        for (var field : patch.properties()) {
            if (field.getValue().isNull()) {
                target.remove(field.getKey());
            } else if (field.getValue() instanceof ObjectNode inner
                    && target.get(field.getKey()) instanceof ObjectNode old) {
                merge(old, inner);
            } else {
                target.set(field.getKey(), field.getValue());
            }
        }
        return target;
    }
}
