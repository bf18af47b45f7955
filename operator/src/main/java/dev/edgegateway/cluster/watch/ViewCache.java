package dev.edgegateway.cluster.watch;

import dev.edgegateway.model.SortedTree;
import dev.edgegateway.view.ObjectRef;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The views of one kind's objects. Any thread may read them. */
final class ViewCache<V> {
    interface Listener<V> {
        /** Either is null where the object did not or does not exist. They are never equal. It must not block. */
        void changed(@Nullable Cached<V> before, @Nullable Cached<V> after);
    }

    private volatile SortedTree<String, Cached<V>> entries = SortedTree.empty();
    private final Map<String, MemoryBudget.Seat> seats = new HashMap<>();
    private final Map<String, ObjectRef> recalled = new ConcurrentHashMap<>();
    private final Consumer<MemoryBudget.Move> mover = this::moved;
    private final Kind.@Nullable Bound<V> bound;
    private final Listener<V> listener;
    /** The watches that share a room change each other's views. */
    private final Object lock;

    private boolean closed;

    ViewCache(Kind.@Nullable Bound<V> bound, Listener<V> listener) {
        this.bound = bound;
        this.listener = listener;
        lock = bound == null ? new Object() : bound.room();
    }

    static String key(ObjectRef object) {
        return key(object.namespace(), object.name());
    }

    static String key(String namespace, String name) {
        return namespace.isEmpty() ? name : namespace + "/" + name;
    }

    /** It does not change, and {@link SortedTree#onlyIn} compares it with an earlier one at the cost of what differs. */
    List<Cached<V>> all() {
        return entries.values();
    }

    Optional<Cached<V>> get(String key) {
        return Optional.ofNullable(entries.get(key));
    }

    /** The stubs for which there is room now. Each stays here until it is put or removed. */
    List<ObjectRef> recalled() {
        return List.copyOf(recalled.values());
    }

    void put(ObjectRef object, V view) {
        String key = key(object);
        Cached<V> whole = new Cached<>(object, view, false);
        synchronized (lock) {
            if (closed || whole.equals(entries.get(key))) {
                return;
            }
            if (bound == null) {
                set(key, whole);
                return;
            }
            MemoryBudget.Seat seat = new MemoryBudget.Seat(object, bound.size().applyAsLong(view), mover);
            boolean seated = bound.room().exchange(seats.put(key, seat), seat);
            set(key, seated ? whole : stub(whole, bound));
        }
    }

    void remove(String key) {
        synchronized (lock) {
            if (closed || entries.get(key) == null) {
                return;
            }
            if (bound != null) {
                bound.room().exchange(seats.remove(key), null);
            }
            set(key, null);
        }
    }

    /** It keeps the view that it has, and is not asked for again. */
    void unreadable(ObjectRef object) {
        recalled.remove(key(object));
    }

    /** Gives up the seats, but keeps the views: a plan that is under way must not find them gone. */
    void close() {
        synchronized (lock) {
            if (!closed && bound != null) {
                closed = true;
                seats.values().forEach(seat -> bound.room().exchange(seat, null));
            }
            closed = true;
        }
    }

    void keepOnly(Set<String> keys) {
        entries.forEach((key, kept) -> {
            if (!keys.contains(key)) {
                remove(key);
            }
        });
    }

    private void moved(MemoryBudget.Move move) {
        String key = key(move.object());
        Cached<V> entry = entries.get(key);
        if (move.seated()) {
            recalled.put(key, move.object());
        } else if (entry != null && bound != null) {
            set(key, stub(entry, bound));
        }
    }

    private void set(String key, @Nullable Cached<V> after) {
        recalled.remove(key);
        SortedTree<String, Cached<V>> former = entries;
        Cached<V> before = former.get(key);
        if (!Objects.equals(before, after)) {
            entries = former.with(key, after);
            listener.changed(before, after);
        }
    }

    private static <V> Cached<V> stub(Cached<V> kept, Kind.Bound<V> bound) {
        return new Cached<>(kept.ref(), bound.stub().apply(kept.view()), true);
    }
}
