package dev.edgegateway.model;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The allowlist: each pattern with its admission, sorted and immutable. A list that was made from another shares its
 * unchanged entries with it, so comparing the two costs only what changed.
 */
public final class Names {
    public static final Names NONE = new Names(SortedTree.empty());

    /** One entry that differs between two lists. An admission is null where that list lacks the entry. */
    public record Change(
            DomainPattern pattern,
            @Nullable Admission before,
            @Nullable Admission after) {}

    private final SortedTree<DomainPattern, Admission> tree;

    private Names(SortedTree<DomainPattern, Admission> tree) {
        this.tree = tree;
    }

    public static Names of(Map<DomainPattern, Admission> entries) {
        return new Names(SortedTree.of(entries));
    }

    /** Equal to {@link #of} these entries, but made from this list. It uses the map up, to save a copy. */
    public Names updatedTo(Map<DomainPattern, Admission> entries) {
        if (size() == 0) {
            return of(entries);
        }
        List<Change> changes = new ArrayList<>();
        forEach((pattern, before) -> {
            Admission after = entries.remove(pattern);
            if (after == null || !after.text().equals(before.text())) {
                changes.add(new Change(pattern, before, after));
            }
        });
        entries.forEach((pattern, after) -> changes.add(new Change(pattern, null, after)));
        return with(changes);
    }

    /** @param edits an admission of null removes its entry */
    public Names withAll(Map<DomainPattern, @Nullable Admission> edits) {
        return edits.isEmpty() ? this : new Names(tree.withAll(edits));
    }

    private Names with(List<Change> changes) {
        SortedTree<DomainPattern, Admission> edited = tree;
        for (Change change : changes) {
            edited = edited.with(change.pattern(), change.after());
        }
        return new Names(edited);
    }

    public int size() {
        return tree.size();
    }

    /** The admission of exactly this pattern. */
    public Optional<Admission> get(DomainPattern pattern) {
        return Optional.ofNullable(tree.get(pattern));
    }

    /** The most specific entry that covers the pattern, which is the one that the edge would act on. */
    public Optional<Map.Entry<DomainPattern, Admission>> match(DomainPattern pattern) {
        for (DomainPattern candidate : pattern.coveringPatterns()) {
            Admission admission = tree.get(candidate);
            if (admission != null) {
                return Optional.of(Map.entry(candidate, admission));
            }
        }
        return Optional.empty();
    }

    /** In the order of the patterns. */
    public void forEach(BiConsumer<DomainPattern, Admission> action) {
        tree.forEach(action);
    }

    /** In the order of the patterns. */
    public Stream<Map.Entry<DomainPattern, Admission>> stream() {
        Stream.Builder<Map.Entry<DomainPattern, Admission>> entries = Stream.builder();
        forEach((pattern, admission) -> entries.add(Map.entry(pattern, admission)));
        return entries.build();
    }

    /** These names for a config that has only the given routes. A name of another route must not reach the cluster. */
    public Names limitedToRoutes(Collection<String> routes) {
        List<Change> changes = new ArrayList<>();
        forEach((pattern, admission) -> {
            if (!admission.routeName().map(routes::contains).orElse(true)) {
                changes.add(new Change(pattern, admission, Admission.REFUSE));
            }
        });
        return with(changes);
    }

    /** What turns this list into the other, in the order of the patterns. */
    public List<Change> changesTo(Names other) {
        List<Change> changes = new ArrayList<>();
        for (SortedTree.Change<DomainPattern, Admission> change : tree.changesTo(other.tree)) {
            changes.add(new Change(change.key(), change.before(), change.after()));
        }
        return changes;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other || (other instanceof Names names && tree.hasTheEntriesOf(names.tree));
    }

    @Override
    public int hashCode() {
        return size();
    }

    @Override
    public String toString() {
        return Problem.some(stream().map(Map.Entry::getKey).toList());
    }
}
