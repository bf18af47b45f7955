package dev.edgegateway.model;

import java.util.List;

/**
 * What a config depends on that differs from host to host.
 *
 * @param bindAddresses empty for all
 * @param root whether root starts HAProxy
 * @param jail whether HAProxy can chroot and drop to the user haproxy
 * @param lan the addresses that the word lan stands for there
 */
public record HostFacts(
        HostPaths paths, List<IpAddress> bindAddresses, boolean ipv6, boolean root, boolean jail, AddressSet lan) {
    public static final HostFacts STOCK_DEBIAN =
            new HostFacts(HostPaths.DEBIAN, List.of(), true, true, true, Lan.PRIVATE);

    public HostFacts withLan(AddressSet other) {
        return new HostFacts(paths, bindAddresses, ipv6, root, jail, other);
    }

    public List<IpAddress> listenAddresses() {
        if (!bindAddresses.isEmpty()) {
            return bindAddresses;
        }
        return ipv6 ? List.of(IpAddress.ANY_V4, IpAddress.ANY_V6) : List.of(IpAddress.ANY_V4);
    }

    /** The ranges that make up an audience on this host, or none for everyone. */
    public List<Cidr> sourcesOf(Audience audience) {
        if (audience.isEveryone()) {
            return List.of();
        }
        List<Cidr> ranges = audience.resolve(lan).ranges();
        return ranges.isEmpty() ? ExposedService.NOBODY : ranges;
    }
}
