package dev.edgegateway.manifest;

import static com.fasterxml.jackson.core.json.JsonWriteFeature.COMBINE_UNICODE_SURROGATES_IN_UTF8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.model.BadInput;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
import org.apache.commons.io.output.CountingOutputStream;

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
    /** A number such as 80.0 becomes the whole number 80, as it does in kubectl. */
    static Element scalar(String file, int line, JsonNode value) {
        boolean whole =
                value.isFloatingPointNumber() && Math.abs(value.asDouble()) < 1e15 && value.canConvertToExactIntegral();
        return new Element(
                file, line, whole ? LongNode.valueOf(value.asLong()) : value, Map.of(), List.of(), List.of());
    }

    static Element list(String file, int line, List<Element> items) {
        ArrayNode json = JsonNodeFactory.instance.arrayNode(items.size());
        items.forEach(item -> json.add(item.json));
        return new Element(file, line, json, Map.of(), List.copyOf(items), List.of());
    }

    /** The maps are sized exactly, since a large input has a million small objects. */
    static Element object(String file, int line, List<Map.Entry<String, Element>> entries) {
        Map<String, Element> fields = new LinkedHashMap<>(entries.size() * 4 / 3 + 1);
        ObjectNode json = new ObjectNode(JsonNodeFactory.instance, new LinkedHashMap<>(entries.size() * 4 / 3 + 1));
        List<Map.Entry<String, Element>> repeats = new ArrayList<>();
        for (Map.Entry<String, Element> entry : entries) {
            json.set(entry.getKey(), entry.getValue().json);
            if (fields.put(entry.getKey(), entry.getValue()) != null) {
                repeats.add(entry);
            }
        }
        return new Element(
                file, line, json, fields.size() < 2 ? Map.copyOf(fields) : fields, List.of(), List.copyOf(repeats));
    }

    /** Gives an element with other content, whose faults are reported at this one's places. */
    Element holding(JsonNode other) {
        return new Element(file, line, other, fields, items, repeats);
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

    /** Gives the file and the line, as in {@code gateway.yaml:12}. */
    public String place() {
        return file + ":" + line;
    }

    /** Gives a fault for each key that an object has twice, at any depth. */
    public Stream<String> repeatedKeys() {
        List<Map.Entry<String, Element>> all = new ArrayList<>();
        visit(element -> all.addAll(element.repeats));
        return all.stream()
                .limit(BadInput.MAX_FAULTS)
                .map(entry -> entry.getValue().place() + ": " + entry.getKey() + " is given twice");
    }

    /** Gives the place of a string that it holds, or failing that its own. */
    public UnaryOperator<String> places() {
        Map<String, Element> texts = new HashMap<>();
        visit(element -> {
            if (element.json.isTextual()) {
                texts.putIfAbsent(element.text(), element);
            }
        });
        return text -> texts.getOrDefault(text, this).place();
    }

    /** Gives its length in bytes as compact JSON. */
    long size() {
        CountingOutputStream counter = new CountingOutputStream(OutputStream.nullOutputStream());
        Uncheck.run(() ->
                JsonText.JSON.writer().with(COMBINE_UNICODE_SURROGATES_IN_UTF8).writeValue(counter, json));
        return counter.getByteCount();
    }

    private void visit(Consumer<Element> visitor) {
        visitor.accept(this);
        fields.forEach((key, field) -> field.visit(visitor));
        items.forEach(item -> item.visit(visitor));
    }
}
