package dev.edgegateway.controller;

import static dev.edgegateway.view.GatewayApiKind.GROUP;

import dev.edgegateway.view.GatewayApiKind;
import io.fabric8.kubernetes.api.model.APIGroup;
import io.fabric8.kubernetes.api.model.APIResourceList;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.GenericKubernetesResourceList;
import io.fabric8.kubernetes.api.model.GroupVersionForDiscovery;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.AnyNamespaceOperation;
import io.fabric8.kubernetes.client.dsl.Resource;
import io.fabric8.kubernetes.client.dsl.base.ResourceDefinitionContext;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Finds which kinds of Gateway API a cluster serves. Any account may ask, so it takes no right on CRDs. */
final class GatewayApiDiscovery {
    private static final List<String> RELEASED_VERSIONS = List.of("v1", "v1beta1", "v1alpha3", "v1alpha2");

    private final KubernetesClient client;

    GatewayApiDiscovery(KubernetesClient client) {
        this.client = client;
    }

    /** The best version of each kind that is served. It throws rather than give part of the answer. */
    Map<GatewayApiKind, String> versions() {
        Map<GatewayApiKind, String> versions = new EnumMap<>(GatewayApiKind.class);
        APIGroup group = client.getApiGroup(GROUP);
        // The API server lists the most stable version first.
        for (GroupVersionForDiscovery version :
                group == null ? List.<GroupVersionForDiscovery>of() : group.getVersions()) {
            APIResourceList served = client.getApiResources(version.getGroupVersion());
            if (served == null) {
                throw new KubernetesClientException(
                        "the API server lists " + version.getGroupVersion() + " but does not describe it");
            }
            for (GatewayApiKind kind : GatewayApiKind.values()) {
                if (served.getResources().stream().anyMatch(one -> kind.plural().equals(one.getName()))) {
                    versions.putIfAbsent(kind, version.getVersion());
                }
            }
            if (versions.size() == GatewayApiKind.values().length) {
                break;
            }
        }
        return versions;
    }

    /** The objects of a kind, in all namespaces. */
    AnyNamespaceOperation<GenericKubernetesResource, GenericKubernetesResourceList, Resource<GenericKubernetesResource>>
            objects(GatewayApiKind kind, String version) {
        return client.genericKubernetesResources(new ResourceDefinitionContext.Builder()
                        .withGroup(GROUP)
                        .withVersion(version)
                        .withKind(kind.kind())
                        .withPlural(kind.plural())
                        .withNamespaced(true)
                        .build())
                .inAnyNamespace();
    }

    /** Whether the kind has this version. Unlike discovery, this takes the right to list it. */
    boolean answers(GatewayApiKind kind, String version) {
        return client.raw("/apis/" + GROUP + "/" + version + "/" + kind.plural() + "?limit=1") != null;
    }

    /** Throws if the kind answers after all: discovery is filled in the background, and can lag behind the CRDs. */
    void confirmAbsent(GatewayApiKind kind) {
        if (RELEASED_VERSIONS.stream().anyMatch(version -> answers(kind, version))) {
            throw new KubernetesClientException(
                    "the API server serves " + kind.plural() + " but does not list them yet");
        }
    }
}
