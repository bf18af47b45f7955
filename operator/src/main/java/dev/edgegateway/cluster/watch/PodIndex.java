package dev.edgegateway.cluster.watch;

import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.PodsView;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The EndpointSlices of one watch, by the Service that they belong to. Any thread may read it. */
final class PodIndex implements ViewCache.Listener<PodsView> {
    static final CacheFormat<PodsView, PodsView> FORMAT = new CacheFormat<>(
            Kinds.PODS,
            json -> PodsView.of(ApiJson.bind(json, GenericKubernetesResource.class)),
            entry -> Optional.empty(),
            ViewSize::of,
            view -> new PodsView(view.service(), view.anyReady(), Set.of()));

    private final Map<String, List<Cached<PodsView>>> slices = new ConcurrentHashMap<>();
    private final Consumer<String> listener;

    /** @param listener gets the key of each Service whose Pods have changed */
    PodIndex(Consumer<String> listener) {
        this.listener = listener;
    }

    @Override
    public void changed(@Nullable Cached<PodsView> before, @Nullable Cached<PodsView> after, boolean planned) {
        for (String service : Stream.of(before, after)
                .flatMap(Stream::ofNullable)
                .map(PodIndex::keyOf)
                .distinct()
                .toList()) {
            slices.compute(service, (key, former) -> {
                List<Cached<PodsView>> next = Stream.concat(
                                Stream.ofNullable(former).flatMap(List::stream).filter(slice -> !slice.equals(before)),
                                Stream.ofNullable(after)
                                        .filter(slice -> keyOf(slice).equals(key)))
                        .toList();
                return next.isEmpty() ? null : next;
            });
            listener.accept(service);
        }
    }

    private static String keyOf(Cached<PodsView> slice) {
        return ViewCache.key(slice.ref().namespace(), slice.view().service());
    }

    /** The result is empty if one of the Service's slices did not fit in memory. */
    Optional<PodsView> of(String namespace, String service) {
        List<Cached<PodsView>> own = slices.getOrDefault(ViewCache.key(namespace, service), List.of());
        return own.stream().anyMatch(Cached::stub)
                ? Optional.empty()
                : Optional.of(
                        own.stream().map(Cached::view).reduce(new PodsView(service, false, Set.of()), PodsView::and));
    }
}
