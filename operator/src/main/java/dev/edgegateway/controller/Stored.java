package dev.edgegateway.controller;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.view.ObjectRef;
import io.fabric8.kubernetes.client.CustomResource;

/** An object's status as the API server had it at one resource version. */
record Stored<S>(ObjectRef ref, String resourceVersion, S status) {
    static <S> Stored<S> of(CustomResource<?, S> object, S none) {
        return new Stored<>(
                ObjectRef.of(object),
                object.getMetadata().getResourceVersion(),
                requireNonNullElse(object.getStatus(), none));
    }

    /** Resource versions of one kind are decimal numbers that only grow. */
    boolean isOlderThan(Stored<S> other) {
        int byLength = Integer.compare(resourceVersion.length(), other.resourceVersion.length());
        return (byLength != 0 ? byLength : resourceVersion.compareTo(other.resourceVersion)) < 0;
    }
}
