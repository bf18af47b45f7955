package dev.edgegateway.cluster.watch;

import dev.edgegateway.model.SortedTree;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.Stub;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/**
 * Sorts the objects of some watches into those that are whole and the stubs. It handles only those that changed since
 * the last call, and its list of whole ones compares with an earlier one as cheaply.
 *
 * @param <P> what a plan reads of each
 */
final class Sorter<V, P> {
    private final Function<V, P> planned;
    private final ToLongFunction<V> generation;
    private Map<Watch<V>, List<Cached<V>>> seen = Map.of();
    private SortedTree<ObjectRef, P> whole = SortedTree.empty();
    private SortedTree<ObjectRef, Stub> cutDown = SortedTree.empty();

    Sorter(Function<V, P> planned, ToLongFunction<V> generation) {
        this.planned = planned;
        this.generation = generation;
    }

    /** For a kind whose status we do not write. */
    static <V> Sorter<V, V> ofViews() {
        return new Sorter<>(view -> view, view -> 0);
    }

    /** Gives the views that are whole, and adds the others to the stubs. */
    synchronized List<P> whole(List<Watch<V>> watches, List<Stub> stubs) {
        Map<Watch<V>, List<Cached<V>>> present = new HashMap<>();
        watches.forEach(watch -> present.put(watch, watch.all()));
        seen.forEach((watch, before) -> SortedTree.onlyIn(before, present.getOrDefault(watch, List.of()))
                .forEach(this::remove));
        present.forEach((watch, all) ->
                SortedTree.onlyIn(all, seen.getOrDefault(watch, List.of())).forEach(this::add));
        seen = present;
        cutDown.values().forEach(stubs::add);
        return whole.values();
    }

    private void remove(Cached<V> kept) {
        whole = whole.with(kept.ref(), null);
        cutDown = cutDown.with(kept.ref(), null);
    }

    private void add(Cached<V> kept) {
        if (kept.stub()) {
            cutDown = cutDown.with(kept.ref(), new Stub(kept.ref(), generation.applyAsLong(kept.view())));
        } else {
            whole = whole.with(kept.ref(), planned.apply(kept.view()));
        }
    }
}
