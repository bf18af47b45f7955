package dev.edgegateway.render;

import static java.util.stream.Collectors.joining;

import dev.edgegateway.model.Admission;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Release;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.StringJoiner;
import java.util.TreeMap;

/** Writes names as the files that HAProxy reads, and reads them back. */
public final class NameFiles {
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
            files.put(Release.ALLOW_LIST, Release.File.of(allowList(names)));
        }
        return new Release(config, names, Denials.NONE, files);
    }

    /** No comments, so that the file equals what the running process lists. */
    private static String map(Names names) {
        StringBuilder text = new StringBuilder(names.size() * 32);
        names.forEach((pattern, admission) ->
                text.append(pattern.text()).append(' ').append(admission.text()).append('\n'));
        return text.toString();
    }

    /** The map with these entries written and removed. It is sorted already, so a search finds each line. */
    public static String edit(
            String map, List<Map.Entry<DomainPattern, Admission>> written, List<DomainPattern> removed) {
        Map<String, String> lines = new TreeMap<>();
        written.forEach(entry -> lines.put(
                entry.getKey() + " ", entry.getKey() + " " + entry.getValue().text() + "\n"));
        removed.forEach(pattern -> lines.put(pattern + " ", ""));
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

    /** Such a list sends every name to the workers, so the names of routes stay out of it. */
    public static String allowList(Names names) {
        return names.stream()
                .filter(entry -> entry.getValue().routeName().isEmpty()
                        && !entry.getValue().equals(Admission.REFUSE))
                .map(entry -> entry.getKey().text().replace("*", "") + "\n")
                .distinct()
                .sorted()
                .collect(joining());
    }

    /** Reads a map or a plain list, skipping any line that is no name. An old list may give a name with its port. */
    public static Names parse(String text) {
        Map<DomainPattern, Admission> names = new HashMap<>();
        text.lines()
                .map(line -> line.replaceFirst("#.*", "").strip().split("\\s+"))
                .forEach(words -> DomainPattern.parse(words[0].replaceFirst(":\\d+$", ""))
                        .toOptional()
                        .ifPresent(pattern -> names.put(pattern, admission(words))));
        return Names.of(names);
    }

    private static Admission admission(String[] words) {
        try {
            return words.length > 1 ? new Admission(words[1]) : Admission.HTTPS;
        } catch (InvalidValue e) {
            return Admission.REFUSE;
        }
    }
}
