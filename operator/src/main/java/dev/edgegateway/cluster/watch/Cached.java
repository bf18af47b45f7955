package dev.edgegateway.cluster.watch;

import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.Stub;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a watch has of one object.
 *
 * @param remains what a plan gets in its place if it did not fit in memory, or null if the view is whole
 */
public record Cached<V>(ObjectRef ref, V view, @Nullable Stub remains) {
    /** Whether the view is cut down, because the object did not fit in memory. */
    public boolean stub() {
        return remains != null;
    }

    /** The view, unless it is cut down. */
    public Optional<V> whole() {
        return stub() ? Optional.empty() : Optional.of(view);
    }
}
