package dev.edgegateway.cluster.watch;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.ApiServer;
import dev.edgegateway.cluster.client.Discovery;
import dev.edgegateway.cluster.client.FaultLog;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import dev.edgegateway.runtime.threads.ThreadProgress;
import dev.edgegateway.view.Kind;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.Snapshot;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Follows one kind of object on a thread of its own, and proves that it still does.
 *
 * <p>It asks for watches of one lap each. A lap that the API server ends on time shows that the connection was alive,
 * and the next shows that the account still has its rights. After any other end it lists anew, since the API server may
 * have come back with another history. No view is dropped before such a list is complete.
 */
public final class Watch<V> implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Watch.class);
    private static final Duration LAP = Duration.ofSeconds(15);
    private static final Duration EARLIEST_END = LAP.minusSeconds(1);
    private static final Duration LATEST_END = LAP.plusSeconds(5);
    private static final Duration PATIENCE = Duration.ofSeconds(10);
    /** The first lists are slow in a pod that is short of CPU, and their failure ends the process. */
    private static final Duration FIRST_PATIENCE = Duration.ofSeconds(60);

    private static final Duration FIRST_PAUSE = Duration.ofMillis(100);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(5);
    private static final Duration HANGING = Duration.ofMinutes(5);

    /**
     * What all watches share.
     *
     * @param namespace the operator's own
     * @param freshnessChanged is called when a watch has synced, gone stale or recovered
     */
    record Shared(ApiServer api, String namespace, ThreadMonitor threads, FaultLog faults, Runnable freshnessChanged) {}

    private final Kind<?> kind;
    private final Function<JsonNode, V> read;
    private final Shared shared;
    private final ViewCache<?, V> views;
    private final VersionFinder versions;
    private volatile Freshness freshness = Freshness.begun(System.nanoTime());
    private volatile @Nullable Thread thread;
    private String cursor = "";
    /** How often the watch has broken since a lap ended on time. This paces the lists, even if each succeeds. */
    private int breaks;

    Watch(CacheFormat<?, V> format, MemoryBudget budget, Shared shared, ViewCache.Listener<V> listener) {
        this.shared = shared;
        kind = format.kind();
        read = format.read();
        views = new ViewCache<>(format, budget, listener);
        versions = new VersionFinder(kind, new Discovery(shared.api(), PATIENCE));
    }

    /** The name of its kind, with the group where a kind of another group has that name too. */
    public String kind() {
        return kind.label();
    }

    public List<Cached<V>> all() {
        return views.all();
    }

    /** @param key namespace/name, or the name alone for a cluster-scoped kind */
    public Optional<Cached<V>> get(String key) {
        return views.get(key);
    }

    /** When the views were last known to be current, by {@link System#nanoTime}. Read it before the views. */
    public long provedAt() {
        return freshness.provedAt();
    }

    Kind<?> row() {
        return kind;
    }

    Snapshot addTo(Snapshot snapshot) {
        return views.addTo(snapshot);
    }

    Freshness freshness() {
        return freshness;
    }

    void start() {
        freshness = Freshness.begun(System.nanoTime());
        thread = shared.threads().start("watch " + kind.plural(), this::run);
    }

    private void run(ThreadProgress progress) throws InterruptedException {
        try {
            while (true) {
                progress.busy(HANGING);
                Duration pause = attempt(progress);
                Thread.sleep(pause.toMillis());
            }
        } finally {
            shared.faults().ended(kind.toString());
        }
    }

    /** Follows the kind until something breaks, and gives the pause before the next try. */
    private Duration attempt(ThreadProgress progress) {
        boolean discovering = true;
        Duration askedFor = Duration.ZERO;
        try {
            long began = System.nanoTime();
            Optional<String> apiVersion = versions.find(freshness.synced());
            discovering = false;
            if (apiVersion.isEmpty()) {
                views.keepOnly(Set.of());
                proved(began);
                return LONGEST_PAUSE;
            }
            follow(new KindRequests(shared.api(), apiVersion.get(), kind.plural(), namespace()), progress);
        } catch (IOException e) {
            askedFor = ApiFailure.of(e).retryAfter();
            if (!Thread.currentThread().isInterrupted()) {
                failed(new Freshness.Outage(ApiFailure.of(e), discovering));
            }
        }
        Duration pause = FIRST_PAUSE.multipliedBy(1L << Math.min(breaks++, 10));
        return Collections.max(List.of(askedFor, Collections.min(List.of(pause, LONGEST_PAUSE))));
    }

    private String namespace() {
        return kind.is(Kind.Trait.IN_OWN_NAMESPACE)
                ? shared.namespace()
                : kind.is(Kind.Trait.IN_DEFAULT_NAMESPACE) ? "default" : "";
    }

    private void follow(KindRequests requests, ThreadProgress progress) throws IOException {
        if (!cursor.isEmpty()) {
            requests.probe(PATIENCE);
        }
        long current = System.nanoTime();
        list(requests, progress);
        while (true) {
            progress.busy(HANGING);
            long began = System.nanoTime();
            try (KindRequests.Changes changes = requests.watch(cursor, LAP, LATEST_END)) {
                long accepted = System.nanoTime();
                proved(current);
                completeStubs(requests);
                for (KindRequests.Change change = changes.next(); change != null; change = changes.next()) {
                    apply(requests, change);
                    completeStubs(requests);
                }
                current = System.nanoTime();
                if (current - began < EARLIEST_END.toNanos() || current - accepted > LATEST_END.toNanos()) {
                    return;
                }
            }
            breaks = 0;
        }
    }

    private void list(KindRequests requests, ThreadProgress progress) throws IOException {
        Set<String> listed = new HashSet<>();
        cursor = requests.list(freshness.synced() ? LATEST_END : FIRST_PATIENCE, object -> {
            progress.busy(HANGING);
            listed.add(ViewCache.key(put(requests, object)));
        });
        views.keepOnly(listed);
    }

    private void apply(KindRequests requests, KindRequests.Change change) {
        switch (change.type()) {
            case "ADDED", "MODIFIED" -> put(requests, change.object());
            case "DELETED" -> views.remove(ViewCache.key(ref(requests, change.object())));
            default -> {
                // A bookmark only moves the cursor.
            }
        }
        cursor = change.object().at("/metadata/resourceVersion").asText(cursor);
    }

    /** Reads those stubs again for which memory has become free. */
    private void completeStubs(KindRequests requests) throws IOException {
        for (ObjectRef stub : views.stubsThatFit()) {
            Set<ObjectRef> found = new HashSet<>();
            requests.fetch(stub, PATIENCE, object -> found.add(put(requests, object)));
            if (found.isEmpty()) {
                views.remove(ViewCache.key(stub));
            }
        }
    }

    /** An object that cannot be read keeps the view that it had, and holds up no other. */
    private ObjectRef put(KindRequests requests, JsonNode object) {
        ObjectRef ref = ref(requests, object);
        // The items of a list of a built-in kind do not say what they are.
        if (object instanceof ObjectNode fields) {
            fields.put("apiVersion", ref.apiVersion()).put("kind", ref.kind());
        }
        V view;
        try {
            view = read.apply(object);
        } catch (RuntimeException | StackOverflowError e) {
            LOG.warn(
                    "Cannot read {}, so its change is left out: {}",
                    ref,
                    ApiFailure.of(e).getMessage());
            views.unreadable(ref);
            return ref;
        }
        views.put(ref, view);
        return ref;
    }

    private ObjectRef ref(KindRequests requests, JsonNode object) {
        JsonNode metadata = object.path("metadata");
        return new ObjectRef(
                requests.apiVersion(),
                kind.name(),
                metadata.path("namespace").asText("").intern(),
                metadata.path("name").asText(),
                metadata.path("uid").asText(),
                metadata.path("creationTimestamp").asText());
    }

    private void proved(long at) {
        shared.faults().ended(kind.toString());
        become(freshness.proved(at));
    }

    private void failed(Freshness.Outage cause) {
        LOG.debug("The watch of {} broke: {}", kind.plural(), cause.failure().getMessage());
        Freshness next = freshness.failed(cause, System.nanoTime());
        // The operator's start reports the failure that ends it.
        if (next.outage().isPresent() && !(next.isHopeless() && kind.is(Kind.Trait.ALWAYS_WATCHED))) {
            shared.faults().failed(kind.toString(), "watch " + kind.plural(), cause.failure());
        }
        become(next);
    }

    private void become(Freshness next) {
        Freshness before = freshness;
        freshness = next;
        if (next.isNewsAfter(before)) {
            shared.freshnessChanged().run();
        }
    }

    /** Ends the watch for good. Its views stay as they are. */
    @Override
    public void close() {
        Thread running = thread;
        if (running != null) {
            running.interrupt();
        }
        views.close();
    }
}
