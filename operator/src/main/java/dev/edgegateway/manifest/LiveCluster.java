package dev.edgegateway.manifest;

import static dev.edgegateway.view.Kind.Trait.CLAIMS_NAMES;
import static dev.edgegateway.view.Kind.Trait.CLUSTER_SCOPED;
import static dev.edgegateway.view.Kind.Trait.IN_DEFAULT_NAMESPACE;
import static dev.edgegateway.view.Kind.Trait.OPTIONAL;
import static dev.edgegateway.view.Kind.Trait.PLANNED_UNREAD;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.view.Kind;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.Snapshot;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lists what a command needs of a cluster, and no more, so that an account with few rights can run it. */
public final class LiveCluster {

    private final ClusterReader cluster;
    private final Inventory inventory = new Inventory();

    private LiveCluster(ClusterReader cluster) {
        this.cluster = cluster;
    }

    /** Reads what decides the gateways' names, and the Services too if a gateway uses any and the account may list them. */
    public static Inventory read(ClusterReader cluster) throws BadInput {
        LiveCluster live = new LiveCluster(cluster);
        List<EdgeGatewaySpec> specs = live.listGateways();
        live.listFor(specs, Kind::decidesNames);
        if (specs.stream().anyMatch(spec -> Kinds.SERVICE.isNeededBy(spec, Snapshot.EMPTY))) {
            live.listIfAllowed(Kinds.SERVICE, null);
        }
        return live.inventory;
    }

    /**
     * Reads all that the plans of the cluster's gateways depend on, and those of the gateways in the files.
     *
     * @param operatorNamespace where templates are, or null to look everywhere
     */
    public static Inventory readWhole(ClusterReader cluster, Inventory files, @Nullable String operatorNamespace)
            throws BadInput {
        LiveCluster live = new LiveCluster(cluster);
        List<EdgeGatewaySpec> specs = Stream.concat(
                        live.listGateways().stream(), files.gateways().stream().map(EdgeGateway::getSpec))
                .toList();
        // Whether some kinds are needed depends on the Nodes, so those come first.
        live.list(Kinds.NODE, null, "");
        live.listFor(specs, kind -> !kind.equals(Kinds.NODE) && !kind.equals(Kinds.CONFIG_MAP));
        for (String name : specs.stream()
                .flatMap(spec -> Stream.ofNullable(spec.template().configMapName()))
                .distinct()
                .toList()) {
            live.list(Kinds.CONFIG_MAP, operatorNamespace, "metadata.name=" + name);
        }
        return live.inventory;
    }

    /**
     * Reads whatever the account may read of the gateways and of one namespace's claims. A gateway is left out if the
     * namespace's labels count for it and cannot be read.
     */
    public static Inventory readWithin(ClusterReader cluster, String namespace) throws BadInput {
        LiveCluster live = new LiveCluster(cluster);
        for (Kind<?> kind : Kinds.PLANNED) {
            if (kind.decidesNames() && !kind.equals(Kinds.NAMESPACE)) {
                live.listIfAllowed(kind, kind.is(CLUSTER_SCOPED) ? null : namespace);
            }
        }
        live.listIfAllowed(Kinds.EDGE_GATEWAY, null);
        live.inventory.markUnread(Kinds.SERVICE);
        try {
            Optional<Element> own = cluster.get("/api/v1/namespaces/" + namespace, "namespaces", "this cluster");
            if (own.isPresent()) {
                live.inventory.add("v1", Kinds.NAMESPACE.name(), own.get());
            }
        } catch (Forbidden e) {
            live.inventory.removeGateways(spec -> !spec.tenants().isEmpty());
        }
        return live.inventory;
    }

    /** Reads the Services and what judges them. An account that may not do so gets one namespace's Services alone. */
    public static Inventory readServices(ClusterReader cluster, String namespace) throws BadInput {
        try {
            LiveCluster live = new LiveCluster(cluster);
            live.listGateways();
            live.list(Kinds.SERVICE, null, "");
            live.list(Kinds.NAMESPACE, null, "");
            return live.inventory;
        } catch (Forbidden e) {
            LiveCluster own = new LiveCluster(cluster);
            own.list(Kinds.SERVICE, namespace, "");
            return own.inventory;
        }
    }

    private List<EdgeGatewaySpec> listGateways() throws BadInput {
        if (!list(Kinds.EDGE_GATEWAY, null, "")) {
            throw new BadInput("the cluster at " + cluster.url() + " lacks the CRDs of " + Keys.GROUP);
        }
        return inventory.gateways().stream().map(EdgeGateway::getSpec).toList();
    }

    /** Lists the chosen kinds that a spec needs. Objects that no spec heeds still show why a name is not admitted. */
    private void listFor(List<EdgeGatewaySpec> specs, Predicate<Kind<?>> chosen) throws BadInput {
        Snapshot known = inventory.snapshot(Map.of());
        for (Kind<?> kind : Kinds.PLANNED.stream().filter(chosen).toList()) {
            String namespace = kind.is(IN_DEFAULT_NAMESPACE) ? "default" : null;
            boolean needed = specs.stream().anyMatch(spec -> kind.isNeededBy(spec, known));
            if (needed && !kind.is(PLANNED_UNREAD)) {
                list(kind, namespace, "");
            } else if (needed || kind.is(CLAIMS_NAMES)) {
                listIfAllowed(kind, namespace);
            }
        }
    }

    private void listIfAllowed(Kind<?> kind, @Nullable String namespace) throws BadInput {
        try {
            list(kind, namespace, "");
        } catch (Forbidden e) {
            inventory.markUnread(kind);
        }
    }

    /** Gives whether the cluster serves the kind. */
    private boolean list(Kind<?> kind, @Nullable String namespace, String fieldSelector) throws BadInput {
        Optional<String> apiVersion =
                kind.is(OPTIONAL) ? cluster.apiVersion(kind.group(), kind.plural()) : Optional.of(kind.apiVersion());
        if (apiVersion.isEmpty()) {
            return false;
        }
        Optional<List<Element>> items = cluster.list(apiVersion.get(), kind.plural(), namespace, fieldSelector);
        for (Element item : items.orElse(List.of())) {
            inventory.add(apiVersion.get(), kind.name(), item);
        }
        return items.isPresent();
    }
}
