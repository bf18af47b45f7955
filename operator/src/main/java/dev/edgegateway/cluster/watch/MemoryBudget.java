package dev.edgegateway.cluster.watch;

import dev.edgegateway.view.Kind;
import dev.edgegateway.view.ObjectRef;
import java.util.Comparator;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A bound on the memory that the views of some kinds take together. The oldest objects that fit get memory, in whatever
 * order they arrived. Small objects have a section of their own, so that a few huge ones cannot keep them out. Callers
 * synchronize on the budget.
 */
final class MemoryBudget {
    /** The largest view that counts as small has about fifty names. */
    static final long SMALL = 4096;

    static final long PER_OBJECT = 400;
    private static final Comparator<Request> OLDEST_FIRST = Comparator.comparing(
            Request::object,
            Comparator.comparing(ObjectRef::created)
                    .thenComparing(ObjectRef::kind)
                    .thenComparing(ObjectRef::namespace)
                    .thenComparing(ObjectRef::name)
                    .thenComparing(ObjectRef::apiVersion));

    /** @param owner is told whether the object fits, each time that another object's coming or going changes that */
    record Request(ObjectRef object, long size, BiConsumer<ObjectRef, Boolean> owner) {}

    private final Section small;
    private final Section large;

    MemoryBudget(long forSmall, long forLarge) {
        small = new Section(forSmall);
        large = new Section(forLarge);
    }

    static MemoryBudget of(Kind.Share share, long heap) {
        return switch (share) {
            case UNBOUNDED -> new MemoryBudget(Long.MAX_VALUE, Long.MAX_VALUE);
            case NAMES -> new MemoryBudget(heap / 8, heap / 12);
            case SERVICES -> new MemoryBudget(heap / 24, heap / 48);
            case PODS -> new MemoryBudget(heap / 24, heap / 96);
            case SETTINGS -> new MemoryBudget(heap / 24, heap / 24);
        };
    }

    /** Replaces an object's request, and gives whether the new one fits. Null stands for no request. */
    boolean replace(@Nullable Request before, @Nullable Request after) {
        if (before != null) {
            sectionOf(before).remove(before);
        }
        if (after != null) {
            sectionOf(after).add(after);
        }
        small.rebalance(after);
        large.rebalance(after);
        return after != null && sectionOf(after).granted.contains(after);
    }

    private Section sectionOf(Request request) {
        return request.size() <= SMALL ? small : large;
    }

    /** Every object that has memory is older than every object that waits for it. */
    private static final class Section {
        private final NavigableSet<Request> granted = new TreeSet<>(OLDEST_FIRST);
        private final NavigableSet<Request> waiting = new TreeSet<>(OLDEST_FIRST);
        private final long limit;
        private long free;

        Section(long limit) {
            this.limit = limit;
            this.free = limit;
        }

        void add(Request request) {
            if (cost(request) > limit) {
                // This object can never fit, so it must not block the younger ones.
                return;
            }
            if (waiting.isEmpty() || OLDEST_FIRST.compare(request, waiting.first()) < 0) {
                granted.add(request);
                free -= cost(request);
            } else {
                waiting.add(request);
            }
        }

        void remove(Request request) {
            if (granted.remove(request)) {
                free += cost(request);
            }
            waiting.remove(request);
        }

        void rebalance(@Nullable Request newcomer) {
            while (free < 0) {
                Request newest = granted.last();
                remove(newest);
                waiting.add(newest);
                tell(newest, false, newcomer);
            }
            while (!waiting.isEmpty() && cost(waiting.first()) <= free) {
                Request oldest = waiting.first();
                remove(oldest);
                add(oldest);
                tell(oldest, true, newcomer);
            }
        }

        private static void tell(Request request, boolean fits, @Nullable Request newcomer) {
            if (!request.equals(newcomer)) {
                request.owner().accept(request.object(), fits);
            }
        }

        private static long cost(Request request) {
            return PER_OBJECT + request.size();
        }
    }
}
