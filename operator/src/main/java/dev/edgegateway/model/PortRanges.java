package dev.edgegateway.model;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A set of ports, written as single ports and as ranges such as 20000-20100. */
public record PortRanges(List<Range> ranges) {
    private static final Pattern SHAPE = Pattern.compile("\\d{1,5}(-\\d{1,5})?");

    public static final PortRanges NONE = new PortRanges(List.of());

    public record Range(Port first, Port last) {
        @Override
        public String toString() {
            return first.number() + (first.equals(last) ? "" : "-" + last.number());
        }
    }

    public static PortRanges parse(List<String> texts) {
        return new PortRanges(texts.stream().map(PortRanges::range).toList());
    }

    /** @param text with commas between the ranges */
    public static PortRanges parse(String text) {
        return parse(Stream.of(text.split(",", -1)).map(String::strip).toList());
    }

    private static Range range(String text) {
        InvalidValue.unless(SHAPE, text, "is neither a port such as 25565 nor a range such as 20000-20100");
        String[] ends = text.split("-");
        Range range = new Range(new Port(Integer.parseInt(ends[0])), new Port(Integer.parseInt(ends[ends.length - 1])));
        if (range.first().number() > range.last().number()) {
            throw new InvalidValue(text, "ends before it begins");
        }
        return range;
    }

    /** The fewest ranges that have these ports, in ascending order. */
    public static PortRanges of(IntStream ports) {
        BitSet set = ports.collect(BitSet::new, BitSet::set, BitSet::or);
        List<Range> ranges = new ArrayList<>();
        for (int first = set.nextSetBit(0); first >= 0; first = set.nextSetBit(set.nextClearBit(first))) {
            ranges.add(new Range(new Port(first), new Port(set.nextClearBit(first) - 1)));
        }
        return new PortRanges(List.copyOf(ranges));
    }

    public PortRanges union(PortRanges other) {
        return of(IntStream.concat(numbers(), other.numbers()));
    }

    public PortRanges minus(PortRanges other) {
        return of(numbers().filter(number -> !other.has(new Port(number))));
    }

    public boolean isEmpty() {
        return ranges.isEmpty();
    }

    private IntStream numbers() {
        return ranges.stream()
                .flatMapToInt(range -> IntStream.rangeClosed(
                        range.first().number(), range.last().number()));
    }

    public boolean has(Port port) {
        return ranges.stream()
                .anyMatch(range -> range.first().number() <= port.number()
                        && port.number() <= range.last().number());
    }

    @Override
    public String toString() {
        return ranges.stream().map(Range::toString).collect(Collectors.joining(","));
    }
}
