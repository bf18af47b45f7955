package dev.edgegateway.haproxy;

import static java.util.stream.Collectors.toSet;

import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A section of a HAProxy config.
 *
 * @param lines its heading first, unless they stand before any section
 * @param disabled whether HAProxy leaves its ports closed
 */
public record Section(List<ConfigLine> lines, List<BindRange> binds, boolean disabled) {
    private static final Pattern CHECK_PORT = Pattern.compile("(?:http|tcp)-check connect port (\\d{1,5})(?: .*)?");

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

    /** The first port that its health check connects to in place of a server's own. */
    public OptionalInt checkPort() {
        return lines.stream()
                .map(line -> CHECK_PORT.matcher(line.toString()))
                .filter(Matcher::matches)
                .mapToInt(line -> Integer.parseInt(line.group(1)))
                .findFirst();
    }
}
