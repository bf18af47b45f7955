package dev.edgegateway.view;

import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Namespace;
import java.util.Map;

/** A Namespace with its labels, or a ConfigMap with its data. */
public record NamedValues(String name, Map<String, String> values) {

    static NamedValues labelsOf(Namespace namespace) {
        return new NamedValues(
                namespace.getMetadata().getName(),
                Map.copyOf(namespace.getMetadata().getLabels()));
    }

    static NamedValues dataOf(ConfigMap configMap) {
        return new NamedValues(configMap.getMetadata().getName(), Map.copyOf(configMap.getData()));
    }
}
