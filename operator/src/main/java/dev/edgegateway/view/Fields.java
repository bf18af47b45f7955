package dev.edgegateway.view;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.List;
import java.util.function.Function;
import java.util.stream.StreamSupport;

/** Reads an object whose type is not ours. No content makes it throw, as that would stop the watch of its kind. */
final class Fields {
    private static final ObjectMapper JSON = new ObjectMapper();

    private Fields() {}

    static JsonNode of(GenericKubernetesResource object) {
        return JSON.valueToTree(object.getAdditionalProperties());
    }

    static <T> List<T> each(JsonNode array, Function<JsonNode, T> reader) {
        return StreamSupport.stream(array.spliterator(), false).map(reader).toList();
    }
}
