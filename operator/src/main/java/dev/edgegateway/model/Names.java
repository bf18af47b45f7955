package dev.edgegateway.model;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The allowlist: each pattern with its admission, sorted and immutable. A list that was made from another shares its
 * unchanged entries with it, so comparing the two costs only what changed.
 */
public final class Names {
    public static final Names NONE = new Names(null, 0);

    /** One entry that differs between two lists. An admission is null where that list lacks the entry. */
    public record Change(
            DomainPattern pattern,
            @Nullable Admission before,
            @Nullable Admission after) {}

    private final @Nullable NameTree root;
    private final int size;

    private Names(@Nullable NameTree root, int size) {
        this.root = root;
        this.size = size;
    }

    public static Names of(Map<DomainPattern, Admission> entries) {
        List<Map.Entry<DomainPattern, Admission>> sorted = new ArrayList<>(entries.entrySet());
        sorted.sort(Map.Entry.comparingByKey());
        return new Names(NameTree.ofSorted(sorted, 0, sorted.size()), sorted.size());
    }

    /** Equal to {@link #of} these entries, but made from this list. It uses the map up, to save a copy. */
    public Names updatedTo(Map<DomainPattern, Admission> entries) {
        if (root == null) {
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

    private Names with(List<Change> changes) {
        NameTree tree = root;
        int count = size;
        for (Change change : changes) {
            Admission after = change.after();
            tree = after == null
                    ? NameTree.without(tree, change.pattern())
                    : NameTree.with(tree, change.pattern(), after);
            count += (after == null ? 0 : 1) - (change.before() == null ? 0 : 1);
        }
        return changes.isEmpty() ? this : new Names(tree, count);
    }

    public int size() {
        return size;
    }

    /** The admission of exactly this pattern. */
    public Optional<Admission> get(DomainPattern pattern) {
        return Optional.ofNullable(NameTree.find(root, pattern));
    }

    /** The most specific entry that covers the pattern, which is the one that the edge would act on. */
    public Optional<Map.Entry<DomainPattern, Admission>> match(DomainPattern pattern) {
        for (DomainPattern candidate : pattern.coveringPatterns()) {
            Admission admission = NameTree.find(root, candidate);
            if (admission != null) {
                return Optional.of(Map.entry(candidate, admission));
            }
        }
        return Optional.empty();
    }

    /** In the order of the patterns. */
    public void forEach(BiConsumer<DomainPattern, Admission> action) {
        NameTree.forEach(root, action);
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
        compare(other, changes::add);
        return changes;
    }

    /** Walks both trees in order, and skips each subtree that they share. It stops when the listener says false. */
    @SuppressWarnings("ReferenceEquality")
    private boolean compare(Names other, Predicate<Change> goOn) {
        Deque<NameTree> ours = new ArrayDeque<>();
        Deque<NameTree> theirs = new ArrayDeque<>();
        push(ours, root);
        push(theirs, other.root);
        while (!ours.isEmpty() || !theirs.isEmpty()) {
            int ourHeight = ours.isEmpty() ? 0 : ours.element().height;
            int theirHeight = theirs.isEmpty() ? 0 : theirs.element().height;
            if (ours.peek() == theirs.peek()) {
                ours.pop();
                theirs.pop();
            } else if (Math.max(ourHeight, theirHeight) > 1) {
                unfold(ourHeight >= theirHeight ? ours : theirs);
            } else {
                int order = ours.isEmpty() || theirs.isEmpty()
                        ? theirHeight - ourHeight
                        : ours.element().pattern.compareTo(theirs.element().pattern);
                DomainPattern pattern = (order <= 0 ? ours : theirs).element().pattern;
                Admission before = order <= 0 ? ours.pop().admission : null;
                Admission after = order >= 0 ? theirs.pop().admission : null;
                boolean same = before != null && after != null && before.text().equals(after.text());
                if (!same && !goOn.test(new Change(pattern, before, after))) {
                    return false;
                }
            }
        }
        return true;
    }

    /** Replaces the subtree on top by its lower half, its own entry and its upper half. */
    private static void unfold(Deque<NameTree> pending) {
        NameTree tree = pending.pop();
        push(pending, tree.right);
        push(pending, tree.between(null, null));
        push(pending, tree.left);
    }

    private static void push(Deque<NameTree> pending, @Nullable NameTree tree) {
        if (tree != null) {
            pending.push(tree);
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Names names && size == names.size && compare(names, change -> false);
    }

    @Override
    public int hashCode() {
        return size;
    }

    @Override
    public String toString() {
        return Problem.some(stream().map(Map.Entry::getKey).toList());
    }
}
