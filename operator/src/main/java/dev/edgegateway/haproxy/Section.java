package dev.edgegateway.haproxy;

import static java.util.stream.Collectors.toSet;

import java.util.List;
import java.util.Set;

/**
 * A section of a HAProxy config.
 *
 * @param lines its heading first, unless they stand before any section
 * @param disabled whether HAProxy leaves its ports closed
 */
public record Section(List<ConfigLine> lines, List<BindRange> binds, boolean disabled) {
    public ConfigLine heading() {
        return lines.get(0);
    }

    /** The words of its lines, without those of ACLs that no rule uses. */
    public List<List<String>> rules() {
        Set<String> named = lines.stream()
                .flatMap(line -> line.words().stream().dropWhile(word -> !word.equals("if") && !word.equals("unless")))
                .map(word -> word.replace("!", ""))
                .collect(toSet());
        return lines.stream()
                .filter(line -> !line.is("acl") || named.contains(line.valueOf("acl")))
                .map(ConfigLine::words)
                .toList();
    }
}
