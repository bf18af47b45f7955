package dev.edgegateway.view;

import static dev.edgegateway.view.Kind.Trait.ALWAYS_WATCHED;
import static dev.edgegateway.view.Kind.Trait.CLAIMS_NAMES;
import static dev.edgegateway.view.Kind.Trait.CLUSTER_SCOPED;
import static dev.edgegateway.view.Kind.Trait.IN_DEFAULT_NAMESPACE;
import static dev.edgegateway.view.Kind.Trait.IN_OWN_NAMESPACE;
import static dev.edgegateway.view.Kind.Trait.JUDGES_NAMES;
import static dev.edgegateway.view.Kind.Trait.OPTIONAL;
import static dev.edgegateway.view.Kind.Trait.PLANNED_UNREAD;

import dev.edgegateway.api.v1alpha1.AllowedDomain;
import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.view.Kind.Share;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.Namespace;
import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.networking.v1.Ingress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The table of the kinds that a plan reads. The watches, the commands' listings, the reading of files and the {@link
 * Snapshot} all follow it, so a new kind needs only a row here, and a rule in the chart's RBAC.
 */
public final class Kinds {
    public static final String GATEWAY_API = "gateway.networking.k8s.io";
    private static final List<String> V1 = List.of("v1");
    private static final List<Kind<?>> ROWS = new ArrayList<>();

    public static final Kind<DomainsView> ALLOWED_DOMAIN = row(Kind.of(AllowedDomain.class, DomainsView::of)
            .with(ALWAYS_WATCHED, CLAIMS_NAMES)
            .keptIn(Share.NAMES));

    public static final Kind<IngressView> INGRESS = row(Kind.of(Ingress.class, IngressView::of)
            .with(ALWAYS_WATCHED, CLAIMS_NAMES)
            .keptIn(Share.NAMES));

    public static final Kind<IngressClassView> INGRESS_CLASS =
            row(Kind.of("networking.k8s.io", V1, "IngressClass", IngressClassView::of)
                    .with(CLUSTER_SCOPED, JUDGES_NAMES)
                    .neededIf(spec -> !spec.ingress().allClassNames().isEmpty()));

    /** The Gateway of Gateway API. */
    public static final Kind<ParentView> PARENT =
            row(gatewayApi("Gateway", ParentView::of).with(JUDGES_NAMES));

    public static final Kind<ParentView> LISTENER_SET =
            row(gatewayApi("ListenerSet", ParentView::of).with(JUDGES_NAMES, PLANNED_UNREAD));

    public static final List<Kind<GatewayApiRouteView>> GATEWAY_API_ROUTES = Stream.of(
                    "HTTPRoute", "GRPCRoute", "TLSRoute")
            .map(name -> row(gatewayApi(name, GatewayApiRouteView::of).with(CLAIMS_NAMES)))
            .toList();

    /** Those of Traefik's old group admit nothing. They are read so that their owners learn of that. */
    public static final List<Kind<TraefikView>> TRAEFIK_ROUTES = Stream.of("IngressRoute", "IngressRouteTCP")
            .flatMap(name -> Stream.of(
                    traefik(TraefikView.GROUP, name, TraefikView::of),
                    traefik(TraefikView.OLD_GROUP, name, TraefikView::of).with(PLANNED_UNREAD)))
            .map(kind -> row(kind.with(CLAIMS_NAMES)))
            .toList();

    public static final Kind<MiddlewareView> MIDDLEWARE =
            row(traefik(TraefikView.GROUP, "Middleware", MiddlewareView::of)
                    .with(JUDGES_NAMES, PLANNED_UNREAD)
                    .neededIf(spec -> spec.ingress().enabled() || spec.traefik().enabled() || usesGatewayApi(spec)));

    public static final Kind<MiddlewareView> MIDDLEWARE_TCP =
            row(traefik(TraefikView.GROUP, "MiddlewareTCP", MiddlewareView::of).with(JUDGES_NAMES, PLANNED_UNREAD));

    public static final Kind<NamedValues> NAMESPACE = row(Kind.of(Namespace.class, NamedValues::labelsOf)
            .with(CLUSTER_SCOPED, ALWAYS_WATCHED, JUDGES_NAMES)
            .keptIn(Share.SETTINGS)
            .neededIf(spec -> usesGatewayApi(spec)
                    || !spec.tenants().isEmpty()
                    || spec.services().namespaceSelector() != null));

    public static final Kind<NodeView> NODE =
            row(Kind.of(Node.class, NodeView::of).with(CLUSTER_SCOPED, ALWAYS_WATCHED));

    public static final Kind<ServiceView> SERVICE = row(Kind.of("", V1, "Service", ServiceView::of)
            .keptIn(Share.SERVICES)
            .neededIf(spec -> spec.workers().service() != null
                    || !spec.ingress().classes().isEmpty()
                    || usesGatewayApi(spec)
                    || !spec.services().ports().isEmpty()));

    public static final Kind<ApiServersView> API_SERVERS =
            row(Kind.of("discovery.k8s.io", V1, "EndpointSlice", ApiServersView::of)
                    .with(IN_DEFAULT_NAMESPACE)
                    .neededIf((spec, cluster) -> NodeView.leaveControlPlanesUnknown(spec, cluster.all(NODE).stream())));

    public static final Kind<NamedValues> CONFIG_MAP = row(Kind.of(ConfigMap.class, NamedValues::dataOf)
            .with(IN_OWN_NAMESPACE, ALWAYS_WATCHED)
            .keptIn(Share.SETTINGS));

    /** The rows of the table, in the order in which they are written. */
    public static final List<Kind<?>> PLANNED = Collections.unmodifiableList(ROWS);

    /** A gateway is what a plan is made for, and so is in no snapshot. */
    public static final Kind<EdgeGateway> EDGE_GATEWAY =
            Kind.of(EdgeGateway.class, gateway -> gateway).with(CLUSTER_SCOPED, ALWAYS_WATCHED);

    /** Secrets go to the hosts' workers, and are in no snapshot. */
    public static final Kind<Secret> SECRET = Kind.of(Secret.class, secret -> secret)
            .with(IN_OWN_NAMESPACE, ALWAYS_WATCHED)
            .keptIn(Share.SETTINGS);

    /** Pods come and go too often for a plan to depend on them, so the slices of Services are in no snapshot. */
    public static final Kind<PodsView> PODS =
            Kind.of("discovery.k8s.io", V1, "EndpointSlice", PodsView::of).keptIn(Share.PODS);

    private Kinds() {}

    private static <V> Kind<V> row(Kind<V> kind) {
        ROWS.add(kind);
        return kind;
    }

    private static <V> Kind<V> gatewayApi(String name, Function<GenericKubernetesResource, V> view) {
        return Kind.of(GATEWAY_API, List.of("v1", "v1beta1", "v1alpha3", "v1alpha2"), name, view)
                .with(OPTIONAL)
                .keptIn(Share.NAMES)
                .neededIf(Kinds::usesGatewayApi);
    }

    private static <V> Kind<V> traefik(String group, String name, Function<GenericKubernetesResource, V> view) {
        return Kind.of(group, List.of(TraefikView.VERSION), name, view)
                .with(OPTIONAL)
                .keptIn(Share.NAMES)
                .neededIf(spec -> spec.traefik().enabled());
    }

    private static boolean usesGatewayApi(EdgeGatewaySpec spec) {
        return !spec.gatewayApi().gateways().isEmpty();
    }
}
