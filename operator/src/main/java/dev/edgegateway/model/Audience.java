package dev.edgegateway.model;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The clients that may reach a name or a port. The word {@code lan} stays unresolved in it, since each host has a LAN of
 * its own.
 *
 * @param anywhere the clients that count wherever they are
 * @param onLan the other clients, which count only if they are on the LAN
 * @param id a word of letters and digits that no other audience has
 */
public record Audience(AddressSet anywhere, AddressSet onLan, String id) implements Comparable<Audience> {
    public static final String LAN_WORD = "lan";

    public static final Audience EVERYONE = new Audience(AddressSet.ALL, AddressSet.NONE, "all");
    public static final Audience LAN = new Audience(AddressSet.NONE, AddressSet.ALL, LAN_WORD);
    public static final Audience NOBODY = new Audience(AddressSet.NONE, AddressSet.NONE, "none");

    /** The clients of the first set, and those of the second that are on the LAN. */
    public static Audience of(AddressSet anywhere, AddressSet onLan) {
        AddressSet rest = onLan.minus(anywhere);
        for (Audience known : List.of(EVERYONE, LAN, NOBODY)) {
            if (known.anywhere.equals(anywhere) && known.onLan.equals(rest)) {
                return known;
            }
        }
        // The hash is long, so that a tenant cannot search for a list that shares the id of another.
        return new Audience(
                anywhere,
                rest,
                Sha256.of(anywhere.bounds() + " " + rest.bounds()).substring(0, 24));
    }

    /** Exactly these ranges, so that an empty list is nobody. */
    public static Audience of(Collection<Cidr> ranges) {
        return of(AddressSet.of(ranges), AddressSet.NONE);
    }

    /** Reads a list of sources, in which each item is a range or the word {@code lan}. An empty list is everyone. */
    public static Audience parse(List<String> items, Function<String, Cidr> rangeParser) {
        List<Cidr> ranges = items.stream()
                .filter(item -> !item.strip().equalsIgnoreCase(LAN_WORD))
                .map(rangeParser)
                .toList();
        return items.isEmpty()
                ? EVERYONE
                : of(AddressSet.of(ranges), ranges.size() < items.size() ? AddressSet.ALL : AddressSet.NONE);
    }

    public boolean isEveryone() {
        return equals(EVERYONE);
    }

    public boolean isNobody() {
        return equals(NOBODY);
    }

    public Audience union(Audience other) {
        return equals(other) ? this : of(anywhere.union(other.anywhere), onLan.union(other.onLan));
    }

    public Audience intersection(Audience other) {
        if (equals(other) || other.isEveryone()) {
            return this;
        }
        return of(
                anywhere.intersection(other.anywhere),
                anywhere.union(onLan).intersection(other.anywhere.union(other.onLan)));
    }

    /** Whether every client of the other is a client of this, on any LAN. */
    public boolean covers(Audience other) {
        return isEveryone() || union(other).equals(this);
    }

    /** The addresses of its clients, at a host with this LAN. */
    public AddressSet resolve(AddressSet lan) {
        return onLan.isEmpty() ? anywhere : anywhere.union(onLan.intersection(lan));
    }

    @Override
    public int compareTo(Audience other) {
        return id.compareTo(other.id);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Audience audience && id.equals(audience.id);
    }

    @Override
    public int hashCode() {
        return id.hashCode();
    }

    /** Words that follow "open to", such as "the LAN, 203.0.113.0/24". */
    @Override
    public String toString() {
        if (isEveryone() || isNobody()) {
            return isEveryone() ? "everyone" : "nobody";
        }
        List<String> words = new ArrayList<>();
        if (anywhere.union(onLan).equals(AddressSet.ALL)) {
            words.add("the LAN");
        } else {
            onLan.ranges().forEach(range -> words.add(range + " on the LAN"));
        }
        anywhere.ranges().forEach(range -> words.add(range.toString()));
        return Problem.some(words);
    }
}
