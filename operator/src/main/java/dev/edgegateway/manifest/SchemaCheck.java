package dev.edgegateway.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.api.v1alpha1.KeyedBy;
import dev.edgegateway.api.v1alpha1.OneOf;
import dev.edgegateway.api.v1alpha1.Syntax;
import dev.edgegateway.api.v1alpha1.Text;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.Spelling;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** Refuses what the API server would, from the annotations that the CRDs are generated from. */
final class SchemaCheck {
    private static final Pattern NAME =
            Pattern.compile("[a-z0-9]([-a-z0-9]*[a-z0-9])?(\\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*");
    private static final List<String> TOP = List.of("apiVersion", "kind", "metadata", "spec", "status");
    private static final List<String> METADATA = List.of(
            "name",
            "generateName",
            "namespace",
            "labels",
            "annotations",
            "uid",
            "resourceVersion",
            "generation",
            "creationTimestamp",
            "deletionTimestamp",
            "deletionGracePeriodSeconds",
            "finalizers",
            "ownerReferences",
            "managedFields",
            "selfLink");

    private static final int MAX_ANNOTATIONS_KIBIBYTES = 256;
    private static final int LONGEST_SHOWN_PATH = 400;
    private static final Map<Syntax, Pattern> PATTERNS = new ConcurrentHashMap<>();
    /** Each new copy of a component would parse its annotations again. */
    private static final Map<Class<?>, RecordComponent[]> COMPONENTS = new ConcurrentHashMap<>();

    private final List<String> faults = new ArrayList<>();

    private SchemaCheck() {}

    /** The faults of any object in the parts that all kinds share. */
    static List<String> ofAnyKind(Element object) {
        SchemaCheck check = new SchemaCheck();
        check.metadata(object);
        return check.faults;
    }

    /** The faults of one of our resources. Its status is the operator's business. */
    static List<String> of(Element object, Class<?> spec, int maxName) {
        SchemaCheck check = new SchemaCheck();
        check.metadata(object);
        check.onlyFields(object, "", TOP);
        check.onlyFields(object.get("metadata"), "metadata.", METADATA);
        Element name = object.get("metadata").get("name");
        if (!name.text().isEmpty()
                && (name.text().length() > maxName || !NAME.matcher(name.text()).matches())) {
            check.fault(
                    name,
                    "metadata.name",
                    "must be at most " + maxName + " lower-case letters, digits, hyphens and dots");
        }
        if (object.get("spec").isAbsent()) {
            check.fault(object, "spec", "is required");
        } else {
            check.section(object.get("spec"), "spec", spec);
        }
        return check.faults;
    }

    private void metadata(Element object) {
        object.repeatedKeys().forEach(faults::add);
        Element metadata = object.get("metadata");
        if (metadata.get("name").isAbsent()
                || metadata.get("name").json().asText().isEmpty()) {
            fault(metadata, "metadata.name", "is required");
        }
        for (String field : List.of("name", "namespace")) {
            isTextOrAbsent(metadata.get(field), "metadata." + field);
        }
        for (String field : List.of("labels", "annotations")) {
            Element map = metadata.get(field);
            if (!map.isAbsent() && is(map.json().isObject(), map, "metadata." + field, "an object")) {
                map.fields().forEach((key, value) -> isTextOrAbsent(value, "metadata." + field + "." + key));
            }
        }
        Element annotations = metadata.get("annotations");
        long bytes = annotations.fields().entrySet().stream()
                .mapToLong(entry -> Element.utf8Length(entry.getKey())
                        + Element.utf8Length(entry.getValue().text()))
                .sum();
        if (bytes > MAX_ANNOTATIONS_KIBIBYTES << 10) {
            fault(
                    annotations,
                    "metadata.annotations",
                    "is larger than the API server's limit of " + MAX_ANNOTATIONS_KIBIBYTES + " KiB");
        }
    }

    private void section(Element section, String path, Class<?> type) {
        if (!is(section.json().isObject(), section, path, "an object")) {
            return;
        }
        int before = faults.size();
        RecordComponent[] components = COMPONENTS.computeIfAbsent(type, Class::getRecordComponents);
        onlyFields(
                section,
                path + ".",
                Arrays.stream(components).map(RecordComponent::getName).toList());
        for (RecordComponent component : components) {
            Element field = section.get(component.getName());
            String fieldPath = path + "." + component.getName();
            if (!field.isAbsent()) {
                value(field, fieldPath, component.getGenericType(), component);
            } else if (component.getAccessor().isAnnotationPresent(Required.class)) {
                fault(field, fieldPath, "is required");
            }
        }
        if (faults.size() == before) {
            SpecRules.broken(type, section.json()).forEach(message -> fault(section, path + ":", message));
        }
    }

    private void onlyFields(Element object, String prefix, List<String> known) {
        object.fields().forEach((key, value) -> {
            if (!known.contains(key) && hasRoom()) {
                fault(value, prefix + key, "is not a field. " + suggestion(key, known));
            }
        });
    }

    private void value(Element value, String path, Type type, RecordComponent field) {
        JsonNode json = value.json();
        if (type instanceof ParameterizedType generic) {
            Type[] arguments = generic.getActualTypeArguments();
            if (generic.getRawType() == List.class) {
                list(value, path, arguments[0], field);
            } else if (is(json.isObject(), value, path, "an object")) {
                size(value, path, field);
                value.fields().forEach((key, entry) -> {
                    if (!entry.isAbsent()) {
                        value(entry, path + "." + key, arguments[1], field);
                    }
                });
            }
        } else if (type == String.class) {
            text(value, path, field);
        } else if (type == Boolean.class) {
            is(json.isBoolean(), value, path, "true or false");
        } else if (type == Integer.class) {
            number(value, path, field);
        } else if (type instanceof Class<?> section && section.isRecord()) {
            section(value, path, section);
        }
    }

    private void list(Element list, String path, Type itemType, RecordComponent field) {
        if (!is(list.json().isArray(), list, path, "a list")) {
            return;
        }
        size(list, path, field);
        KeyedBy keyedBy = field.getAnnotation(KeyedBy.class);
        Set<String> keys = new HashSet<>();
        for (int i = 0; i < list.items().size() && hasRoom(); i++) {
            Element item = list.items().get(i);
            value(item, path + "[" + i + "]", itemType, field);
            Element key = keyedBy == null ? null : item.get(keyedBy.value());
            if (key != null && !key.isAbsent() && !keys.add(key.json().asText())) {
                fault(key, path, "has the name " + key.json() + " twice");
            }
        }
    }

    private void size(Element collection, String path, RecordComponent field) {
        Size size = field.getAccessor().getAnnotation(Size.class);
        // The API server drops a map's nulls before it counts.
        long count = collection.items().size()
                + collection.fields().values().stream()
                        .filter(entry -> !entry.isAbsent())
                        .count();
        if (size != null && (count < size.min() || count > size.max())) {
            fault(collection, path, "has " + count + " items, and takes " + size.min() + " to " + size.max());
        }
    }

    private void number(Element value, String path, RecordComponent field) {
        Min min = field.getAccessor().getAnnotation(Min.class);
        Max max = field.getAccessor().getAnnotation(Max.class);
        long least = min == null ? Integer.MIN_VALUE : (long) min.value();
        long most = max == null ? Integer.MAX_VALUE : (long) max.value();
        double number = value.json().asDouble();
        if (is(value.json().isNumber() && number == Math.rint(number), value, path, "a whole number")) {
            is(number >= least && number <= most, value, path, "from " + least + " to " + most);
        }
    }

    private void text(Element value, String path, RecordComponent field) {
        if (!isText(value, path)) {
            return;
        }
        String text = value.text();
        OneOf choices = field.getAnnotation(OneOf.class);
        if (choices != null) {
            is(List.of(choices.value()).contains(text), value, path, "one of " + String.join(", ", choices.value()));
        }
        Text shape = field.getAnnotation(Text.class);
        if (shape == null) {
            return;
        }
        Syntax syntax = shape.value();
        if (text.codePointCount(0, text.length()) > syntax.maxLength()) {
            fault(value, path, "is longer than " + syntax.maxLength() + " characters");
        } else if (!syntax.pattern().isEmpty()
                && !PATTERNS.computeIfAbsent(syntax, SchemaCheck::compile)
                        .matcher(text)
                        .find()) {
            fault(value, path, syntax.message() + ", not " + shown(value.json()));
        }
    }

    /** The API server's patterns are RE2, whose $ and \s take less than Java's. RE2/J is too slow for many names. */
    private static Pattern compile(Syntax syntax) {
        return Pattern.compile(syntax.pattern().replace("$", "\\z").replace("\\s", "[ \\t\\n\\f\\r]"));
    }

    private void isTextOrAbsent(Element value, String path) {
        if (!value.isAbsent()) {
            isText(value, path);
        }
    }

    private boolean isText(Element value, String path) {
        boolean bare = value.json().isNumber() || value.json().isBoolean();
        return is(value.json().isTextual(), value, path, bare ? "a string in quotes" : "a string");
    }

    private boolean is(boolean holds, Element value, String path, String expected) {
        if (!holds) {
            fault(value, path, "must be " + expected + ", not " + shown(value.json()));
        }
        return holds;
    }

    private void fault(Element where, String path, String message) {
        if (hasRoom()) {
            String shown = path.length() > LONGEST_SHOWN_PATH ? path.substring(0, LONGEST_SHOWN_PATH) + "..." : path;
            faults.add(where.place() + ": " + shown.replaceAll("\\p{Cc}", "?") + " " + message);
        }
    }

    private boolean hasRoom() {
        return faults.size() < BadInput.MAX_FAULTS;
    }

    private static String shown(JsonNode json) {
        String text = json.isObject() ? "an object" : json.isArray() ? "a list" : json.toString();
        return text.length() > 80 ? text.substring(0, 77) + "..." : text;
    }

    private static String suggestion(String key, Collection<String> known) {
        return Spelling.nearest(key, known, 2)
                .map(field -> "Did you mean " + field + "?")
                .orElse("The fields here are " + String.join(", ", known) + ".");
    }
}
