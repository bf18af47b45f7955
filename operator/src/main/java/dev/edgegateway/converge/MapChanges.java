package dev.edgegateway.converge;

import static java.util.stream.Collectors.joining;

import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.SortedTree;
import dev.edgegateway.render.SourceLists;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The difference between two allowlists, as steps for the running process.
 *
 * @param sources the lines of the audiences that differ
 */
public record MapChanges(List<Names.Change> names, List<SortedTree.Change<String, String>> sources) {
    /** Past this, replacing the whole map takes fewer round trips. */
    private static final int MAX_STEPS = 100;

    public static MapChanges between(Names before, Names after) {
        return new MapChanges(before.changesTo(after), SourceLists.changes(before, after));
    }

    /**
     * The lines in an order in which every name has, at each step, either its old admission or its new one. Sources come
     * before the entries that need them, and go after those. Entries are written from the most specific outwards, and
     * then removed from the least specific inwards.
     */
    public List<SortedTree.Change<String, String>> lines() {
        Comparator<Names.Change> widestFirst =
                Comparator.comparingInt(change -> change.pattern().specificity());
        return Stream.of(
                        // The line for every other client of a list is the shortest, and changes after the ranges.
                        sources.stream()
                                .filter(line -> line.after() != null)
                                .sorted(Comparator.comparingInt(
                                        line -> -line.key().length())),
                        names.stream()
                                .filter(change -> change.after() != null)
                                .sorted(widestFirst.reversed())
                                .map(MapChanges::line),
                        names.stream()
                                .filter(change -> change.after() == null)
                                .sorted(widestFirst)
                                .map(MapChanges::line),
                        sources.stream().filter(line -> line.after() == null))
                .flatMap(lines -> lines)
                .toList();
    }

    private static SortedTree.Change<String, String> line(Names.Change change) {
        return new SortedTree.Change<>(
                change.pattern().text(),
                change.before() == null ? null : change.before().text(),
                change.after() == null ? null : change.after().text());
    }

    /** The lines as commands. It is empty if there are too many. */
    public Optional<String> steps() {
        return Optional.of(this)
                .filter(MapChanges::areFew)
                .map(few -> few.lines().stream()
                        .map(line -> line.after() == null
                                ? "del " + line.key() + "\n"
                                : (line.before() == null ? "add " : "set ") + line.key() + " " + line.after() + "\n")
                        .collect(joining()));
    }

    public boolean isEmpty() {
        return names.isEmpty() && sources.isEmpty();
    }

    public boolean areFew() {
        return names.size() + sources.size() <= MAX_STEPS;
    }

    public String summary() {
        List<String> all = new ArrayList<>();
        names.stream()
                .filter(change -> change.before() == null)
                .forEach(change -> all.add((Admission.REFUSE.equals(change.after()) ? "-" : "+") + change.pattern()));
        names.stream()
                .filter(change -> change.before() != null && change.after() != null)
                .forEach(change -> all.add("~" + change.pattern()));
        names.stream().filter(change -> change.after() == null).forEach(change -> all.add("-" + change.pattern()));
        if (!all.isEmpty() || sources.isEmpty()) {
            return Problem.some(all);
        }
        return sources.stream().allMatch(line -> line.key().startsWith(SourceLists.CHECK_KEY))
                ? "the name for TLS checks changed"
                : "allowed sources changed";
    }
}
