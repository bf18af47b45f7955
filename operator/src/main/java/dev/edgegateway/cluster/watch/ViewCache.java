package dev.edgegateway.cluster.watch;

import dev.edgegateway.model.SortedTree;
import dev.edgegateway.view.Kind;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.Snapshot;
import dev.edgegateway.view.Stub;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a watch has of its kind's objects. Any thread may read it. */
final class ViewCache<V, W> {

    interface Listener<W> {
        /**
         * Hears of each change, and must not block. An entry is null where the object did not or does not exist.
         *
         * @param planned whether the change shows in a snapshot
         */
        void changed(@Nullable Cached<W> before, @Nullable Cached<W> after, boolean planned);
    }

    /** The trees change together, so that a snapshot has each object either as a view or as a stub. */
    private record Contents<V, W>(
            SortedTree<String, Cached<W>> entries, SortedTree<String, V> planned, SortedTree<String, Stub> stubs) {}

    private final CacheFormat<V, W> format;
    /** The caches that share a budget change each other's entries, so the budget is the lock of them all. */
    private final MemoryBudget budget;

    private final Listener<W> listener;
    private final Map<String, MemoryBudget.Request> requests = new HashMap<>();
    private final Map<String, ObjectRef> stubsThatFit = new ConcurrentHashMap<>();
    private final BiConsumer<ObjectRef, Boolean> owner = this::fitChanged;
    private volatile Contents<V, W> contents =
            new Contents<>(SortedTree.empty(), SortedTree.empty(), SortedTree.empty());
    private boolean closed;

    ViewCache(CacheFormat<V, W> format, MemoryBudget budget, Listener<W> listener) {
        this.format = format;
        this.budget = budget;
        this.listener = listener;
    }

    static String key(ObjectRef object) {
        return key(object.namespace(), object.name());
    }

    static String key(String namespace, String name) {
        return namespace.isEmpty() ? name : namespace + "/" + name;
    }

    /** The list never changes, and {@link SortedTree#onlyIn} compares it with an earlier one at the cost of what differs. */
    List<Cached<W>> all() {
        return contents.entries().values();
    }

    Optional<Cached<W>> get(String key) {
        return Optional.ofNullable(contents.entries().get(key));
    }

    Snapshot addTo(Snapshot snapshot) {
        Contents<V, W> now = contents;
        Snapshot added = snapshot.with(format.kind(), now.planned().values());
        return now.stubs().size() == 0
                ? added
                : added.withStubs(Stream.concat(snapshot.stubs().stream(), now.stubs().values().stream())
                        .toList());
    }

    /** The stubs for which memory has become free. Each is listed until it is put or removed. */
    List<ObjectRef> stubsThatFit() {
        return List.copyOf(stubsThatFit.values());
    }

    void put(ObjectRef object, W view) {
        String key = key(object);
        Cached<W> whole = new Cached<>(object, view, null);
        synchronized (budget) {
            if (!closed && !whole.equals(contents.entries().get(key))) {
                MemoryBudget.Request request =
                        new MemoryBudget.Request(object, format.size().applyAsLong(view), owner);
                set(key, budget.replace(requests.put(key, request), request) ? whole : stub(whole));
            }
        }
    }

    void remove(String key) {
        synchronized (budget) {
            if (!closed) {
                budget.replace(requests.remove(key), null);
                set(key, null);
            }
        }
    }

    /** An object that could not be read keeps the entry that it has, and is not asked for again. */
    void unreadable(ObjectRef object) {
        stubsThatFit.remove(key(object));
    }

    void keepOnly(Set<String> keys) {
        contents.entries().forEach((key, entry) -> {
            if (!keys.contains(key)) {
                remove(key);
            }
        });
    }

    /** Gives the memory back to the budget. The entries stay, since a plan that is under way must not find them gone. */
    void close() {
        synchronized (budget) {
            closed = true;
            requests.values().forEach(request -> budget.replace(request, null));
            requests.clear();
        }
    }

    private void fitChanged(ObjectRef object, boolean fits) {
        if (fits) {
            stubsThatFit.put(key(object), object);
        } else {
            get(key(object)).ifPresent(entry -> set(key(object), stub(entry)));
        }
    }

    @SuppressWarnings("ReferenceEquality") // An edit that changes nothing gives the same tree.
    private void set(String key, @Nullable Cached<W> after) {
        stubsThatFit.remove(key);
        Contents<V, W> former = contents;
        Cached<W> before = former.entries().get(key);
        if (Objects.equals(before, after)) {
            return;
        }
        Optional<Cached<W>> entry = Optional.ofNullable(after);
        Contents<V, W> next = new Contents<>(
                former.entries().with(key, after),
                former.planned().with(key, entry.flatMap(format.planned()).orElse(null)),
                former.stubs().with(key, entry.flatMap(this::plannedStub).orElse(null)));
        contents = next;
        listener.changed(before, after, next.planned() != former.planned() || next.stubs() != former.stubs());
    }

    private Optional<Stub> plannedStub(Cached<W> entry) {
        return Optional.ofNullable(entry.remains()).filter(stub -> format.kind().share() == Kind.Share.NAMES);
    }

    private Cached<W> stub(Cached<W> entry) {
        Stub remains = entry.remains();
        return new Cached<>(
                entry.ref(),
                format.stub().apply(entry.view()),
                remains != null
                        ? remains
                        : Stub.of(entry.ref(), format.planned().apply(entry).orElse(null)));
    }
}
