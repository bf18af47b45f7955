package dev.edgegateway.cluster.watch;

import dev.edgegateway.view.ObjectRef;
import java.util.Optional;

/**
 * What a watch has of one object.
 *
 * @param stub whether the view is cut down, because the object did not fit in memory
 */
public record Cached<V>(ObjectRef ref, V view, boolean stub) {

    /** The view, unless it is cut down. */
    public Optional<V> whole() {
        return stub ? Optional.empty() : Optional.of(view);
    }
}
