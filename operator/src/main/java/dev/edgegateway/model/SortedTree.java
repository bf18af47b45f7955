package dev.edgegateway.model;

import static java.util.Objects.requireNonNull;

import java.util.AbstractList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * An immutable sorted map. One that was made from another shares its unchanged entries with it, so both an edit and a
 * comparison of the two cost only what changed.
 */
public final class SortedTree<K extends Comparable<K>, V> {
    /** One entry that differs between two maps. A value is null where that map lacks the key. */
    public record Change<K, V>(
            K key, @Nullable V before, @Nullable V after) {}

    private final @Nullable TreeNode<K, V> root;

    private SortedTree(@Nullable TreeNode<K, V> root) {
        this.root = root;
    }

    public static <K extends Comparable<K>, V> SortedTree<K, V> empty() {
        return new SortedTree<K, V>(null);
    }

    public static <K extends Comparable<K>, V> SortedTree<K, V> of(Map<K, V> entries) {
        List<Map.Entry<K, V>> sorted = new ArrayList<>(entries.entrySet());
        sorted.sort(Map.Entry.comparingByKey());
        return new SortedTree<>(TreeNode.ofSorted(sorted, 0, sorted.size()));
    }

    public int size() {
        return TreeNode.sizeOf(root);
    }

    public @Nullable V get(K key) {
        return TreeNode.find(root, key);
    }

    /** @param value null to remove the key */
    public SortedTree<K, V> with(K key, @Nullable V value) {
        if (Objects.equals(get(key), value)) {
            return this;
        }
        return new SortedTree<>(value == null ? TreeNode.without(root, key) : TreeNode.with(root, key, value));
    }

    /** @param edits a value of null removes its key */
    public SortedTree<K, V> withAll(Map<K, @Nullable V> edits) {
        if (root == null && edits.values().stream().allMatch(Objects::nonNull)) {
            return of(edits);
        }
        SortedTree<K, V> tree = this;
        for (Map.Entry<K, @Nullable V> edit : edits.entrySet()) {
            tree = tree.with(edit.getKey(), edit.getValue());
        }
        return tree;
    }

    /** In the order of the keys. */
    public void forEach(BiConsumer<K, V> action) {
        TreeNode.forEach(root, action);
    }

    /** In the order of the keys, and without a copy. */
    public List<V> values() {
        return new Values<>(this);
    }

    /**
     * The items of a list that another lacks. Neither may hold an item twice. If both are the {@link #values} of related
     * trees, this costs only what changed.
     */
    @SuppressWarnings("unchecked") // Values of one type are kept under keys of one type.
    public static <K extends Comparable<K>, V> List<V> onlyIn(List<V> items, List<V> others) {
        if (items.isEmpty() || others.isEmpty()) {
            return items;
        }
        if (!(items instanceof Values<?, V> ours && others instanceof Values<?, V> theirs)) {
            Set<V> known = new HashSet<>(others);
            return items.stream().filter(item -> !known.contains(item)).toList();
        }
        List<V> found = new ArrayList<>();
        for (Change<K, V> change : ((SortedTree<K, V>) ours.tree).changesTo((SortedTree<K, V>) theirs.tree)) {
            if (change.before() != null) {
                found.add(change.before());
            }
        }
        return found;
    }

    /** What turns this map into the other, in the order of the keys. */
    public List<Change<K, V>> changesTo(SortedTree<K, V> other) {
        List<Change<K, V>> changes = new ArrayList<>();
        compare(other, changes::add);
        return changes;
    }

    public boolean hasTheEntriesOf(SortedTree<K, V> other) {
        return size() == other.size() && compare(other, change -> false);
    }

    /** Walks both trees in order, and skips each subtree that they share. It stops when the listener says false. */
    @SuppressWarnings("ReferenceEquality")
    private boolean compare(SortedTree<K, V> other, Predicate<Change<K, V>> goOn) {
        Deque<TreeNode<K, V>> ours = new ArrayDeque<>();
        Deque<TreeNode<K, V>> theirs = new ArrayDeque<>();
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
                        : ours.element().key.compareTo(theirs.element().key);
                K key = (order <= 0 ? ours : theirs).element().key;
                V before = order <= 0 ? ours.pop().value : null;
                V after = order >= 0 ? theirs.pop().value : null;
                if (!Objects.equals(before, after) && !goOn.test(new Change<>(key, before, after))) {
                    return false;
                }
            }
        }
        return true;
    }

    /** Replaces the subtree on top by its lower half, its own entry and its upper half. */
    private void unfold(Deque<TreeNode<K, V>> pending) {
        TreeNode<K, V> tree = pending.pop();
        push(pending, tree.right);
        push(pending, tree.between(null, null));
        push(pending, tree.left);
    }

    private void push(Deque<TreeNode<K, V>> pending, @Nullable TreeNode<K, V> tree) {
        if (tree != null) {
            pending.push(tree);
        }
    }

    private static final class Values<K extends Comparable<K>, V> extends AbstractList<V> {
        private final SortedTree<K, V> tree;

        Values(SortedTree<K, V> tree) {
            this.tree = tree;
        }

        @Override
        public int size() {
            return tree.size();
        }

        @Override
        public V get(int index) {
            int skip = Objects.checkIndex(index, size());
            TreeNode<K, V> node = requireNonNull(tree.root);
            for (int lower = TreeNode.sizeOf(node.left); skip != lower; lower = TreeNode.sizeOf(node.left)) {
                node = requireNonNull(skip < lower ? node.left : node.right);
                skip -= skip < lower ? 0 : lower + 1;
            }
            return node.value;
        }

        @Override
        @SuppressWarnings("ReferenceEquality")
        public boolean equals(@Nullable Object other) {
            return (other instanceof Values<?, ?> values && values.tree == tree) || super.equals(other);
        }

        @Override
        public int hashCode() {
            return super.hashCode();
        }

        @Override
        public void forEach(Consumer<? super V> action) {
            tree.forEach((key, value) -> action.accept(value));
        }
    }
}
