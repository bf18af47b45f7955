package dev.edgegateway.view;

import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The ready Pods of a Service, as one of its EndpointSlices or all of them together list them.
 *
 * @param service the Service's name, or empty if the slice belongs to none
 * @param nodes the Nodes that those Pods run on. An endpoint outside the cluster has none.
 */
public record PodsView(String service, boolean anyReady, Set<String> nodes) {
    public static PodsView of(GenericKubernetesResource slice) {
        List<String> nodes = Fields.of(slice)
                .path("endpoints")
                .valueStream()
                .filter(endpoint -> endpoint.at("/conditions/ready").asBoolean(true))
                .map(endpoint -> endpoint.path("nodeName").asText(""))
                .toList();
        return new PodsView(
                slice.getMetadata().getLabels().getOrDefault("kubernetes.io/service-name", ""),
                !nodes.isEmpty(),
                nodes.stream()
                        .filter(node -> !node.isEmpty())
                        .map(String::intern)
                        .collect(Collectors.toUnmodifiableSet()));
    }

    public PodsView and(PodsView other) {
        return new PodsView(
                service,
                anyReady || other.anyReady,
                Stream.concat(nodes.stream(), other.nodes.stream()).collect(Collectors.toUnmodifiableSet()));
    }
}
