package dev.edgegateway.model;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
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
    public static final Names NONE =
            new Names(SortedTree.empty(), SortedTree.empty(), Lan.DEFAULT, SortedTree.empty(), Map.of());

    /** One entry that differs between two lists. An admission is null where that list lacks the entry. */
    public record Change(
            DomainPattern pattern,
            @Nullable Admission before,
            @Nullable Admission after) {}

    private final SortedTree<DomainPattern, Admission> tree;
    private final SortedTree<Audience, Integer> audiences;
    private final Lan lan;
    private final SortedTree<String, Audience> lists;
    private final Map<String, DomainPattern> checkNames;

    private Names(
            SortedTree<DomainPattern, Admission> tree,
            SortedTree<Audience, Integer> audiences,
            Lan lan,
            SortedTree<String, Audience> lists,
            Map<String, DomainPattern> checkNames) {
        this.checkNames = checkNames;
        this.lists = lists;
        this.tree = tree;
        this.audiences = audiences;
        this.lan = lan;
    }

    public static Names of(Map<DomainPattern, Admission> entries) {
        return NONE.withAll(Collections.<DomainPattern, @Nullable Admission>unmodifiableMap(entries));
    }

    /** @param edits an admission of null removes its entry */
    public Names withAll(Map<DomainPattern, @Nullable Admission> edits) {
        Map<Audience, Integer> counts = new HashMap<>();
        edits.forEach((pattern, after) -> {
            count(counts, tree.get(pattern), -1);
            count(counts, after, 1);
        });
        SortedTree<Audience, Integer> used = audiences;
        for (Map.Entry<Audience, Integer> count : counts.entrySet()) {
            int sum = requireNonNullElse(used.get(count.getKey()), 0) + count.getValue();
            used = used.with(count.getKey(), sum == 0 ? null : sum);
        }
        return edits.isEmpty() ? this : new Names(tree.withAll(edits), used, lan, lists, checkNames);
    }

    private static void count(Map<Audience, Integer> counts, @Nullable Admission admission, int step) {
        if (admission != null && !admission.audience().isEveryone()) {
            counts.merge(admission.audience(), step, Integer::sum);
        }
    }

    public Names withLan(Lan other) {
        return other.equals(lan) ? this : new Names(tree, audiences, other, lists, checkNames);
    }

    /** What the word {@code lan} means in the audiences. */
    public Lan lan() {
        return lan;
    }

    /** Each audience other than everyone, with the number of entries that have it. */
    public SortedTree<Audience, Integer> audiences() {
        return audiences;
    }

    /** Whether any name is open to some clients, and not to all. */
    public boolean hasLimitedNames() {
        return audiences.size() > (audiences.get(Audience.NOBODY) == null ? 0 : 1);
    }

    public Names withLists(Map<String, Audience> others) {
        return new Names(tree, audiences, lan, SortedTree.of(others), checkNames);
    }

    /** The lists of sources that one host's config looks up by name, such as that host's LAN. A plan has none. */
    public SortedTree<String, Audience> lists() {
        return lists;
    }

    public Names withCheckNames(Map<String, DomainPattern> others) {
        return others.equals(checkNames) ? this : new Names(tree, audiences, lan, lists, Map.copyOf(others));
    }

    /** The names that one host's TLS checks send, by controller or route. A plan has none. */
    public Map<String, DomainPattern> checkNames() {
        return checkNames;
    }

    /** The number of entries, less those that only refuse a name. */
    public int size() {
        return tree.size() - requireNonNullElse(audiences.get(Audience.NOBODY), 0);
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

    /** These names, with every entry refused whose admission matches. */
    public Names refusing(Predicate<Admission> matches) {
        Map<DomainPattern, @Nullable Admission> edits = new HashMap<>();
        forEach((pattern, admission) -> {
            if (matches.test(admission)) {
                edits.put(pattern, Admission.REFUSE);
            }
        });
        return withAll(edits);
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
        return this == other
                || (other instanceof Names names
                        && lan.equals(names.lan)
                        && checkNames.equals(names.checkNames)
                        && lists.hasTheEntriesOf(names.lists)
                        && tree.hasTheEntriesOf(names.tree));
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
