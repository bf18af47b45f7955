package dev.edgegateway.cluster.watch;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.ApiServer;
import dev.edgegateway.cluster.client.Discovery;
import dev.edgegateway.cluster.client.FaultLog;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import dev.edgegateway.runtime.threads.ThreadProgress;
import dev.edgegateway.view.ObjectRef;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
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

    /** @param news called when a watch has synced, gone stale or recovered */
    record Means(ApiServer api, ThreadMonitor threads, FaultLog faults, Runnable news) {}

    private final Kind<V> kind;
    private final Means means;
    private final ViewCache<V> views;
    private final VersionFinder locator;
    private volatile Freshness freshness = Freshness.begun(System.nanoTime());
    private volatile @Nullable Thread thread;
    private String cursor = "";
    /** Since the last lap that ended on time. It paces the lists, even if each of them succeeds. */
    private int breaks;

    Watch(Kind<V> kind, Means means, ViewCache.Listener<V> listener) {
        this.kind = kind;
        this.means = means;
        views = new ViewCache<>(kind.bound(), listener);
        locator = new VersionFinder(kind, new Discovery(means.api(), PATIENCE));
    }

    public String kind() {
        return kind.name();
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

    String plural() {
        return kind.plural();
    }

    Freshness freshness() {
        return freshness;
    }

    void start() {
        freshness = Freshness.begun(System.nanoTime());
        thread = means.threads().start("watch " + kind.plural(), this::run);
    }

    private void run(ThreadProgress progress) throws InterruptedException {
        try {
            while (true) {
                progress.busy(HANGING);
                Duration pause = attempt(progress);
                Thread.sleep(pause.toMillis());
            }
        } finally {
            means.faults().ended(kind.name());
        }
    }

    /** Follows the kind until something breaks, and gives the pause before the next try. */
    private Duration attempt(ThreadProgress progress) {
        boolean discovering = true;
        try {
            long began = System.nanoTime();
            Optional<String> apiVersion = locator.locate(freshness.synced());
            discovering = false;
            if (apiVersion.isEmpty()) {
                views.keepOnly(Set.of());
                proved(began);
                return LONGEST_PAUSE;
            }
            follow(new KindRequests(means.api(), apiVersion.get(), kind.plural(), kind.namespace()), progress);
        } catch (IOException e) {
            if (!Thread.currentThread().isInterrupted()) {
                failed(new Freshness.Outage(ApiFailure.of(e), discovering));
            }
        }
        Duration pause = FIRST_PAUSE.multipliedBy(1L << Math.min(breaks++, 10));
        return pause.compareTo(LONGEST_PAUSE) < 0 ? pause : LONGEST_PAUSE;
    }

    private void follow(KindRequests feed, ThreadProgress progress) throws IOException {
        if (!cursor.isEmpty()) {
            feed.probe(PATIENCE);
        }
        long current = System.nanoTime();
        list(feed, progress);
        while (true) {
            progress.busy(HANGING);
            long began = System.nanoTime();
            try (KindRequests.Changes changes = feed.watch(cursor, LAP, LATEST_END)) {
                long accepted = System.nanoTime();
                proved(current);
                recall(feed);
                for (KindRequests.Change change = changes.next(); change != null; change = changes.next()) {
                    apply(feed, change);
                    recall(feed);
                }
                current = System.nanoTime();
                if (current - began < EARLIEST_END.toNanos() || current - accepted > LATEST_END.toNanos()) {
                    return;
                }
            }
            breaks = 0;
        }
    }

    private void list(KindRequests feed, ThreadProgress progress) throws IOException {
        Set<String> listed = new HashSet<>();
        cursor = feed.list(freshness.synced() ? LATEST_END : FIRST_PATIENCE, object -> {
            progress.busy(HANGING);
            listed.add(ViewCache.key(put(feed, object)));
        });
        views.keepOnly(listed);
    }

    private void apply(KindRequests feed, KindRequests.Change change) {
        switch (change.type()) {
            case "ADDED", "MODIFIED" -> put(feed, change.object());
            case "DELETED" -> views.remove(ViewCache.key(ref(feed, change.object())));
            default -> {
                // A bookmark only moves the cursor.
            }
        }
        cursor = change.object().at("/metadata/resourceVersion").asText(cursor);
    }

    /** Reads the stubs again for which there is room by now. */
    private void recall(KindRequests feed) throws IOException {
        for (ObjectRef stub : views.recalled()) {
            Set<ObjectRef> found = new HashSet<>();
            feed.fetch(stub, PATIENCE, object -> found.add(put(feed, object)));
            if (found.isEmpty()) {
                views.remove(ViewCache.key(stub));
            }
        }
    }

    /** An object that cannot be read keeps the view that it had, and holds up no other. */
    private ObjectRef put(KindRequests feed, JsonNode object) {
        ObjectRef ref = ref(feed, object);
        // The items of a list of a built-in kind do not say what they are.
        if (object instanceof ObjectNode fields) {
            fields.put("apiVersion", ref.apiVersion()).put("kind", ref.kind());
        }
        V view;
        try {
            view = kind.view().apply(object);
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

    private ObjectRef ref(KindRequests feed, JsonNode object) {
        JsonNode metadata = object.path("metadata");
        return new ObjectRef(
                feed.apiVersion(),
                kind.name(),
                metadata.path("namespace").asText("").intern(),
                metadata.path("name").asText(),
                metadata.path("uid").asText(),
                metadata.path("creationTimestamp").asText());
    }

    private void proved(long at) {
        means.faults().ended(kind.name());
        become(freshness.proved(at));
    }

    private void failed(Freshness.Outage cause) {
        LOG.debug("The watch of {} broke: {}", kind.plural(), cause.failure().getMessage());
        Freshness next = freshness.failed(cause, System.nanoTime());
        // Whoever starts the operator reports a first list that fails.
        if (next.outage().isPresent() && (next.synced() || kind.optional())) {
            means.faults().failed(kind.name(), "watch " + kind.plural(), cause.failure());
        }
        become(next);
    }

    private void become(Freshness next) {
        Freshness before = freshness;
        freshness = next;
        if (next.isNewsAfter(before)) {
            means.news().run();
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
