package dev.edgegateway.cluster.watch;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.view.ObjectRef;
import io.fabric8.kubernetes.client.CustomResource;

/**
 * An object's status as the API server had it at one resource version. Versions can only be equal or not: they start
 * again from an earlier number when etcd is restored.
 */
public record StoredStatus<S>(ObjectRef ref, String resourceVersion, S status) {
    static <S> StoredStatus<S> of(CustomResource<?, S> object, S none) {
        return new StoredStatus<>(
                ObjectRef.of(object),
                object.getMetadata().getResourceVersion(),
                requireNonNullElse(object.getStatus(), none));
    }
}
