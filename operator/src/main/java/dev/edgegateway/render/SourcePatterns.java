package dev.edgegateway.render;

import dev.edgegateway.model.AddressSet;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.IpAddress;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * CIDRs as patterns for HAProxy's {@code src} that match one family each. HAProxy converts addresses between the
 * families to compare them, so as written 0.0.0.0/0 would match ::1, and ::/0 every IPv4 client.
 */
final class SourcePatterns {
    private static final int MAPPED_PREFIX = 96;

    private SourcePatterns() {}

    static List<String> of(List<Cidr> sources) {
        return sources.stream().flatMap(SourcePatterns::of).distinct().toList();
    }

    /** An empty list stands for everyone, so an audience without a client gets an address that no client has. */
    static List<String> of(Audience audience, AddressSet lan) {
        List<Cidr> ranges = audience.resolve(lan).ranges();
        return audience.isEveryone() ? List.of() : ranges.isEmpty() ? List.of("::/128") : of(ranges);
    }

    private static Stream<String> of(Cidr source) {
        if (!source.network().isV6()) {
            return Stream.of("::ffff:" + source.network() + "/" + (MAPPED_PREFIX + source.prefix()));
        }
        if (!source.network().equals(IpAddress.ANY_V6) || source.prefix() > MAPPED_PREFIX) {
            return Stream.of(source.network() + "/" + source.prefix());
        }
        // All of it but ::/8, which is reserved and holds only the mapped IPv4 addresses and ::1.
        return Stream.concat(
                Stream.of("::1/128"),
                IntStream.rangeClosed(source.prefix() + 1, 8)
                        .mapToObj(bits -> "%x::/%d".formatted(0x10000 >> bits, bits)));
    }
}
