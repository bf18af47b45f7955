package dev.edgegateway.view;

import static java.util.stream.Collectors.toMap;

import dev.edgegateway.model.SortedTree;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The views of all {@link Kinds} at one moment: everything that a plan depends on, besides the gateway itself. */
public final class Snapshot {
    /** A cluster that has been read whole, and has no objects. */
    public static final Snapshot EMPTY = new Snapshot(Map.of(), Set.of(), List.of());

    private final Map<Kind<?>, List<?>> views;
    private final Set<Kind<?>> unread;
    private final List<Stub> stubs;
    private final Map<Kind<NamedValues>, Map<String, Map<String, String>>> indexes = new ConcurrentHashMap<>();

    private Snapshot(Map<Kind<?>, List<?>> views, Set<Kind<?>> unread, List<Stub> stubs) {
        this.views = views;
        this.unread = unread;
        this.stubs = stubs;
    }

    @SuppressWarnings("unchecked") // Only with() adds a list, and it takes the views of that kind.
    public <V> List<V> all(Kind<V> kind) {
        return (List<V>) views.getOrDefault(kind, List.of());
    }

    public <V> List<V> all(List<Kind<V>> kinds) {
        return kinds.stream().flatMap(kind -> all(kind).stream()).toList();
    }

    /** Whether the kind has never been read. It then has no views here, although the cluster may have such objects. */
    public boolean couldNotRead(Kind<?> kind) {
        return unread.contains(kind);
    }

    /** The objects in the share {@link Kind.Share#NAMES} that have no view here, because they did not fit in memory. */
    public List<Stub> stubs() {
        return stubs;
    }

    /** The labels of each Namespace, by its name. */
    public Map<String, Map<String, String>> namespaces() {
        return byName(Kinds.NAMESPACE);
    }

    /** The data of each ConfigMap in the operator's namespace, by its name. */
    public Map<String, Map<String, String>> configMaps() {
        return byName(Kinds.CONFIG_MAP);
    }

    private Map<String, Map<String, String>> byName(Kind<NamedValues> kind) {
        return indexes.computeIfAbsent(
                kind, absent -> all(kind).stream().collect(toMap(NamedValues::name, NamedValues::values)));
    }

    /** Replaces the views of one kind. */
    public <V> Snapshot with(Kind<V> kind, List<V> others) {
        Map<Kind<?>, List<?>> next = new HashMap<>(views);
        next.compute(kind, (same, former) -> others.isEmpty() ? null : others);
        return new Snapshot(next, unread, stubs);
    }

    public Snapshot with(Kind<NamedValues> kind, Map<String, Map<String, String>> byName) {
        return with(
                kind,
                byName.entrySet().stream()
                        .map(entry -> new NamedValues(entry.getKey(), entry.getValue()))
                        .toList());
    }

    public Snapshot withUnread(Kind<?> kind) {
        Set<Kind<?>> next = new HashSet<>(unread);
        next.add(kind);
        return new Snapshot(views, next, stubs);
    }

    public Snapshot withStubs(List<Stub> others) {
        return new Snapshot(views, unread, others);
    }

    /** Only the objects that ask for names, with the stubs. They change far more often than the rest. */
    public Snapshot claimants() {
        return new Snapshot(viewsThatClaim(true), Set.of(), stubs);
    }

    public Snapshot withoutClaimants() {
        return new Snapshot(viewsThatClaim(false), unread, List.of());
    }

    private Map<Kind<?>, List<?>> viewsThatClaim(boolean wanted) {
        Map<Kind<?>, List<?>> chosen = new HashMap<>(views);
        chosen.keySet().removeIf(kind -> kind.is(Kind.Trait.CLAIMS_NAMES) != wanted);
        return chosen;
    }

    /** The objects that the other lacks, or has in another form. For the watches' snapshots it costs only what changed. */
    public Snapshot without(Snapshot other) {
        Snapshot rest = new Snapshot(Map.of(), unread, SortedTree.onlyIn(stubs, other.stubs));
        for (Kind<?> kind : views.keySet()) {
            rest = rest.withOnlyIn(kind, this, other);
        }
        return rest;
    }

    private <V> Snapshot withOnlyIn(Kind<V> kind, Snapshot one, Snapshot other) {
        return with(kind, SortedTree.onlyIn(one.all(kind), other.all(kind)));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Snapshot that
                && views.equals(that.views)
                && unread.equals(that.unread)
                && stubs.equals(that.stubs);
    }

    @Override
    public int hashCode() {
        return Objects.hash(views, unread, stubs);
    }
}
