package dev.edgegateway.manifest;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.view.GatewayApiKind;
import dev.edgegateway.view.TraefikView;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lists what a command needs of a cluster, and no more, so that an account with few rights can run it. */
public final class LiveCluster {
    private static final String OURS = Keys.GROUP + "/" + Keys.VERSION;
    private static final String NETWORKING = "networking.k8s.io/v1";

    private final Listing cluster;
    private final Inventory inventory = new Inventory();

    /** The one namespace to read, in which a kind that is forbidden is passed over. Null for all. */
    private final @Nullable String namespace;

    private LiveCluster(Listing cluster, @Nullable String namespace) {
        this.cluster = cluster;
        this.namespace = namespace;
    }

    /** What decides the gateways' names. It holds no Nodes and no ConfigMaps. */
    public static Inventory read(Listing cluster) throws BadInput {
        LiveCluster live = new LiveCluster(cluster, null);
        live.listNames(live.listGateways());
        return live.inventory;
    }

    /** As {@link #read}, and the Services too if a gateway serves any and the account may list them. */
    public static Inventory readWithServices(Listing cluster) throws BadInput {
        LiveCluster live = new LiveCluster(cluster, null);
        List<EdgeGatewaySpec> specs = live.listGateways();
        live.listNames(specs);
        if (specs.stream().anyMatch(spec -> !spec.services().ports().isEmpty())) {
            live.addIfAllowed("v1", "Service", "services", null);
        }
        return live.inventory;
    }

    /**
     * What decides the configs too, of the cluster's gateways and of those in the files.
     *
     * @param operatorNamespace where templates are, or null to look everywhere
     */
    public static Inventory readWhole(Listing cluster, Inventory files, @Nullable String operatorNamespace)
            throws BadInput {
        LiveCluster live = new LiveCluster(cluster, null);
        List<EdgeGatewaySpec> specs = Stream.concat(
                        live.listGateways().stream(), files.gateways().stream().map(EdgeGateway::getSpec))
                .toList();
        live.listNames(specs);
        live.add("v1", "Node", cluster.list("v1", "nodes", null, ""));
        if (specs.stream().anyMatch(spec -> spec.services().namespaceSelector() != null)) {
            live.list("v1", "Namespace", "namespaces");
        }
        if (specs.stream()
                .anyMatch(spec -> spec.workers().service() != null
                        || !spec.services().ports().isEmpty())) {
            live.list("v1", "Service", "services");
        }
        live.addIfAllowed("discovery.k8s.io/v1", "EndpointSlice", "endpointslices", "default");
        for (String name : specs.stream()
                .flatMap(spec -> Stream.ofNullable(spec.template().configMapName()))
                .distinct()
                .toList()) {
            live.add("v1", "ConfigMap", cluster.list("v1", "configmaps", operatorNamespace, "metadata.name=" + name));
        }
        return live.inventory;
    }

    /**
     * Whatever the account may read of one namespace's claims and of the gateways. A gateway is left out if the
     * namespace's labels count for it and cannot be read.
     */
    public static Inventory readWithin(Listing cluster, String namespace) throws BadInput {
        LiveCluster live = new LiveCluster(cluster, namespace);
        live.list(OURS, "AllowedDomain", "alloweddomains");
        live.list(NETWORKING, "Ingress", "ingresses");
        live.addIfAllowed(NETWORKING, "IngressClass", "ingressclasses", null);
        live.listGatewayApi();
        live.listTraefik(false);
        live.addIfAllowed(OURS, "EdgeGateway", "edgegateways", null);
        try {
            live.add(
                    "v1",
                    "Namespace",
                    cluster.get("/api/v1/namespaces/" + namespace, "namespaces", "this cluster")
                            .map(List::of));
        } catch (Forbidden e) {
            live.inventory.removeGateways(spec -> !spec.tenants().isEmpty());
        }
        return live.inventory;
    }

    /** The Services with what judges them. An account that may not read all of that gets one namespace's Services alone. */
    public static Inventory readServices(Listing cluster, String namespace) throws BadInput {
        try {
            LiveCluster live = new LiveCluster(cluster, null);
            live.listGateways();
            live.list("v1", "Service", "services");
            live.list("v1", "Namespace", "namespaces");
            return live.inventory;
        } catch (Forbidden e) {
            LiveCluster own = new LiveCluster(cluster, namespace);
            own.add("v1", "Service", cluster.list("v1", "services", namespace, ""));
            return own.inventory;
        }
    }

    private List<EdgeGatewaySpec> listGateways() throws BadInput {
        if (!list(OURS, "EdgeGateway", "edgegateways") || !list(OURS, "AllowedDomain", "alloweddomains")) {
            throw new BadInput("the cluster at " + cluster.url() + " lacks the CRDs of " + Keys.GROUP);
        }
        return inventory.gateways().stream().map(EdgeGateway::getSpec).toList();
    }

    private void listNames(List<EdgeGatewaySpec> specs) throws BadInput {
        list(NETWORKING, "Ingress", "ingresses");
        boolean gatewayApi =
                specs.stream().anyMatch(spec -> !spec.gatewayApi().gateways().isEmpty());
        if (gatewayApi) {
            listGatewayApi();
        }
        if (specs.stream().anyMatch(spec -> !spec.ingress().classNames().isEmpty())) {
            addIfAllowed(NETWORKING, "IngressClass", "ingressclasses", null);
        }
        listTraefik(specs.stream().anyMatch(spec -> spec.traefik().enabled()));
        if (gatewayApi || specs.stream().anyMatch(spec -> !spec.tenants().isEmpty())) {
            list("v1", "Namespace", "namespaces");
        }
    }

    /** For a gateway that leaves them out, they only help to say why a name is not admitted. */
    private void listTraefik(boolean needed) throws BadInput {
        String apiVersion = TraefikView.GROUP + "/" + TraefikView.VERSION;
        for (String kind : TraefikView.KINDS) {
            if (needed) {
                list(apiVersion, kind, TraefikView.plural(kind));
            } else {
                addIfAllowed(apiVersion, kind, TraefikView.plural(kind), namespace);
            }
        }
    }

    private void listGatewayApi() throws BadInput {
        for (GatewayApiKind kind : GatewayApiKind.values()) {
            Optional<String> apiVersion = cluster.apiVersion(GatewayApiKind.GROUP, kind.plural());
            if (apiVersion.isPresent()) {
                list(apiVersion.get(), kind.kind(), kind.plural());
            }
        }
    }

    /** Gives whether the cluster serves the kind. */
    private boolean list(String apiVersion, String kind, String plural) throws BadInput {
        return namespace == null
                ? add(apiVersion, kind, cluster.list(apiVersion, plural, null, ""))
                : addIfAllowed(apiVersion, kind, plural, namespace);
    }

    private boolean addIfAllowed(String apiVersion, String kind, String plural, @Nullable String within)
            throws BadInput {
        try {
            return add(apiVersion, kind, cluster.list(apiVersion, plural, within, ""));
        } catch (Forbidden e) {
            return false;
        }
    }

    private boolean add(String apiVersion, String kind, Optional<List<Element>> items) throws BadInput {
        for (Element item : items.orElse(List.of())) {
            inventory.add(apiVersion, kind, item);
        }
        return items.isPresent();
    }
}
