package dev.edgegateway.view;

import dev.edgegateway.model.SortedTree;
import java.util.List;

/** The objects that may ask for names. A cluster can have very many, and they change far more often than the rest. */
public record Claimants(
        List<DomainsView> allowedDomains,
        List<IngressView> ingresses,
        List<TraefikView> traefik,
        List<GatewayApiRouteView> gatewayApiRoutes,
        List<Stub> stubs) {
    public static final Claimants NONE = new Claimants(List.of(), List.of(), List.of(), List.of(), List.of());

    /** Those that the others lack, or have in another form. For lists from the watches, it costs only what changed. */
    public Claimants without(Claimants others) {
        return new Claimants(
                SortedTree.onlyIn(allowedDomains, others.allowedDomains),
                SortedTree.onlyIn(ingresses, others.ingresses),
                SortedTree.onlyIn(traefik, others.traefik),
                SortedTree.onlyIn(gatewayApiRoutes, others.gatewayApiRoutes),
                SortedTree.onlyIn(stubs, others.stubs));
    }
}
