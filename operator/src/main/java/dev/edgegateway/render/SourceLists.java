package dev.edgegateway.render;

import dev.edgegateway.model.AddressSet;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.SortedTree;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * The lines of domains.map that say who is in an audience. A key is {@code ~ID:DIGITS:PREFIX}, where the prefix is the
 * start of an address in hex, and DIGITS is 8 for IPv4 and 32 for IPv6. Its value names the list that the client must be
 * in as well, which is {@code ~all} or {@code ~lan}. They share the file with the names, so that both change together.
 */
public final class SourceLists {
    /** The lookup by which a config reads these lines. */
    static final String LOOKUP = "map_beg(" + Release.MAP;

    /** The key of the name that a TLS check sends is this, and then the check's controller or route. */
    public static final String CHECK_KEY = "~check:";

    private static final Pattern CHECK = Pattern.compile("(?m)^" + CHECK_KEY + "(\\S+) (\\S+)$");
    private static final String ALL = "~" + Audience.EVERYONE.id();
    private static final String LAN = "~" + Audience.LAN.id();
    private static final Pattern LINE = Pattern.compile("(?m)^~([-\\w]+):(8|32):([0-9A-F]{0,32}) (~\\w+)$");

    private static final Pattern NAMED = Pattern.compile("(?m)^~([-\\w]+): (~\\w+)$");

    private SourceLists() {}

    /** The lines that differ between two lists of names, by key. It costs only what changed. */
    public static List<SortedTree.Change<String, String>> changes(Names before, Names after) {
        Map<String, String> gone = new HashMap<>();
        Map<String, String> come = new HashMap<>();
        for (SortedTree.Change<Audience, Integer> change : before.audiences().changesTo(after.audiences())) {
            Audience audience = change.key();
            boolean hasOwnLines = !audience.isNobody() && !audience.equals(Audience.LAN);
            if (hasOwnLines && (change.before() == null || change.after() == null)) {
                addLines(change.after() == null ? gone : come, audience.id(), audience);
            }
        }
        for (SortedTree.Change<String, Audience> change : before.lists().changesTo(after.lists())) {
            Optional.ofNullable(change.before()).ifPresent(audience -> addNamed(gone, change.key(), audience));
            Optional.ofNullable(change.after()).ifPresent(audience -> addNamed(come, change.key(), audience));
        }
        before.checkNames().forEach((destination, name) -> gone.put(CHECK_KEY + destination, name.text()));
        after.checkNames().forEach((destination, name) -> come.put(CHECK_KEY + destination, name.text()));
        return SortedTree.of(gone).changesTo(SortedTree.of(come));
    }

    /** A named list also has a line for every other client, so that the host can tell an empty list from none. */
    private static void addNamed(Map<String, String> lines, String id, Audience audience) {
        lines.put("~" + id + ":", audience.isEveryone() ? ALL : "~" + Audience.NOBODY.id());
        if (!audience.isEveryone()) {
            addLines(lines, id, audience);
        }
    }

    /** The longest prefix decides, so the LAN's lines need no holes. One hole would take over a hundred lines. */
    private static void addLines(Map<String, String> lines, String id, Audience audience) {
        if (!audience.onLan().isEmpty()) {
            prefixes(audience.onLan().union(audience.anywhere()))
                    .forEach(prefix -> lines.put("~" + id + ":" + prefix, LAN));
        }
        prefixes(audience.anywhere()).forEach(prefix -> lines.put("~" + id + ":" + prefix, ALL));
    }

    /** A range that ends inside a digit takes one prefix for each value of that digit. */
    private static List<String> prefixes(AddressSet addresses) {
        List<String> prefixes = new ArrayList<>();
        for (Cidr range : addresses.ranges()) {
            int bits = range.network().isV6() ? 128 : 32;
            int digits = (range.prefix() + 3) / 4;
            BigInteger first = range.network().number().setBit(bits).shiftRight(bits - 4 * digits);
            for (int i = 0; i < 1 << (4 * digits - range.prefix()); i++) {
                String hex = first.add(BigInteger.valueOf(i)).toString(16).substring(1);
                prefixes.add(bits / 4 + ":" + hex.toUpperCase(Locale.ROOT));
            }
        }
        return prefixes;
    }

    /** Those of the audiences in a map's text that are named lists. */
    static Map<String, Audience> named(String map, Map<String, Audience> audiences) {
        Map<String, Audience> lists = new HashMap<>();
        NAMED.matcher(map)
                .results()
                .forEach(line -> lists.put(
                        line.group(1),
                        line.group(2).equals(ALL)
                                ? Audience.EVERYONE
                                : audiences.getOrDefault(line.group(1), Audience.NOBODY)));
        return lists;
    }

    /** The names for TLS checks in a map's text, by controller or route. */
    static Map<String, DomainPattern> checkNames(String map) {
        Map<String, DomainPattern> names = new HashMap<>();
        CHECK.matcher(map)
                .results()
                .forEach(line -> DomainPattern.parse(line.group(2))
                        .toOptional()
                        .ifPresent(name -> names.put(line.group(1), name)));
        return names;
    }

    /** The audiences in a map's text, by id. */
    static Map<String, Audience> parse(String map) {
        Map<String, List<Cidr>> ranges = new HashMap<>();
        Set<String> ids = new HashSet<>();
        LINE.matcher(map).results().forEach(line -> {
            int bits = 4 * Integer.parseInt(line.group(2));
            int prefix = Math.min(bits, 4 * line.group(3).length());
            IpAddress network = IpAddress.of(new BigInteger("0" + line.group(3), 16).shiftLeft(bits - prefix), bits);
            ids.add(line.group(1));
            if (network.isV6() == (bits == 128)) {
                ranges.computeIfAbsent(line.group(1) + line.group(4), key -> new ArrayList<>())
                        .add(new Cidr(network, prefix));
            }
        });
        Map<String, Audience> audiences = new HashMap<>();
        for (String id : ids) {
            audiences.put(
                    id,
                    Audience.of(
                            AddressSet.of(ranges.getOrDefault(id + ALL, List.of())),
                            AddressSet.of(ranges.getOrDefault(id + LAN, List.of()))));
        }
        return audiences;
    }
}
