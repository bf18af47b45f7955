package dev.edgegateway.cluster.watch;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.view.Kind;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;

/**
 * What a watch keeps of each object of a kind. For most kinds that is the view alone. A kind whose status we write also
 * keeps that status.
 *
 * @param planned gives the view that goes into a snapshot, if there is one
 * @param stub gives what is left of an object that does not fit in memory
 * @param <V> the kind's view
 * @param <W> what the watch keeps
 */
record CacheFormat<V, W>(
        Kind<V> kind,
        Function<JsonNode, W> read,
        Function<Cached<W>, Optional<V>> planned,
        ToLongFunction<W> size,
        UnaryOperator<W> stub) {

    /** Keeps the view, and nothing of a stub. */
    static <V> CacheFormat<V, Optional<V>> viewsOf(Kind<V> kind) {
        return new CacheFormat<>(
                kind,
                json -> Optional.of(kind.view(ApiJson.bind(trimmed(json), kind.type()))),
                Cached::view,
                ViewSize::of,
                view -> Optional.empty());
    }

    /** Leaves out what no view reads and what is slow to bind. Most of a Node is its images and its conditions. */
    private static JsonNode trimmed(JsonNode json) {
        json.withObjectProperty("metadata").remove("managedFields");
        if (json.path("kind").asText().equals("Node")) {
            json.withObjectProperty("status").retain("addresses");
        }
        return json;
    }
}
