package dev.edgegateway.watch;

import dev.edgegateway.view.ObjectRef;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The views of one kind's objects. Any thread may read them. */
final class Views<V> {
    interface Listener<V> {
        /** Either is null where the object did not or does not exist. They are never equal. It must not block. */
        void changed(@Nullable Kept<V> before, @Nullable Kept<V> after);
    }

    private record Entry<V>(Kept<V> kept, Room.@Nullable Seat seat) {}

    private final Map<String, Entry<V>> entries = new ConcurrentHashMap<>();
    private final Map<String, ObjectRef> recalled = new ConcurrentHashMap<>();
    private final Consumer<Room.Move> mover = this::moved;
    private final Kind.@Nullable Bound<V> bound;
    private final Listener<V> listener;
    /** The watches that share a room change each other's views. */
    private final Object lock;

    private boolean closed;

    Views(Kind.@Nullable Bound<V> bound, Listener<V> listener) {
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

    List<Kept<V>> all() {
        return entries.values().stream().map(Entry::kept).toList();
    }

    Optional<Kept<V>> get(String key) {
        return Optional.ofNullable(entries.get(key)).map(Entry::kept);
    }

    /** The stubs for which there is room now. Each stays here until it is put or removed. */
    List<ObjectRef> recalled() {
        return List.copyOf(recalled.values());
    }

    void put(ObjectRef object, V view) {
        String key = key(object);
        Kept<V> whole = new Kept<>(object, view, false);
        synchronized (lock) {
            Entry<V> before = entries.get(key);
            if (closed || (before != null && before.kept().equals(whole))) {
                return;
            }
            if (bound == null) {
                set(key, new Entry<>(whole, null));
                return;
            }
            Room.Seat seat = new Room.Seat(object, bound.size().applyAsLong(view), mover);
            boolean seated = bound.room().exchange(before == null ? null : before.seat(), seat);
            set(key, new Entry<>(seated ? whole : stub(whole, bound), seat));
        }
    }

    void remove(String key) {
        synchronized (lock) {
            Entry<V> before = entries.get(key);
            if (closed || before == null) {
                return;
            }
            if (bound != null) {
                bound.room().exchange(before.seat(), null);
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
                entries.values().forEach(entry -> bound.room().exchange(entry.seat(), null));
            }
            closed = true;
        }
    }

    void keepOnly(Set<String> keys) {
        entries.keySet().stream().filter(key -> !keys.contains(key)).toList().forEach(this::remove);
    }

    private void moved(Room.Move move) {
        String key = key(move.object());
        Entry<V> entry = entries.get(key);
        if (move.seated()) {
            recalled.put(key, move.object());
        } else if (entry != null && bound != null) {
            set(key, new Entry<>(stub(entry.kept(), bound), entry.seat()));
        }
    }

    private void set(String key, @Nullable Entry<V> entry) {
        recalled.remove(key);
        Entry<V> former = entry == null ? entries.remove(key) : entries.put(key, entry);
        Kept<V> before = former == null ? null : former.kept();
        Kept<V> after = entry == null ? null : entry.kept();
        if (!Objects.equals(before, after)) {
            listener.changed(before, after);
        }
    }

    private static <V> Kept<V> stub(Kept<V> kept, Kind.Bound<V> bound) {
        return new Kept<>(kept.ref(), bound.stub().apply(kept.view()), true);
    }
}
