package dev.edgegateway.model;

import org.jspecify.annotations.Nullable;

/**
 * What the word {@code lan} means for a gateway.
 *
 * @param listed the ranges of {@code spec.lanSources}, or null if that is not set
 * @param proxies the trusted proxies
 */
public record Lan(@Nullable AddressSet listed, AddressSet proxies) {
    public static final Lan DEFAULT = new Lan(null, AddressSet.NONE);

    /** The ranges of RFC 1918, and the unique local, link-local and loopback addresses. */
    public static final AddressSet PRIVATE = AddressSet.parse(
            "10.0.0.0/8",
            "172.16.0.0/12",
            "192.168.0.0/16",
            "169.254.0.0/16",
            "127.0.0.0/8",
            "fc00::/7",
            "fe80::/10",
            "::1");

    /** The unicast space, less the private ranges and those for carrier NAT, protocol assignments and benchmarks. */
    private static final AddressSet PUBLIC = AddressSet.parse("0.0.0.0/0", "2000::/3")
            .minus(PRIVATE)
            .minus(AddressSet.parse("0.0.0.0/8", "100.64.0.0/10", "192.0.0.0/24", "198.18.0.0/15", "224.0.0.0/3"));

    /** Whether clients on the internet can be sent to this address. */
    public static boolean isPublic(IpAddress address) {
        return PUBLIC.contains(address);
    }

    /**
     * What a host adds to the default, and takes from it.
     *
     * @param prefixes the IPv6 prefixes of its interfaces that have a private IPv4 address
     * @param routers its default routers
     */
    public record Surroundings(AddressSet prefixes, AddressSet routers) {
        public static final Surroundings NONE = new Surroundings(AddressSet.NONE, AddressSet.NONE);
    }

    /** Strangers can arrive under the address of a proxy or a router, so the default leaves those out. */
    public AddressSet at(Surroundings host) {
        return listed != null
                ? listed
                : PRIVATE.union(host.prefixes).minus(host.routers).minus(proxies);
    }
}
