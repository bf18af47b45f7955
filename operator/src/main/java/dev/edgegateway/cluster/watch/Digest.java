package dev.edgegateway.cluster.watch;

import java.util.List;
import java.util.function.Function;

/** Something made from all views of a watch. It stays the same object until they change, and so is quick to compare. */
final class Digest<V, D> {
    private final Function<List<Cached<V>>, D> make;
    private List<Cached<V>> seen = List.of();
    private D made;

    Digest(Function<List<Cached<V>>, D> make) {
        this.make = make;
        made = make.apply(seen);
    }

    synchronized D of(Watch<V> watch) {
        List<Cached<V>> all = watch.all();
        if (!all.equals(seen)) {
            made = make.apply(all);
            seen = all;
        }
        return made;
    }
}
