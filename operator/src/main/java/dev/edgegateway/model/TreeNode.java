package dev.edgegateway.model;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A node of an immutable AVL tree, where null is the empty tree. An edit copies one path and shares all other nodes, so
 * two versions can be compared without a look at what they share. No library of persistent maps offers that.
 */
final class TreeNode<K extends Comparable<K>, V> {
    final K key;
    final V value;
    final @Nullable TreeNode<K, V> left;
    final @Nullable TreeNode<K, V> right;
    final int height;
    final int size;

    private TreeNode(@Nullable TreeNode<K, V> left, K key, V value, @Nullable TreeNode<K, V> right) {
        this.left = left;
        this.key = key;
        this.value = value;
        this.right = right;
        this.height = 1 + Math.max(heightOf(left), heightOf(right));
        this.size = 1 + sizeOf(left) + sizeOf(right);
    }

    static <K extends Comparable<K>, V> @Nullable TreeNode<K, V> ofSorted(
            List<Map.Entry<K, V>> entries, int from, int to) {
        if (from == to) {
            return null;
        }
        int middle = (from + to) >>> 1;
        Map.Entry<K, V> entry = entries.get(middle);
        return new TreeNode<>(
                ofSorted(entries, from, middle), entry.getKey(), entry.getValue(), ofSorted(entries, middle + 1, to));
    }

    static <K extends Comparable<K>, V> @Nullable V find(@Nullable TreeNode<K, V> root, K key) {
        TreeNode<K, V> node = root;
        while (node != null) {
            int order = key.compareTo(node.key);
            if (order == 0) {
                return node.value;
            }
            node = order < 0 ? node.left : node.right;
        }
        return null;
    }

    static <K extends Comparable<K>, V> void forEach(@Nullable TreeNode<K, V> root, BiConsumer<K, V> action) {
        for (TreeNode<K, V> node = root; node != null; node = node.right) {
            forEach(node.left, action);
            action.accept(node.key, node.value);
        }
    }

    static <K extends Comparable<K>, V> TreeNode<K, V> with(@Nullable TreeNode<K, V> root, K key, V value) {
        if (root == null) {
            return new TreeNode<>(null, key, value, null);
        }
        int order = key.compareTo(root.key);
        if (order == 0) {
            return new TreeNode<>(root.left, key, value, root.right);
        }
        return order < 0
                ? root.balanced(with(root.left, key, value), root.right)
                : root.balanced(root.left, with(root.right, key, value));
    }

    static <K extends Comparable<K>, V> @Nullable TreeNode<K, V> without(@Nullable TreeNode<K, V> root, K key) {
        if (root == null) {
            return null;
        }
        int order = key.compareTo(root.key);
        if (order != 0) {
            return order < 0
                    ? root.balanced(without(root.left, key), root.right)
                    : root.balanced(root.left, without(root.right, key));
        }
        if (root.left == null || root.right == null) {
            return root.left == null ? root.right : root.left;
        }
        TreeNode<K, V> next = root.right;
        while (next.left != null) {
            next = next.left;
        }
        return next.balanced(root.left, without(root.right, next.key));
    }

    /** This node's entry between two trees whose heights differ by two at most. */
    private TreeNode<K, V> balanced(@Nullable TreeNode<K, V> low, @Nullable TreeNode<K, V> high) {
        if (low != null && low.height > heightOf(high) + 1) {
            if (heightOf(low.left) >= heightOf(low.right)) {
                return low.between(low.left, between(low.right, high));
            }
            TreeNode<K, V> inner = requireNonNull(low.right);
            return inner.between(low.between(low.left, inner.left), between(inner.right, high));
        }
        if (high != null && high.height > heightOf(low) + 1) {
            if (heightOf(high.right) >= heightOf(high.left)) {
                return high.between(between(low, high.left), high.right);
            }
            TreeNode<K, V> inner = requireNonNull(high.left);
            return inner.between(between(low, inner.left), high.between(inner.right, high.right));
        }
        return between(low, high);
    }

    TreeNode<K, V> between(@Nullable TreeNode<K, V> low, @Nullable TreeNode<K, V> high) {
        return new TreeNode<>(low, key, value, high);
    }

    private static int heightOf(@Nullable TreeNode<?, ?> tree) {
        return tree == null ? 0 : tree.height;
    }

    static int sizeOf(@Nullable TreeNode<?, ?> tree) {
        return tree == null ? 0 : tree.size;
    }
}
