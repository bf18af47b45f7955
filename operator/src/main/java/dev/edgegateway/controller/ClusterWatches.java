package dev.edgegateway.controller;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.api.v1alpha1.AllowedDomain;
import dev.edgegateway.api.v1alpha1.AllowedDomainStatus;
import dev.edgegateway.model.Credentials;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.view.DomainsView;
import dev.edgegateway.view.IngressView;
import dev.edgegateway.view.NodeView;
import dev.edgegateway.view.Snapshot;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Namespace;
import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.networking.v1.Ingress;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.util.Base64;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/** All that the operator follows besides its gateways. */
final class ClusterWatches implements AutoCloseable {
    record DomainsEntry(DomainsView view, Stored<AllowedDomainStatus> stored) {}

    record IngressEntry(IngressView view, IngressAddresses.Published published) {}

    private final AtomicLong version = new AtomicLong();
    private final String namespace;
    private final Runnable replan;
    private final Runnable statusChanged;
    private final Watch<AllowedDomain, DomainsEntry> allowedDomains;
    private final Watch<Ingress, IngressEntry> ingresses;
    private final Watch<Node, NodeView> nodes;
    private final Watch<Namespace, NamespaceEntry> namespaces;
    private final Watch<ConfigMap, Map<String, String>> configMaps;
    private final Watch<Secret, Credentials> secrets;
    private final GatewayApiWatches gatewayApi;

    private record NamespaceEntry(String uid, Map<String, String> labels) {}

    /**
     * @param replan called when something changed that a plan reads
     * @param statusChanged called when only a status that we write did
     */
    ClusterWatches(KubernetesClient client, String namespace, Runnable replan, Runnable statusChanged) {
        this.namespace = namespace;
        this.replan = replan;
        this.statusChanged = statusChanged;
        allowedDomains = new Watch<>(
                client.resources(AllowedDomain.class).inAnyNamespace(),
                AllowedDomain::new,
                object -> new DomainsEntry(DomainsView.of(object), Stored.of(object, AllowedDomainStatus.NONE)),
                replanIfDiffers(DomainsEntry::view));
        ingresses = new Watch<>(
                client.network().v1().ingresses().inAnyNamespace(),
                Ingress::new,
                ingress -> new IngressEntry(IngressView.of(ingress), IngressAddresses.Published.of(ingress)),
                replanIfDiffers(IngressEntry::view));
        nodes = new Watch<>(client.nodes(), Node::new, NodeView::of, (before, after) -> changed());
        namespaces = new Watch<>(
                client.namespaces(),
                Namespace::new,
                object -> new NamespaceEntry(
                        object.getMetadata().getUid(),
                        Map.copyOf(object.getMetadata().getLabels())),
                (before, after) -> changed());
        configMaps = new Watch<>(
                client.configMaps().inNamespace(namespace),
                ConfigMap::new,
                object -> Map.copyOf(object.getData()),
                (before, after) -> changed());
        secrets = new Watch<>(
                client.secrets().inNamespace(namespace),
                Secret::new,
                ClusterWatches::credentials,
                (before, after) -> replan.run());
        gatewayApi = new GatewayApiWatches(client, this::changed);
    }

    private List<Watch<?, ?>> all() {
        return List.of(allowedDomains, ingresses, nodes, namespaces, configMaps, secrets);
    }

    /** Completes when all have synced. A plan made earlier could lack names that are live. */
    CompletableFuture<Void> start() {
        return CompletableFuture.allOf(all().stream().map(Watch::start).toArray(CompletableFuture<?>[]::new));
    }

    private <V> Watch.Listener<V> replanIfDiffers(Function<V, Object> planned) {
        return (before, after) -> {
            if (before == null || after == null || !planned.apply(before).equals(planned.apply(after))) {
                changed();
            }
            statusChanged.run();
        };
    }

    private void changed() {
        version.incrementAndGet();
        replan.run();
    }

    /** Grows with each change to what {@link #snapshot} gives. */
    long version() {
        return version.get();
    }

    Snapshot snapshot() {
        Map<String, Map<String, String>> labels = new HashMap<>();
        namespaces.byKey().forEach((name, entry) -> labels.put(name, entry.labels()));
        Map<String, Map<String, String>> data = new HashMap<>();
        configMaps.byKey().forEach((key, entries) -> data.put(key.substring(key.indexOf('/') + 1), entries));
        return new Snapshot(
                allowedDomains.views().stream().map(DomainsEntry::view).toList(),
                ingresses.views().stream().map(IngressEntry::view).toList(),
                gatewayApi.gateways(),
                gatewayApi.routes(),
                List.copyOf(nodes.views()),
                labels,
                data);
    }

    GatewayApiWatches gatewayApi() {
        return gatewayApi;
    }

    Collection<DomainsEntry> allowedDomains() {
        return allowedDomains.views();
    }

    Collection<IngressEntry> ingresses() {
        return ingresses.views();
    }

    /** Tells this cluster from any other, and from itself after a rebuild. */
    String clusterId() {
        return namespaces
                .get("kube-system")
                .map(NamespaceEntry::uid)
                .orElseThrow(() -> new IllegalStateException("there is no namespace kube-system"));
    }

    Result<Credentials> credentials(String secret) {
        return secrets.get(namespace + "/" + secret)
                .map(Result::ok)
                .orElseGet(() -> Result.failed(
                        Reason.SECRET_INVALID,
                        "Secret " + secret + " does not exist. Create it in namespace " + namespace
                                + " with ssh-privatekey and known_hosts."));
    }

    private static Credentials credentials(Secret secret) {
        Map<String, String> data = new HashMap<>();
        secret.getData()
                .forEach((key, value) ->
                        data.put(key, new String(Base64.getDecoder().decode(requireNonNullElse(value, "")), UTF_8)));
        return Credentials.of(data);
    }

    @Override
    public void close() {
        gatewayApi.close();
        all().forEach(Watch::close);
    }
}
