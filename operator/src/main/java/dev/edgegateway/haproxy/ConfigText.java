package dev.edgegateway.haproxy;

import dev.edgegateway.model.Bind;
import dev.edgegateway.model.Problem;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A HAProxy config, whoever wrote it, as lines and sections. It reads no further than its limits, so
 * any text costs bounded memory, and time in proportion to its length.
 */
public final class ConfigText {
    static final int MAX_WORDS = 500_000;
    private static final int MAX_SECTIONS = 10_000;
    private static final int MAX_SOCKETS = 100_000;

    public static final Set<String> SECTIONS = Set.of(
            "global",
            "defaults",
            "frontend",
            "backend",
            "listen",
            "userlist",
            "peers",
            "resolvers",
            "mailers",
            "cache",
            "program",
            "http-errors",
            "ring",
            "log-forward",
            "fcgi-app",
            "crt-store",
            "traces",
            "acme",
            "log-profile");
    private static final Set<String> NEEDS_ROOT = Set.of("chroot", "user", "uid", "group", "gid");

    private record Socket(Bind bind, String scope) {}

    private final List<ConfigLine> lines;
    private final List<Section> sections = new ArrayList<>();
    private int sockets;

    public ConfigText(String text) {
        lines = ConfigLine.read(text, MAX_WORDS);
        boolean disabledByDefault = false;
        int start = 0;
        for (int end = 1; end <= lines.size() && sections.size() <= MAX_SECTIONS; end++) {
            if (end == lines.size() || SECTIONS.contains(lines.get(end).keyword())) {
                List<ConfigLine> own = lines.subList(start, end);
                boolean disabled = has(own, "disabled");
                disabledByDefault = own.get(0).is("defaults") ? disabled : disabledByDefault;
                sections.add(new Section(own, bindsIn(own), disabled || (disabledByDefault && !has(own, "enabled"))));
                start = end;
            }
        }
    }

    private static boolean has(List<ConfigLine> lines, String keyword) {
        return lines.stream().anyMatch(line -> line.is(keyword));
    }

    private List<BindRange> bindsIn(List<ConfigLine> section) {
        List<BindRange> ranges = new ArrayList<>();
        for (ConfigLine line : section) {
            for (BindRange range : BindRange.of(line, MAX_SOCKETS + 1 - sockets)) {
                sockets = Math.min(sockets + range.size(), MAX_SOCKETS + 1);
                if (sockets <= MAX_SOCKETS) {
                    ranges.add(range);
                }
            }
        }
        return List.copyOf(ranges);
    }

    public List<Section> sections() {
        return sections;
    }

    /**
     * The TCP addresses that it is sure to listen on, as far as they are written as literals. Of a config that is past
     * the limits, these are the first.
     */
    public List<Bind> binds() {
        Set<Bind> binds = new LinkedHashSet<>();
        for (Section section : sections) {
            // HAProxy drops a peers section that no table uses.
            if (!section.disabled() && !section.heading().is("peers")) {
                section.binds().stream().filter(BindRange::expected).forEach(range -> binds.addAll(range.binds()));
            }
        }
        return List.copyOf(binds);
    }

    /** A message that names the limit which the config exceeds. Only the start of such a config has been read. */
    public Optional<String> excess() {
        if (lines.stream().mapToInt(line -> line.words().size()).sum() > MAX_WORDS) {
            return Optional.of("the config is longer than the limit of " + MAX_WORDS + " words.");
        }
        if (sections.size() > MAX_SECTIONS) {
            return Optional.of("the config has more than the limit of " + MAX_SECTIONS + " sections.");
        }
        return sockets > MAX_SOCKETS
                ? Optional.of("the config binds more than the limit of " + MAX_SOCKETS
                        + " sockets. Each port of a range counts, on each address.")
                : Optional.empty();
    }

    /**
     * Two sections that bind the very same socket, which HAProxy allows and the kernel then shares out at random. One
     * address beside a wildcard is no such pair, since the closer match gets every client.
     */
    public Optional<String> sharedSocket() {
        Map<Socket, Integer> owners = new HashMap<>();
        for (int index = 0; index < sections.size(); index++) {
            Section section = sections.get(index);
            for (BindRange range : section.binds()) {
                for (Bind bind : section.disabled() || range.conditional() ? List.<Bind>of() : range.binds()) {
                    Integer owner = owners.putIfAbsent(new Socket(bind, range.scope()), index);
                    if (owner != null && owner != index) {
                        return Optional.of(Problem.quote(section.heading().toString()) + " binds " + bind + ", as "
                                + Problem.quote(sections.get(owner).heading().toString()) + " does");
                    }
                }
            }
        }
        return Optional.empty();
    }

    /** All words outside comments. */
    public Stream<String> words() {
        return lines.stream().flatMap(line -> line.words().stream());
    }

    /** The servers of all its backends. */
    public List<ServerLine> servers() {
        return lines.stream()
                .filter(line -> line.is("server") && line.words().size() > 2)
                .map(line -> new ServerLine(line.words().get(1), line.words().get(2)))
                .toList();
    }

    /** The value of a setting in the global sections, of which the last one counts. */
    public Optional<String> globalSetting(String keyword) {
        return globalLines()
                .filter(line -> line.is(keyword))
                .map(line -> line.valueOf(keyword))
                .reduce((earlier, later) -> later);
    }

    private Stream<ConfigLine> globalLines() {
        return sections.stream()
                .filter(section -> section.heading().is("global"))
                .flatMap(section -> section.lines().stream());
    }

    /** Whether this text is in a word outside a comment. */
    public boolean mentions(String text) {
        return words().anyMatch(word -> word.contains(text));
    }

    /** The global settings that pass {@code haproxy -c} for anyone, and then fail unless root starts it. */
    public List<String> settingsThatNeedRoot() {
        return globalLines()
                .map(ConfigLine::keyword)
                .filter(NEEDS_ROOT::contains)
                .distinct()
                .toList();
    }

    /** The first line that comes before any section, and so would join whichever section precedes this text. */
    public Optional<String> lineOutsideSections() {
        return lines.stream()
                .takeWhile(line -> !SECTIONS.contains(line.keyword()))
                .filter(line -> !line.keyword().startsWith("."))
                .map(ConfigLine::toString)
                .findFirst();
    }

    public boolean listens() {
        return has(lines, "bind");
    }

    /** Whether it has HAProxy look for relative names elsewhere than beside the config. */
    public boolean movesDefaultPath() {
        return lines.stream()
                .anyMatch(line -> line.is("default-path") && !line.words().contains("config"));
    }
}
