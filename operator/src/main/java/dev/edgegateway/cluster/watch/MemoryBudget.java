package dev.edgegateway.cluster.watch;

import dev.edgegateway.view.ObjectRef;
import java.util.Collection;
import java.util.Comparator;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A bound on the memory that the views of some kinds take together. The oldest objects that fit are seated, whatever the
 * order of their arrival. Small objects have a section of their own, so that a few huge ones cannot keep them out.
 * Callers hold its monitor.
 */
final class MemoryBudget {
    /** About fifty names. */
    static final long SMALL = 4096;

    static final long PER_OBJECT = 400;

    private static final long PER_STRING = 48;
    private static final Comparator<Seat> OLDEST_FIRST = Comparator.comparing(
            Seat::object,
            Comparator.comparing(ObjectRef::created)
                    .thenComparing(ObjectRef::kind)
                    .thenComparing(ObjectRef::namespace)
                    .thenComparing(ObjectRef::name));

    /** @param owner hears when the coming or going of another object moves this one */
    record Seat(ObjectRef object, long size, Consumer<Move> owner) {}

    record Move(ObjectRef object, boolean seated) {}

    private final Section small;
    private final Section large;

    MemoryBudget(long forSmall, long forLarge) {
        small = new Section(forSmall);
        large = new Section(forLarge);
    }

    /** An estimate of the bytes that these take on the heap. */
    static long sizeOf(Collection<String> texts) {
        long size = 0;
        for (String text : texts) {
            size += PER_STRING + text.length();
        }
        return size;
    }

    static long sizeOf(Map<String, String> texts) {
        return sizeOf(texts.keySet()) + sizeOf(texts.values());
    }

    /** Replaces an object's seat, and gives whether the object is seated now. Null stands for none. */
    boolean exchange(@Nullable Seat before, @Nullable Seat after) {
        if (before != null) {
            sectionOf(before).remove(before);
        }
        if (after != null) {
            sectionOf(after).add(after);
        }
        small.settle(after);
        large.settle(after);
        return after != null && sectionOf(after).seated.contains(after);
    }

    private Section sectionOf(Seat seat) {
        return seat.size() <= SMALL ? small : large;
    }

    /** Every object that is seated is older than every one that waits. */
    private static final class Section {
        private final NavigableSet<Seat> seated = new TreeSet<>(OLDEST_FIRST);
        private final NavigableSet<Seat> waiting = new TreeSet<>(OLDEST_FIRST);
        private long free;
        private final long limit;

        Section(long limit) {
            this.limit = limit;
            this.free = limit;
        }

        void add(Seat seat) {
            if (cost(seat) > limit) {
                // It can never be seated, and must not block the queue.
                return;
            }
            if (waiting.isEmpty() || OLDEST_FIRST.compare(seat, waiting.first()) < 0) {
                seated.add(seat);
                free -= cost(seat);
            } else {
                waiting.add(seat);
            }
        }

        void remove(Seat seat) {
            if (seated.remove(seat)) {
                free += cost(seat);
            }
            waiting.remove(seat);
        }

        void settle(@Nullable Seat newcomer) {
            while (free < 0) {
                Seat newest = seated.last();
                remove(newest);
                waiting.add(newest);
                tell(newest, false, newcomer);
            }
            while (!waiting.isEmpty() && cost(waiting.first()) <= free) {
                Seat oldest = waiting.first();
                remove(oldest);
                add(oldest);
                tell(oldest, true, newcomer);
            }
        }

        private static void tell(Seat seat, boolean isSeated, @Nullable Seat newcomer) {
            if (!seat.equals(newcomer)) {
                seat.owner().accept(new Move(seat.object(), isSeated));
            }
        }

        private static long cost(Seat seat) {
            return PER_OBJECT + seat.size();
        }
    }
}
