package dev.edgegateway.cluster.watch;

import static dev.edgegateway.view.Kind.Trait.ALWAYS_WATCHED;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.ApiServer;
import dev.edgegateway.cluster.client.FaultLog;
import dev.edgegateway.model.Credentials;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import dev.edgegateway.view.Kind;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.PodsView;
import dev.edgegateway.view.Snapshot;
import java.util.Base64;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The watches of all {@link Kinds}. A kind that is not always watched has a watch only while some gateway needs it, and
 * otherwise costs no thread and no request.
 */
public final class ClusterWatches implements AutoCloseable {

    /** A listener hears from the watches on their threads, and must not block. */
    public interface Listener {
        /** A gateway has been created or changed. */
        void gatewayChanged(WatchedGateway gateway);

        /** When this returns, the gateway must ask for no more watches. */
        void gatewayDeleted(ObjectRef gateway);

        /** Something changed that any gateway's plan may depend on. */
        void viewsChanged();

        /** An object changed whose status we write. */
        void statusChanged();
    }

    /** The key in {@link #needs} of the writer of the Services' status. */
    private static final String SERVICE_STATUS = "status";

    /** The same for the condition that tells of their Pods. */
    private static final String POD_STATUS = "pods";

    private final Listener listener;
    private final Watch.Shared shared;
    private final Map<Kind.Share, MemoryBudget> budgets = new EnumMap<>(Kind.Share.class);
    private final Map<Kind<?>, Watch<?>> watches = new ConcurrentHashMap<>();
    /** The kinds that are watched on demand, by the uid of the gateway that needs them. */
    private final Map<String, List<Kind<?>>> needs = new HashMap<>();

    private final AtomicLong version = new AtomicLong();
    private final Semaphore freshnessChanges = new Semaphore(0);
    private final Watch<WatchedGateway> gateways;
    private final Watch<WatchedDomains> allowedDomains;
    private final Watch<WatchedIngress> ingresses;
    private final Watch<Optional<Credentials>> secrets;
    private volatile @Nullable Watch<WatchedService> services;
    private volatile @Nullable PodIndex pods;
    private boolean closed;

    public ClusterWatches(ApiServer api, String namespace, ThreadMonitor threads, FaultLog faults, Listener listener) {
        this.listener = listener;
        shared = new Watch.Shared(api, namespace, threads, faults, () -> {
            freshnessChanges.release();
            snapshotChanged();
            listener.statusChanged();
        });
        gateways = add(WatchedGateway.FORMAT, (before, after, planned) -> gatewayChanged(before, after));
        secrets = add(
                new CacheFormat<>(
                        Kinds.SECRET,
                        ClusterWatches::credentials,
                        entry -> Optional.empty(),
                        ViewSize::of,
                        whole -> Optional.empty()),
                (before, after, planned) -> listener.viewsChanged());
        allowedDomains = addWithStatus(WatchedDomains.FORMAT);
        ingresses = addWithStatus(WatchedIngress.FORMAT);
        Kinds.PLANNED.stream()
                .filter(kind -> kind.is(ALWAYS_WATCHED) && !watches.containsKey(kind))
                .forEach(this::add);
    }

    private Watch<?> add(Kind<?> kind) {
        if (kind.equals(Kinds.SERVICE)) {
            Watch<WatchedService> watch = addWithStatus(WatchedService.FORMAT);
            services = watch;
            return watch;
        }
        if (kind.equals(Kinds.PODS)) {
            PodIndex index = new PodIndex(this::podsChanged);
            pods = index;
            return add(PodIndex.FORMAT, index);
        }
        return add(CacheFormat.viewsOf(kind), (before, after, planned) -> snapshotChanged());
    }

    private <W> Watch<W> addWithStatus(CacheFormat<?, W> format) {
        return add(format, (before, after, planned) -> {
            if (planned) {
                snapshotChanged();
            }
            listener.statusChanged();
        });
    }

    private <W> Watch<W> add(CacheFormat<?, W> format, ViewCache.Listener<W> changes) {
        Kind.Share share = format.kind().share();
        MemoryBudget own = MemoryBudget.of(share, Runtime.getRuntime().maxMemory());
        // A budget is also its caches' lock, which the kinds without a bound have no reason to share.
        MemoryBudget budget = share == Kind.Share.UNBOUNDED ? own : budgets.computeIfAbsent(share, first -> own);
        Watch<W> watch = new Watch<>(format, budget, shared, changes);
        watches.put(format.kind(), watch);
        return watch;
    }

    private void gatewayChanged(@Nullable Cached<WatchedGateway> before, @Nullable Cached<WatchedGateway> after) {
        if (before != null && (after == null || !after.ref().equals(before.ref()))) {
            listener.gatewayDeleted(before.ref());
            setNeeds(before.ref().uid(), List.of());
        }
        if (after != null) {
            listener.gatewayChanged(after.view());
        }
    }

    private void podsChanged(String service) {
        if (Optional.ofNullable(services)
                .flatMap(watch -> watch.get(service))
                .filter(found -> found.view().view().loadBalancer() != null)
                .isPresent()) {
            listener.viewsChanged();
            listener.statusChanged();
        }
    }

    private void snapshotChanged() {
        version.incrementAndGet();
        listener.viewsChanged();
    }

    /**
     * Returns when the kinds that are always watched have been read. It waits for an API server that is busy, and throws
     * at any other failure that lasts. Failures after the start are retried for ever.
     */
    public void start() throws ApiFailure, InterruptedException {
        List<Watch<?>> first = all();
        first.forEach(Watch::start);
        for (Watch<?> watch : first) {
            for (Freshness now = watch.freshness(); !now.synced(); now = watch.freshness()) {
                if (now.isHopeless()) {
                    throw ApiFailure.because(
                            WatchHealth.cannotWatch(watch.row(), now.outage().orElseThrow()));
                }
                freshnessChanges.acquire();
            }
        }
    }

    /**
     * Starts and ends watches to suit a gateway's spec. A {@link #snapshot} that is taken afterwards has every kind that
     * the result counts as read. The {@link #version} may follow a kind's first sync a moment later.
     */
    public WatchHealth watchFor(ObjectRef gateway, EdgeGatewaySpec spec) {
        Snapshot known = snapshot();
        List<Kind<?>> needed = Kinds.PLANNED.stream()
                .filter(kind -> !kind.is(ALWAYS_WATCHED) && kind.isNeededBy(spec, known))
                .toList();
        setNeeds(gateway.uid(), needed);
        Map<Kind<?>, Freshness> kinds = new LinkedHashMap<>();
        for (Watch<?> watch : all()) {
            if (watch.row().is(ALWAYS_WATCHED) || needed.contains(watch.row())) {
                kinds.put(watch.row(), watch.freshness());
            }
        }
        return WatchHealth.of(kinds);
    }

    /** Keeps the Services watched even if no gateway needs them, for as long as some have a status of ours. */
    public void holdServices(boolean hold) {
        setNeeds(SERVICE_STATUS, hold ? List.of(Kinds.SERVICE) : List.of());
    }

    /** Keeps the EndpointSlices watched, for as long as some Service is a gateway's. */
    public void holdPods(boolean hold) {
        setNeeds(POD_STATUS, hold ? List.of(Kinds.PODS) : List.of());
    }

    /** A watch that starts again is a new one, so that no view outlives the watch that read it. */
    private synchronized void setNeeds(String user, List<Kind<?>> kinds) {
        List<Kind<?>> former = needs.getOrDefault(user, List.of());
        if (closed || kinds.equals(former)) {
            return;
        }
        needs.compute(user, (same, replaced) -> kinds.isEmpty() ? null : kinds);
        kinds.stream()
                .filter(kind -> !watches.containsKey(kind))
                .forEach(kind -> add(kind).start());
        for (Kind<?> kind : former) {
            if (needs.values().stream().noneMatch(others -> others.contains(kind))) {
                Optional.ofNullable(watches.remove(kind)).ifPresent(Watch::close);
                services = kind.equals(Kinds.SERVICE) ? null : services;
                pods = kind.equals(Kinds.PODS) ? null : pods;
                snapshotChanged();
            }
        }
    }

    /** A number that grows with each change to what {@link #snapshot} gives. */
    public long version() {
        return version.get();
    }

    /** A kind that has no watch, or whose first list is not complete, is marked as unread and is never given in part. */
    public Snapshot snapshot() {
        Snapshot snapshot = Snapshot.EMPTY;
        for (Kind<?> kind : Kinds.PLANNED) {
            Watch<?> watch = watches.get(kind);
            snapshot = watch != null && watch.freshness().synced() ? watch.addTo(snapshot) : snapshot.withUnread(kind);
        }
        return snapshot;
    }

    /** The watches that run, in a fixed order. */
    public List<Watch<?>> all() {
        return Stream.concat(Stream.of(Kinds.EDGE_GATEWAY, Kinds.SECRET), Kinds.PLANNED.stream())
                .<Watch<?>>flatMap(kind -> Stream.ofNullable(watches.get(kind)))
                .toList();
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

    /** All Services, or nothing while they have yet to be read. The list is empty if they are not watched. */
    public Optional<List<Cached<WatchedService>>> services() {
        Watch<WatchedService> watch = services;
        if (watch == null) {
            return Optional.of(List.of());
        }
        return watch.freshness().synced() ? Optional.of(watch.all()) : Optional.empty();
    }

    /** The ready Pods of a Service, or nothing while they are not known. */
    public Optional<PodsView> podsOf(String namespace, String service) {
        Watch<?> watch = watches.get(Kinds.PODS);
        return Optional.ofNullable(pods)
                .filter(index -> watch != null
                        && watch.freshness().synced()
                        && watch.freshness().outage().isEmpty())
                .flatMap(index -> index.of(namespace, service));
    }

    /** The operator's own namespace. */
    public String namespace() {
        return shared.namespace();
    }

    /** The credentials in a Secret of the operator's namespace, if it exists and fits in memory. */
    public Optional<Credentials> secret(String name) {
        return secrets.get(ViewCache.key(namespace(), name)).flatMap(Cached::view);
    }

    /** Whether an object of the operator's namespace exists, but does not fit in memory. */
    public boolean isStub(Kind<?> kind, String name) {
        return find(kind, ViewCache.key(namespace(), name)).filter(Cached::stub).isPresent();
    }

    /** An id that tells this cluster from any other, and from itself after a rebuild. */
    public String clusterId() {
        return find(Kinds.NAMESPACE, "kube-system")
                .map(entry -> entry.ref().uid())
                .orElseThrow(() -> new IllegalStateException("there is no namespace kube-system"));
    }

    private Optional<Cached<?>> find(Kind<?> kind, String key) {
        return Optional.<Watch<?>>ofNullable(watches.get(kind)).flatMap(watch -> watch.get(key));
    }

    private static Optional<Credentials> credentials(JsonNode secret) {
        Map<String, String> data = new HashMap<>();
        secret.path("data")
                .forEachEntry((key, value) ->
                        data.put(key, new String(Base64.getDecoder().decode(value.asText("")), UTF_8)));
        return Optional.of(Credentials.of(data));
    }

    @Override
    public synchronized void close() {
        closed = true;
        watches.values().forEach(Watch::close);
    }
}
