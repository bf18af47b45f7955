package dev.edgegateway.model;

import static java.math.BigInteger.ONE;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * A set of IPv4 and IPv6 addresses. Two sets with the same addresses are equal, however they were written.
 *
 * @param bounds the ascending numbers at which the set starts and stops in turn. IPv4 comes after all of IPv6.
 */
public record AddressSet(List<BigInteger> bounds) {
    private static final BigInteger FIRST_V4 = ONE.shiftLeft(128);

    public static final AddressSet NONE = new AddressSet(List.of());
    public static final AddressSet ALL = parse("0.0.0.0/0", "::/0");

    public static AddressSet parse(String... ranges) {
        return of(Stream.of(ranges).map(Cidr::parse).toList());
    }

    public static AddressSet of(Collection<Cidr> ranges) {
        Map<BigInteger, Integer> steps = new TreeMap<>();
        for (Cidr range : ranges) {
            BigInteger first = numberOf(range.network());
            int bits = range.network().isV6() ? 128 : 32;
            steps.merge(first, 1, Integer::sum);
            steps.merge(first.add(ONE.shiftLeft(bits - range.prefix())), -1, Integer::sum);
        }
        return covered(steps, 1);
    }

    private static BigInteger numberOf(IpAddress address) {
        return address.isV6() ? address.number() : FIRST_V4.add(address.number());
    }

    /** The addresses at which the running sum of the steps is at least this depth. */
    private static AddressSet covered(Map<BigInteger, Integer> steps, int depth) {
        List<BigInteger> bounds = new ArrayList<>();
        int sum = 0;
        for (Map.Entry<BigInteger, Integer> step : steps.entrySet()) {
            sum += step.getValue();
            if ((sum >= depth) == (bounds.size() % 2 == 0)) {
                bounds.add(step.getKey());
            }
        }
        return new AddressSet(List.copyOf(bounds));
    }

    private AddressSet combined(AddressSet other, int weight, int depth) {
        Map<BigInteger, Integer> steps = new TreeMap<>();
        for (int i = 0; i < bounds.size(); i++) {
            steps.put(bounds.get(i), i % 2 == 0 ? 1 : -1);
        }
        for (int i = 0; i < other.bounds.size(); i++) {
            steps.merge(other.bounds.get(i), i % 2 == 0 ? weight : -weight, Integer::sum);
        }
        return covered(steps, depth);
    }

    public AddressSet union(AddressSet other) {
        return combined(other, 1, 1);
    }

    public AddressSet intersection(AddressSet other) {
        return combined(other, 1, 2);
    }

    public AddressSet minus(AddressSet other) {
        return combined(other, -1, 1);
    }

    public boolean isEmpty() {
        return bounds.isEmpty();
    }

    /** How many addresses it has, where all of IPv4 weighs as much as all of IPv6. */
    public BigInteger size() {
        return ranges().stream()
                .map(range -> ONE.shiftLeft(128 - range.prefix()))
                .reduce(BigInteger.ZERO, BigInteger::add);
    }

    public boolean contains(IpAddress address) {
        int at = Collections.binarySearch(bounds, numberOf(address));
        return (at >= 0 ? at + 1 : -at - 1) % 2 == 1;
    }

    /** The fewest ranges that make it up, with those of IPv4 first. */
    public List<Cidr> ranges() {
        List<Cidr> four = new ArrayList<>();
        List<Cidr> six = new ArrayList<>();
        for (int i = 0; i < bounds.size(); i += 2) {
            BigInteger end = bounds.get(i + 1);
            for (BigInteger at = bounds.get(i); at.compareTo(end) < 0; ) {
                int bits = at.compareTo(FIRST_V4) < 0 ? 128 : 32;
                int free = Math.min(
                        at.setBit(bits).getLowestSetBit(), end.subtract(at).bitLength() - 1);
                (bits == 32 ? four : six).add(new Cidr(IpAddress.of(at, bits), bits - free));
                at = at.add(ONE.shiftLeft(free));
            }
        }
        four.addAll(six);
        return four;
    }

    @Override
    public String toString() {
        return ranges().toString();
    }
}
