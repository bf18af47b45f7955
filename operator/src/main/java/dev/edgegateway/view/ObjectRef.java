package dev.edgegateway.view;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;

/**
 * Which object something is about.
 *
 * @param namespace empty for a cluster-scoped one
 * @param created its creation timestamp, which sorts as text
 */
public record ObjectRef(String apiVersion, String kind, String namespace, String name, String uid, String created)
        implements Comparable<ObjectRef> {
    public static ObjectRef of(HasMetadata object) {
        ObjectMeta meta = object.getMetadata();
        return new ObjectRef(
                object.getApiVersion().intern(),
                object.getKind().intern(),
                requireNonNullElse(meta.getNamespace(), "").intern(),
                meta.getName(),
                requireNonNullElse(meta.getUid(), ""),
                requireNonNullElse(meta.getCreationTimestamp(), ""));
    }

    /** Its path in the API, for a kind whose plural is this. */
    public String path(String plural) {
        return (apiVersion.contains("/") ? "/apis/" : "/api/") + apiVersion
                + (namespace.isEmpty() ? "" : "/namespaces/" + namespace) + "/" + plural + "/" + name;
    }

    /** By name first, which is the quickest to tell two apart. */
    @Override
    public int compareTo(ObjectRef other) {
        int order = name.compareTo(other.name);
        order = order != 0 ? order : namespace.compareTo(other.namespace);
        order = order != 0 ? order : kind.compareTo(other.kind);
        return order != 0 ? order : uid.compareTo(other.uid);
    }

    @Override
    public String toString() {
        return kind + " " + (namespace.isEmpty() ? "" : namespace + "/") + name;
    }
}
