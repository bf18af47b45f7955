package dev.edgegateway.cluster.watch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.api.v1alpha1.AllowedDomain;
import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.ApiServer;
import dev.edgegateway.cluster.client.FaultLog;
import dev.edgegateway.model.Credentials;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import dev.edgegateway.view.DomainsView;
import dev.edgegateway.view.GatewayApiRouteView;
import dev.edgegateway.view.IngressView;
import dev.edgegateway.view.NodeView;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.ParentView;
import dev.edgegateway.view.Snapshot;
import dev.edgegateway.view.Stub;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Namespace;
import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.networking.v1.Ingress;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** All that the operator follows. A new kind takes one statement in the constructor, and one in {@link #snapshot}. */
public final class ClusterWatches implements AutoCloseable {
    /** Hears from the watches, on their threads. It must not block. */
    public interface Listener {
        /** Either is null where the gateway did not or does not exist. */
        void gatewayChanged(@Nullable ObjectRef before, @Nullable ObjectRef after);

        /** Something changed that any gateway's plan or status may depend on. */
        void viewsChanged();

        /** An object changed whose status we write. */
        void statusChanged();
    }

    private final String namespace;
    private final Listener listener;
    private final Watch.Means means;
    private final AtomicLong version = new AtomicLong();
    private final Semaphore news = new Semaphore(0);
    private final List<Watch<?>> required = new ArrayList<>();
    private final Watch<WatchedGateway> gateways;
    private final Watch<WatchedDomains> allowedDomains;
    private final Watch<WatchedIngress> ingresses;
    private final Watch<NodeView> nodes;
    private final Watch<Map<String, String>> namespaces;
    private final Watch<Map<String, String>> configMaps;
    private final Watch<Credentials> secrets;
    private final OnDemand<GatewayApiWatches> gatewayApi;
    private final ExtraWatches extras;
    private final Sorter<WatchedDomains, DomainsView> domainViews =
            new Sorter<>(WatchedDomains::view, one -> one.view().generation());
    private final Sorter<WatchedIngress, IngressView> ingressViews = new Sorter<>(WatchedIngress::view, one -> 0);
    private final Sorter<ParentView, ParentView> parentViews = Sorter.ofViews();
    private final Sorter<GatewayApiRouteView, GatewayApiRouteView> routeViews = Sorter.ofViews();
    private final Digest<NodeView, List<NodeView>> nodeViews =
            new Digest<>(all -> all.stream().map(Cached::view).toList());
    private final Digest<Map<String, String>, Map<String, Map<String, String>>> namespaceLabels =
            new Digest<>(ClusterWatches::byName);

    public ClusterWatches(ApiServer api, String namespace, ThreadMonitor threads, FaultLog faults, Listener listener) {
        this.namespace = namespace;
        this.listener = listener;
        means = new Watch.Means(api, threads, faults, () -> {
            news.release();
            listener.statusChanged();
            listener.viewsChanged();
        });
        // Separate rooms, so that the names of any namespace cannot push out a port, nor either of them a key.
        long heap = Runtime.getRuntime().maxMemory();
        MemoryBudget claims = new MemoryBudget(heap / 8, heap / 12);
        MemoryBudget settings = new MemoryBudget(heap / 24, heap / 24);
        MemoryBudget services = new MemoryBudget(heap / 24, heap / 48);

        gateways = watch(
                Kind.ofJson(EdgeGateway.class, WatchedGateway::of),
                (before, after) -> listener.gatewayChanged(
                        before == null ? null : before.ref(), after == null ? null : after.ref()));
        allowedDomains = watch(
                Kind.of(AllowedDomain.class, WatchedDomains::of)
                        .within(claims, WatchedDomains::size, WatchedDomains::stub),
                replanIfDiffers(WatchedDomains::view));
        ingresses = watch(
                Kind.of(Ingress.class, WatchedIngress::of).within(claims, WatchedIngress::size, WatchedIngress::stub),
                replanIfDiffers(WatchedIngress::view));
        nodes = watch(Kind.ofJson(Node.class, ClusterWatches::nodeView), (before, after) -> changed());
        namespaces = watch(
                Kind.of(
                                Namespace.class,
                                object -> Map.copyOf(object.getMetadata().getLabels()))
                        .within(settings, MemoryBudget::sizeOf, labels -> Map.of()),
                (before, after) -> changed());
        configMaps = watch(
                Kind.of(ConfigMap.class, object -> Map.copyOf(object.getData()))
                        .in(namespace)
                        .within(settings, MemoryBudget::sizeOf, data -> Map.of()),
                (before, after) -> changed());
        secrets = watch(
                Kind.of(Secret.class, ClusterWatches::credentials)
                        .in(namespace)
                        .within(settings, ClusterWatches::size, whole -> Credentials.of(Map.of())),
                (before, after) -> listener.viewsChanged());
        gatewayApi = new OnDemand<>(() -> GatewayApiWatches.of(means, claims, this::changed), this::changed);
        extras = new ExtraWatches(means, claims, services, this::changed, replanIfDiffers(WatchedService::view));
    }

    private <V> Watch<V> watch(Kind<V> kind, ViewCache.Listener<V> changes) {
        Watch<V> watch = new Watch<>(kind, means, changes);
        required.add(watch);
        return watch;
    }

    private <V> ViewCache.Listener<V> replanIfDiffers(Function<V, Object> planned) {
        return (before, after) -> {
            if (before == null
                    || after == null
                    || before.stub() != after.stub()
                    || !planned.apply(before.view()).equals(planned.apply(after.view()))) {
                changed();
            }
            listener.statusChanged();
        };
    }

    private void changed() {
        version.incrementAndGet();
        listener.viewsChanged();
    }

    /** Returns when all have synced, and throws if one cannot. Later failures are retried for ever. */
    public void start() throws ApiFailure, InterruptedException {
        required.forEach(Watch::start);
        for (Watch<?> watch : required) {
            for (Freshness now = watch.freshness(); !now.synced(); now = watch.freshness()) {
                if (now.outage().isPresent()) {
                    throw ApiFailure.because(cannotWatch(watch, now.outage().get()));
                }
                news.acquire();
            }
        }
    }

    /** Also starts the optional watches that the gateway needs. Ask this before {@link #version}. */
    public WatchHealth sightFor(ObjectRef gateway, EdgeGatewaySpec spec) {
        List<Watch<?>> extra = extras.neededBy(gateway.uid(), spec, nodeViews.of(nodes).stream());
        List<Watch<?>> needed = new ArrayList<>(required);
        needed.addAll(extra);
        Optional<GatewayApiWatches> optional = Optional.empty();
        if (spec.gatewayApi().gateways().isEmpty()) {
            gatewayApi.release(gateway.uid());
        } else {
            optional = Optional.of(gatewayApi.use(gateway.uid()));
            needed.addAll(optional.get().watches());
        }
        return new WatchHealth(
                needed.stream().allMatch(watch -> watch.freshness().synced()),
                stale(needed),
                optional.flatMap(GatewayApiWatches::unavailable).or(() -> neverRead(extra)));
    }

    private static Optional<Problem> neverRead(List<Watch<?>> watches) {
        return watches.stream()
                .filter(watch -> !watch.freshness().synced())
                .flatMap(watch -> watch.freshness().outage().map(outage -> cannotWatch(watch, outage)).stream())
                .findFirst()
                .map(why -> new Problem(
                        Reason.WATCH_FAILED,
                        "the operator has not read all that this gateway needs, so it leaves the host as it is. " + why
                                + "."));
    }

    /** The gateway is gone, and needs no optional watch any more. */
    public void release(ObjectRef gateway) {
        extras.release(gateway.uid());
        gatewayApi.release(gateway.uid());
    }

    private static Optional<Problem> stale(List<Watch<?>> watches) {
        List<String> failures = new ArrayList<>();
        for (Watch<?> watch : watches) {
            Freshness now = watch.freshness();
            now.outage().filter(outage -> now.synced()).ifPresent(outage -> failures.add(cannotWatch(watch, outage)));
        }
        return failures.isEmpty()
                ? Optional.empty()
                : Optional.of(new Problem(
                        Reason.WATCH_FAILED,
                        "The operator's view of the cluster is stale. The hosts keep their names, and it keeps trying. "
                                + String.join(". ", failures) + "."));
    }

    private static String cannotWatch(Watch<?> watch, Freshness.Outage outage) {
        return "It cannot watch the kind " + watch.kind() + ": "
                + outage.failure().getMessage();
    }

    /** Grows with each change to what {@link #snapshot} gives. */
    public long version() {
        return version.get();
    }

    public Snapshot snapshot() {
        List<Stub> stubs = new ArrayList<>();
        Optional<GatewayApiWatches> group = gatewayApi.running();
        return new Snapshot(
                domainViews.whole(List.of(allowedDomains), stubs),
                ingressViews.whole(List.of(ingresses), stubs),
                parentViews.whole(group.map(GatewayApiWatches::parents).stream().toList(), stubs),
                routeViews.whole(group.map(GatewayApiWatches::attached).orElse(List.of()), stubs),
                nodeViews.of(nodes),
                namespaceLabels.of(namespaces),
                byName(configMaps.all()),
                extras.views(stubs),
                stubs);
    }

    private static <V> Map<String, V> byName(List<Cached<V>> all) {
        Map<String, V> views = new HashMap<>();
        all.stream()
                .filter(kept -> !kept.stub())
                .forEach(kept -> views.put(kept.ref().name(), kept.view()));
        return views;
    }

    /** Those that run now. */
    public List<Watch<?>> all() {
        List<Watch<?>> all = new ArrayList<>(required);
        all.addAll(extras.running());
        gatewayApi.running().ifPresent(group -> all.addAll(group.watches()));
        return all;
    }

    public Watch<WatchedGateway> gateways() {
        return gateways;
    }

    public Watch<WatchedDomains> allowedDomains() {
        return allowedDomains;
    }

    public Watch<WatchedIngress> ingresses() {
        return ingresses;
    }

    /**
     * All Services, once they have been read. There are none if they are not watched, or if this account may not read them.
     */
    public Optional<List<Cached<WatchedService>>> services() {
        return extras.services()
                .filter(watch -> !ExtraWatches.wasAlwaysForbidden(watch.freshness()))
                .map(watch -> watch.freshness().synced()
                        ? Optional.of(watch.all())
                        : Optional.<List<Cached<WatchedService>>>empty())
                .orElse(Optional.of(List.of()));
    }

    /** Has the Services watched even if no gateway needs them, as long as some have a status of ours. */
    public void holdServices(boolean hold) {
        extras.holdServices(hold);
    }

    /** The operator's own. */
    public String namespace() {
        return namespace;
    }

    public Optional<Cached<Credentials>> secret(String name) {
        return secrets.get(ViewCache.key(namespace, name));
    }

    public Optional<Cached<Map<String, String>>> configMap(String name) {
        return configMaps.get(ViewCache.key(namespace, name));
    }

    /** Tells this cluster from any other, and from itself after a rebuild. */
    public String clusterId() {
        return namespaces
                .get("kube-system")
                .map(kept -> kept.ref().uid())
                .orElseThrow(() -> new IllegalStateException("there is no namespace kube-system"));
    }

    /** Most of a Node is its conditions and images, which change with every heartbeat and which no plan reads. */
    private static NodeView nodeView(JsonNode json) {
        json.withObjectProperty("metadata").remove(List.of("managedFields", "annotations"));
        json.withObjectProperty("status").retain("addresses");
        return NodeView.of(Kind.read(json, Node.class));
    }

    private static Credentials credentials(Secret secret) {
        Map<String, String> data = new HashMap<>();
        secret.getData()
                .forEach((key, value) ->
                        data.put(key, new String(Base64.getDecoder().decode(requireNonNullElse(value, "")), UTF_8)));
        return Credentials.of(data);
    }

    private static long size(Credentials secret) {
        return MemoryBudget.sizeOf(List.of(secret.privateKey(), secret.knownHosts(), secret.passphrase()));
    }

    @Override
    public void close() {
        gatewayApi.close();
        extras.close();
        required.forEach(Watch::close);
    }
}
