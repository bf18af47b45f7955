package dev.edgegateway.render;

import static java.util.stream.Collectors.joining;

import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.Destination;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.SortedTree;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Writes names as the files that HAProxy reads, and reads them back. */
public final class NameFiles {
    private static final Pattern BY_SUFFIX =
            Pattern.compile("(?m)^[^#\\n]*(?:_|-m )(?:end|dom|sub|reg)\\b[^#\\n]*" + Pattern.quote(Release.ALLOW_LIST));

    private NameFiles() {}

    public static Release release(ConfigFile config, Names names) {
        return release(config, names, Release.File.of(map(names)));
    }

    /** @param map these names as a file, where the caller has a quicker way to it */
    public static Release release(ConfigFile config, Names names, Release.File map) {
        NavigableMap<String, Release.File> files = new TreeMap<>();
        files.put(Release.CONFIG, Release.File.of(config.text()));
        files.put(Release.MAP, map);
        if (config.lists().contains(Release.ALLOW_LIST)) {
            files.put(
                    Release.ALLOW_LIST,
                    Release.File.of(
                            allowList(names, BY_SUFFIX.matcher(config.text()).find())));
        }
        return new Release(config, names, Denials.NONE, files);
    }

    /** No comments, so that the file equals what the running process lists. */
    public static String map(Names names) {
        StringBuilder text = new StringBuilder(names.size() * 32);
        names.forEach((pattern, admission) ->
                text.append(pattern.text()).append(' ').append(admission.text()).append('\n'));
        SourceLists.changes(Names.NONE, names)
                .forEach(line ->
                        text.append(line.key()).append(' ').append(line.after()).append('\n'));
        return text.toString();
    }

    /** The map with these lines changed. It is sorted already, so a search finds each line. */
    public static String edit(String map, List<SortedTree.Change<String, String>> changes) {
        Map<String, String> lines = new TreeMap<>();
        changes.forEach(line ->
                lines.put(line.key() + " ", line.after() == null ? "" : line.key() + " " + line.after() + "\n"));
        StringJoiner text = new StringJoiner("");
        int copied = 0;
        for (Map.Entry<String, String> line : lines.entrySet()) {
            int at = firstLineFrom(map, copied, line.getKey());
            text.add(map.substring(copied, at)).add(line.getValue());
            copied = map.startsWith(line.getKey(), at) ? map.indexOf('\n', at) + 1 : at;
        }
        return text.add(map.substring(copied)).toString();
    }

    /** Where the first line that does not sort before the key starts. */
    private static int firstLineFrom(String map, int from, String key) {
        int low = from;
        int high = map.length();
        while (low < high) {
            int start = map.lastIndexOf('\n', (low + high) / 2 - 1) + 1;
            int end = map.indexOf('\n', start) + 1;
            if (map.substring(start, end).compareTo(key) < 0) {
                low = end;
            } else {
                high = start;
            }
        }
        return low;
    }

    /**
     * Such a list sends every name to the workers, for every client. So it has only the names for which that is right.
     * A config usually matches it by suffix, so it also lacks each entry that a private name ends with.
     */
    public static String allowList(Names names) {
        return allowList(names, true);
    }

    private static String allowList(Names names, boolean bySuffix) {
        Set<String> unsafe = new HashSet<>();
        names.forEach((pattern, admission) -> {
            for (int i = 0;
                    bySuffix
                            && !admission.audience().isEveryone()
                            && i < pattern.text().length();
                    i++) {
                unsafe.add(pattern.text().substring(i));
            }
        });
        return names.stream()
                .filter(entry -> entry.getValue().destination().servers().equals(Destination.WORKERS)
                        && entry.getValue().audience().isEveryone())
                .map(entry -> entry.getKey().text().replace("*", ""))
                .filter(line -> !unsafe.contains(line))
                .distinct()
                .sorted()
                .map(line -> line + "\n")
                .collect(joining());
    }

    /** Reads a map or a plain list, skipping any line that is no name. An old list may give a name with its port. */
    public static Names parse(String text) {
        Map<DomainPattern, Admission> names = new HashMap<>();
        String lists = text.substring(Math.max(0, text.indexOf('~')));
        Map<String, Audience> audiences = SourceLists.parse(lists);
        Function<String, Audience> byId =
                id -> id.equals(Audience.LAN.id()) ? Audience.LAN : audiences.getOrDefault(id, Audience.NOBODY);
        text.lines()
                .filter(line -> !line.startsWith("~"))
                .map(line -> line.replaceFirst("#.*", "").strip().split("\\s+"))
                .forEach(words -> DomainPattern.parse(words[0].replaceFirst(":\\d+$", ""))
                        .toOptional()
                        .ifPresent(pattern -> names.put(
                                pattern, words.length > 1 ? Admission.parse(words[1], byId) : Admission.HTTPS)));
        return Names.of(names)
                .withLists(SourceLists.named(lists, audiences))
                .withCheckNames(SourceLists.checkNames(lists));
    }
}
