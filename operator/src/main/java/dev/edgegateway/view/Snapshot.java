package dev.edgegateway.view;

import java.util.List;
import java.util.Map;

/**
 * Everything besides the gateway itself that its plan depends on.
 *
 * @param parents the Gateways of Gateway API
 * @param namespaces the labels of each, by name
 * @param configMaps the data of each in the operator's namespace, by name
 * @param stubs the objects that are missing from the other lists, for want of room
 */
public record Snapshot(
        List<DomainsView> allowedDomains,
        List<IngressView> ingresses,
        List<ParentView> parents,
        List<GatewayApiRouteView> gatewayApiRoutes,
        List<NodeView> nodes,
        Map<String, Map<String, String>> namespaces,
        Map<String, Map<String, String>> configMaps,
        Extras extras,
        List<Stub> stubs) {

    /** The kinds that are read only for a gateway whose spec calls for them. */
    public record Extras(
            List<IngressClassView> ingressClasses,
            List<ServiceView> services,
            List<ApiServersView> apiServers,
            List<TraefikView> traefik) {
        public static final Extras NONE = new Extras(List.of(), List.of(), List.of(), List.of());
    }

    /** One that has every object whole, and no extras. */
    public Snapshot(
            List<DomainsView> allowedDomains,
            List<IngressView> ingresses,
            List<ParentView> parents,
            List<GatewayApiRouteView> gatewayApiRoutes,
            List<NodeView> nodes,
            Map<String, Map<String, String>> namespaces,
            Map<String, Map<String, String>> configMaps) {
        this(
                allowedDomains,
                ingresses,
                parents,
                gatewayApiRoutes,
                nodes,
                namespaces,
                configMaps,
                Extras.NONE,
                List.of());
    }

    public Claimants claimants() {
        return new Claimants(allowedDomains, ingresses, extras.traefik(), gatewayApiRoutes, stubs);
    }

    public Snapshot withServices(List<ServiceView> others) {
        return new Snapshot(
                allowedDomains,
                ingresses,
                parents,
                gatewayApiRoutes,
                nodes,
                namespaces,
                configMaps,
                new Extras(extras.ingressClasses(), others, extras.apiServers(), extras.traefik()),
                stubs);
    }

    /** The same cluster with other claimants. */
    public Snapshot with(Claimants others) {
        return new Snapshot(
                others.allowedDomains(),
                others.ingresses(),
                parents,
                others.gatewayApiRoutes(),
                nodes,
                namespaces,
                configMaps,
                new Extras(extras.ingressClasses(), extras.services(), extras.apiServers(), others.traefik()),
                others.stubs());
    }
}
