package dev.edgegateway.cluster.watch;

import static dev.edgegateway.view.GatewayApiKind.GROUP;

import dev.edgegateway.api.v1alpha1.Selector;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.view.GatewayApiKind;
import dev.edgegateway.view.GatewayApiRouteView;
import dev.edgegateway.view.ParentView;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** The watches of Gateway API's kinds, any of which a cluster may lack. */
record GatewayApiWatches(Watch<ParentView> parents, List<Watch<GatewayApiRouteView>> attached)
        implements OnDemand.Group {
    private static final List<String> VERSIONS = List.of("v1", "v1beta1", "v1alpha3", "v1alpha2");

    static GatewayApiWatches of(Watch.Means means, MemoryBudget room, Runnable changed) {
        return new GatewayApiWatches(
                new Watch<>(
                        kind(GatewayApiKind.GATEWAY, ParentView::of)
                                .within(room, GatewayApiWatches::size, view -> new ParentView(view.ref(), List.of())),
                        means,
                        (before, after) -> changed.run()),
                Stream.of(GatewayApiKind.values())
                        .filter(kind -> kind != GatewayApiKind.GATEWAY)
                        .map(kind -> new Watch<>(
                                kind(kind, GatewayApiRouteView::of)
                                        .within(room, GatewayApiWatches::size, GatewayApiWatches::stub),
                                means,
                                (before, after) -> changed.run()))
                        .toList());
    }

    @Override
    public List<Watch<?>> watches() {
        return Stream.<Watch<?>>concat(Stream.of(parents), attached.stream()).toList();
    }

    /** The first failure. */
    Optional<Problem> unavailable() {
        return watches().stream()
                .flatMap(watch -> watch.freshness().outage().map(outage -> problem(watch, outage)).stream())
                .findFirst();
    }

    private static Problem problem(Watch<?> watch, Freshness.Outage outage) {
        String attempt =
                outage.discovering() ? "find out which kinds of Gateway API are installed" : "read " + watch.plural();
        String rights = outage.discovering()
                ? "get /apis/*, as system:discovery does"
                : "list and watch gateways, httproutes, grpcroutes and tlsroutes of " + GROUP + " in all namespaces";
        return new Problem(
                Reason.GATEWAY_API_UNAVAILABLE,
                "the operator cannot " + attempt + ": "
                        + (outage.failure().isForbidden()
                                ? "it is forbidden. Let its account " + rights + "."
                                : outage.failure().getMessage() + ". It will try again."));
    }

    private static <V> Kind<V> kind(GatewayApiKind kind, Function<GenericKubernetesResource, V> view) {
        return Kind.optional(kind.kind(), kind.plural(), GROUP, VERSIONS, view);
    }

    private static long size(GatewayApiRouteView view) {
        return MemoryBudget.sizeOf(view.hostnames())
                + view.parents().stream()
                        .mapToLong(ref -> MemoryBudget.sizeOf(List.of(ref.namespace(), ref.name(), ref.sectionName())))
                        .sum();
    }

    private static GatewayApiRouteView stub(GatewayApiRouteView view) {
        return new GatewayApiRouteView(view.ref(), List.of(), List.of(), List.of(), false, false, false, List.of());
    }

    private static long size(ParentView view) {
        long size = 0;
        for (ParentView.Listener listener : view.listeners()) {
            size += MemoryBudget.sizeOf(List.of(listener.name(), listener.hostname(), listener.from()));
            Selector selector = listener.selector();
            if (selector != null) {
                size += MemoryBudget.sizeOf(selector.matchLabels());
                for (Selector.Requirement one : selector.matchExpressions()) {
                    size += MemoryBudget.sizeOf(List.of(one.key(), one.operator())) + MemoryBudget.sizeOf(one.values());
                }
            }
        }
        return size;
    }
}
