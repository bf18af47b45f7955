package dev.edgegateway.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A JSON value that knows where it was written.
 *
 * @param line that of its key, if it has one
 * @param repeats the fields whose key had been given before
 */
public record Element(
        String file,
        int line,
        JsonNode json,
        Map<String, Element> fields,
        List<Element> items,
        List<Map.Entry<String, Element>> repeats) {
    static final int MAX_DEPTH = 200;

    /** As to kubectl, 80.0 is the whole number 80. */
    static Element scalar(String file, int line, JsonNode value) {
        boolean whole =
                value.isFloatingPointNumber() && Math.abs(value.asDouble()) < 1e15 && value.canConvertToExactIntegral();
        return new Element(
                file, line, whole ? LongNode.valueOf(value.asLong()) : value, Map.of(), List.of(), List.of());
    }

    static Element list(String file, int line, List<Element> items) {
        ArrayNode json = JsonNodeFactory.instance.arrayNode();
        items.forEach(item -> json.add(item.json));
        return new Element(file, line, json, Map.of(), items, List.of());
    }

    static Element object(String file, int line, List<Map.Entry<String, Element>> entries) {
        Map<String, Element> fields = new LinkedHashMap<>();
        ObjectNode json = JsonNodeFactory.instance.objectNode();
        Stream.Builder<Map.Entry<String, Element>> repeats = Stream.builder();
        for (Map.Entry<String, Element> entry : entries) {
            json.set(entry.getKey(), entry.getValue().json);
            if (fields.put(entry.getKey(), entry.getValue()) != null) {
                repeats.add(entry);
            }
        }
        return new Element(file, line, json, fields, List.of(), repeats.build().toList());
    }

    /** A field that is not there is absent, and stands on this element's line. */
    Element get(String field) {
        Element found = fields.get(field);
        return found != null ? found : scalar(file, line, MissingNode.getInstance());
    }

    /** The API server takes a null for a field that was left out. */
    boolean isAbsent() {
        return json.isMissingNode() || json.isNull();
    }

    String text() {
        return json.isTextual() ? json.asText() : "";
    }

    /** As in {@code gateway.yaml:12}. */
    public String place() {
        return file + ":" + line;
    }

    /** A fault for each key that an object has twice, at any depth. */
    public Stream<String> repeatedKeys() {
        return Stream.concat(
                repeats.stream().map(entry -> entry.getValue().place() + ": " + entry.getKey() + " is given twice"),
                descendants().flatMap(Element::repeatedKeys));
    }

    /** The line of a string that it holds, or failing that its own. */
    public String placeOf(String text) {
        return find(text).findFirst().orElse(this).place();
    }

    private Stream<Element> find(String text) {
        return json.isTextual() && text().equals(text)
                ? Stream.of(this)
                : descendants().flatMap(child -> child.find(text));
    }

    private Stream<Element> descendants() {
        return Stream.concat(fields.values().stream(), items.stream());
    }
}
