package dev.edgegateway.cluster.watch;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.view.ApiServersView;
import dev.edgegateway.view.IngressClassView;
import dev.edgegateway.view.NodeView;
import dev.edgegateway.view.Snapshot;
import dev.edgegateway.view.Stub;
import dev.edgegateway.view.TraefikView;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The watches that run only while some gateway's spec calls for them. A new such kind takes one field and one line. */
final class ExtraWatches implements AutoCloseable {
    private record Kinds<V>(List<Watch<V>> typed) implements OnDemand.Group {
        @Override
        public List<Watch<?>> watches() {
            return List.copyOf(typed);
        }
    }

    private static final String STATUS = "status";

    private final Watch.Means means;
    private final Runnable changed;
    private final OnDemand<Kinds<IngressClassView>> ingressClasses;
    private final OnDemand<Kinds<ApiServersView>> apiServers;
    private final OnDemand<Kinds<WatchedService>> services;
    private final OnDemand<Kinds<TraefikView>> traefik;
    private final Sorter<TraefikView, TraefikView> traefikViews = Sorter.ofViews();

    ExtraWatches(
            Watch.Means means,
            MemoryBudget room,
            MemoryBudget forServices,
            Runnable changed,
            ViewCache.Listener<WatchedService> serviceChanges) {
        this.means = means;
        this.changed = changed;
        ingressClasses = onDemand(
                List.of(Kind.builtIn("IngressClass", "ingressclasses", "networking.k8s.io", IngressClassView::of)));
        apiServers =
                onDemand(List.of(Kind.builtIn("EndpointSlice", "endpointslices", "discovery.k8s.io", ApiServersView::of)
                        .in("default")));
        services = new OnDemand<>(
                () -> new Kinds<>(List.of(new Watch<>(
                        Kind.builtIn("Service", "services", "", WatchedService::of)
                                .within(forServices, WatchedService::size, WatchedService::stub),
                        means,
                        serviceChanges))),
                changed);
        traefik = onDemand(TraefikView.KINDS.stream()
                .map(kind -> Kind.optional(
                                kind,
                                TraefikView.plural(kind),
                                TraefikView.GROUP,
                                List.of(TraefikView.VERSION),
                                TraefikView::of)
                        .within(
                                room,
                                view -> MemoryBudget.sizeOf(view.hosts())
                                        + MemoryBudget.sizeOf(view.entryPoints())
                                        + MemoryBudget.sizeOf(view.labels()),
                                view -> new TraefikView(
                                        view.ref(), Map.of(), List.of(), List.of(), false, false, List.of())))
                .toList());
    }

    private <V> OnDemand<Kinds<V>> onDemand(List<Kind<V>> kinds) {
        return new OnDemand<>(
                () -> new Kinds<>(kinds.stream()
                        .map(kind -> new Watch<>(kind, means, (before, after) -> changed.run()))
                        .toList()),
                changed);
    }

    /**
     * Starts and ends watches to suit the spec, and gives those without which it cannot be planned. An account that was
     * set up for version 0.1.0 may not read the first two kinds, and its gateways are then planned without them.
     */
    List<Watch<?>> neededBy(String gateway, EdgeGatewaySpec spec, Stream<NodeView> nodes) {
        Stream<Watch<?>> dispensable = Stream.concat(
                use(ingressClasses, gateway, !spec.ingress().classNames().isEmpty()),
                use(apiServers, gateway, NodeView.leaveControlPlanesUnknown(spec, nodes)));
        Stream<Watch<?>> essential = Stream.concat(
                use(
                        services,
                        gateway,
                        spec.workers().service() != null
                                || !spec.services().ports().isEmpty()),
                use(traefik, gateway, spec.traefik().enabled()));
        return Stream.concat(dispensable.filter(watch -> !wasAlwaysForbidden(watch.freshness())), essential)
                .toList();
    }

    private static Stream<Watch<?>> use(OnDemand<?> group, String gateway, boolean wanted) {
        if (!wanted) {
            group.release(gateway);
            return Stream.empty();
        }
        return group.use(gateway).watches().stream();
    }

    static boolean wasAlwaysForbidden(Freshness freshness) {
        return !freshness.synced()
                && freshness
                        .outage()
                        .filter(outage -> outage.failure().isForbidden())
                        .isPresent();
    }

    /** Keeps the watch of Services running for the sake of their status, whatever the gateways need, or lets it go. */
    void holdServices(boolean hold) {
        if (hold) {
            services.use(STATUS);
        } else {
            services.release(STATUS);
        }
    }

    Optional<Watch<WatchedService>> services() {
        return services.running().map(kinds -> kinds.typed().get(0));
    }

    void release(String gateway) {
        groups().forEach(group -> group.release(gateway));
    }

    List<Watch<?>> running() {
        return groups().flatMap(group -> group.running().stream())
                .<Watch<?>>flatMap(group -> group.watches().stream())
                .toList();
    }

    /** Adds the objects that would admit names, and for which there is no room, to the stubs. */
    Snapshot.Extras views(List<Stub> stubs) {
        return new Snapshot.Extras(
                kept(ingressClasses).map(Cached::view).toList(),
                kept(services).map(kept -> kept.view().view()).toList(),
                kept(apiServers).map(Cached::view).toList(),
                traefikViews.whole(traefik.running().map(Kinds::typed).orElse(List.of()), stubs));
    }

    private static <V> Stream<Cached<V>> kept(OnDemand<Kinds<V>> group) {
        return group.running().stream().flatMap(kinds -> kinds.typed().stream()).flatMap(watch -> watch.all().stream());
    }

    private Stream<OnDemand<?>> groups() {
        return Stream.of(ingressClasses, apiServers, services, traefik);
    }

    @Override
    public void close() {
        groups().forEach(OnDemand::close);
    }
}
