package dev.edgegateway.converge;

import static java.util.stream.Collectors.joining;

import dev.edgegateway.model.Admission;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Problem;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The difference between two allowlists, as steps for the running process. */
public record MapChanges(
        List<Map.Entry<DomainPattern, Admission>> added,
        List<Map.Entry<DomainPattern, Admission>> changed,
        List<DomainPattern> removed) {
    /** Past this, replacing the whole map takes fewer round trips. */
    private static final int MAX_STEPS = 100;

    public static MapChanges between(Names before, Names after) {
        MapChanges changes = new MapChanges(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        for (Names.Change change : before.changesTo(after)) {
            Admission admission = change.after();
            if (admission == null) {
                changes.removed.add(change.pattern());
            } else {
                (change.before() == null ? changes.added : changes.changed).add(Map.entry(change.pattern(), admission));
            }
        }
        return changes;
    }

    /**
     * In an order in which every name has, at each step, either its old admission or its new one: entries are written
     * from the most specific outwards, then removed from the least specific inwards. Empty if there are too many.
     */
    public Optional<String> steps() {
        if (!areFew()) {
            return Optional.empty();
        }
        Comparator<DomainPattern> widestFirst = Comparator.comparingInt(DomainPattern::specificity);
        Stream<String> writes = written().stream()
                .sorted(Map.Entry.comparingByKey(widestFirst.reversed()))
                .map(entry -> (changed.contains(entry) ? "set " : "add ") + entry.getKey() + " "
                        + entry.getValue().text());
        Stream<String> removals = removed.stream().sorted(widestFirst).map(pattern -> "del " + pattern);
        return Optional.of(
                Stream.concat(writes, removals).map(step -> step + "\n").collect(joining()));
    }

    public boolean isEmpty() {
        return added.isEmpty() && changed.isEmpty() && removed.isEmpty();
    }

    public boolean areFew() {
        return added.size() + changed.size() + removed.size() <= MAX_STEPS;
    }

    public List<Map.Entry<DomainPattern, Admission>> written() {
        return Stream.concat(added.stream(), changed.stream()).toList();
    }

    public String summary() {
        List<String> all = new ArrayList<>();
        added.forEach(entry -> all.add("+" + entry.getKey()));
        changed.forEach(entry -> all.add("~" + entry.getKey()));
        removed.forEach(pattern -> all.add("-" + pattern));
        return Problem.some(all);
    }
}
