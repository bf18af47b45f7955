package dev.edgegateway.cluster.watch;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What to watch, and what to keep of each object.
 *
 * @param group empty for the core group
 * @param versions the one to watch or, of an optional kind, all that have been released
 * @param optional whether a cluster may lack the kind, so that discovery has to find its version
 * @param namespace empty for all
 * @param bound null for a kind that only the cluster's administrators write
 */
record Kind<V>(
        String name,
        String plural,
        String group,
        List<String> versions,
        boolean optional,
        String namespace,
        Function<JsonNode, V> view,
        @Nullable Bound<V> bound) {
    /** Whatever the API server has stored must parse, or one object would end the watch of its kind. */
    static final ObjectMapper JSON = new ObjectMapper(JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(Integer.MAX_VALUE)
                    .maxNameLength(Integer.MAX_VALUE)
                    .maxNumberLength(Integer.MAX_VALUE)
                    .build())
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .build());

    static {
        // This sets the mapper up for the client's model classes.
        new KubernetesSerialization(JSON, false);
    }

    /** @param stub what is left of a view for which there is no room */
    record Bound<V>(MemoryBudget room, ToLongFunction<V> size, UnaryOperator<V> stub) {}

    static <T extends HasMetadata, V> Kind<V> of(Class<T> type, Function<T, V> view) {
        return ofJson(type, json -> view.apply(read(json, type)));
    }

    static <V> Kind<V> ofJson(Class<? extends HasMetadata> type, Function<JsonNode, V> view) {
        return new Kind<>(
                HasMetadata.getKind(type),
                HasMetadata.getPlural(type),
                HasMetadata.getGroup(type),
                List.of(HasMetadata.getVersion(type)),
                false,
                "",
                view,
                null);
    }

    /** A kind in version v1 that every cluster has, read without its model class. */
    static <V> Kind<V> builtIn(String name, String plural, String group, Function<GenericKubernetesResource, V> view) {
        return new Kind<>(
                name,
                plural,
                group,
                List.of("v1"),
                false,
                "",
                json -> view.apply(read(json, GenericKubernetesResource.class)),
                null);
    }

    static <V> Kind<V> optional(
            String name,
            String plural,
            String group,
            List<String> versions,
            Function<GenericKubernetesResource, V> view) {
        return new Kind<>(
                name,
                plural,
                group,
                versions,
                true,
                "",
                json -> view.apply(read(json, GenericKubernetesResource.class)),
                null);
    }

    Kind<V> in(String only) {
        return new Kind<>(name, plural, group, versions, optional, only, view, bound);
    }

    Kind<V> within(MemoryBudget room, ToLongFunction<V> size, UnaryOperator<V> stub) {
        return new Kind<>(name, plural, group, versions, optional, namespace, view, new Bound<>(room, size, stub));
    }

    String apiVersion() {
        return (group.isEmpty() ? "" : group + "/") + versions.get(0);
    }

    static <T> T read(JsonNode json, Class<T> type) {
        try {
            return JSON.treeToValue(json, type);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException(e.getOriginalMessage(), e);
        }
    }
}
