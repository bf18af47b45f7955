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
final class NameTree {
    final DomainPattern pattern;
    final Admission admission;
    final @Nullable NameTree left;
    final @Nullable NameTree right;
    final int height;

    private NameTree(@Nullable NameTree left, DomainPattern pattern, Admission admission, @Nullable NameTree right) {
        this.left = left;
        this.pattern = pattern;
        this.admission = admission;
        this.right = right;
        this.height = 1 + Math.max(heightOf(left), heightOf(right));
    }

    static @Nullable NameTree ofSorted(List<Map.Entry<DomainPattern, Admission>> entries, int from, int to) {
        if (from == to) {
            return null;
        }
        int middle = (from + to) >>> 1;
        Map.Entry<DomainPattern, Admission> entry = entries.get(middle);
        return new NameTree(
                ofSorted(entries, from, middle), entry.getKey(), entry.getValue(), ofSorted(entries, middle + 1, to));
    }

    static @Nullable Admission find(@Nullable NameTree root, DomainPattern pattern) {
        NameTree node = root;
        while (node != null) {
            int order = pattern.compareTo(node.pattern);
            if (order == 0) {
                return node.admission;
            }
            node = order < 0 ? node.left : node.right;
        }
        return null;
    }

    static void forEach(@Nullable NameTree root, BiConsumer<DomainPattern, Admission> action) {
        for (NameTree node = root; node != null; node = node.right) {
            forEach(node.left, action);
            action.accept(node.pattern, node.admission);
        }
    }

    static NameTree with(@Nullable NameTree root, DomainPattern pattern, Admission admission) {
        if (root == null) {
            return new NameTree(null, pattern, admission, null);
        }
        int order = pattern.compareTo(root.pattern);
        if (order == 0) {
            return new NameTree(root.left, pattern, admission, root.right);
        }
        return order < 0
                ? root.balanced(with(root.left, pattern, admission), root.right)
                : root.balanced(root.left, with(root.right, pattern, admission));
    }

    static @Nullable NameTree without(@Nullable NameTree root, DomainPattern pattern) {
        if (root == null) {
            return null;
        }
        int order = pattern.compareTo(root.pattern);
        if (order != 0) {
            return order < 0
                    ? root.balanced(without(root.left, pattern), root.right)
                    : root.balanced(root.left, without(root.right, pattern));
        }
        if (root.left == null || root.right == null) {
            return root.left == null ? root.right : root.left;
        }
        NameTree next = root.right;
        while (next.left != null) {
            next = next.left;
        }
        return next.balanced(root.left, without(root.right, next.pattern));
    }

    /** This node's entry between two trees whose heights differ by two at most. */
    private NameTree balanced(@Nullable NameTree low, @Nullable NameTree high) {
        if (low != null && low.height > heightOf(high) + 1) {
            if (heightOf(low.left) >= heightOf(low.right)) {
                return low.between(low.left, between(low.right, high));
            }
            NameTree inner = requireNonNull(low.right);
            return inner.between(low.between(low.left, inner.left), between(inner.right, high));
        }
        if (high != null && high.height > heightOf(low) + 1) {
            if (heightOf(high.right) >= heightOf(high.left)) {
                return high.between(between(low, high.left), high.right);
            }
            NameTree inner = requireNonNull(high.left);
            return inner.between(between(low, inner.left), high.between(inner.right, high.right));
        }
        return between(low, high);
    }

    NameTree between(@Nullable NameTree low, @Nullable NameTree high) {
        return new NameTree(low, pattern, admission, high);
    }

    private static int heightOf(@Nullable NameTree tree) {
        return tree == null ? 0 : tree.height;
    }
}
