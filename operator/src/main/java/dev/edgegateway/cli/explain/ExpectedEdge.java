package dev.edgegateway.cli.explain;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus.PoolHealth;
import dev.edgegateway.model.AddressSet;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.Destination;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Pool;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the cluster says that a probe should find. An account that may not read gateways knows none of it.
 *
 * @param addresses the names and addresses under which the hosts are known
 * @param declared whether those are the ones that clients use, and not just where the operator logs in
 * @param proxies the ranges of a CDN in front of the edge
 * @param httpPort 0 if the name is not served there, and likewise for HTTPS
 * @param clients those that the name is open to
 * @param lag why the hosts may not have the name yet, or null if they all have the planned names
 * @param pool HAProxy's checks of the servers behind the name, or null if they are not known
 */
public record ExpectedEdge(
        boolean known,
        List<String> addresses,
        boolean declared,
        List<Cidr> proxies,
        int httpPort,
        int httpsPort,
        Audience clients,
        @Nullable String lag,
        @Nullable PoolHealth pool) {
    public static final ExpectedEdge UNKNOWN =
            new ExpectedEdge(false, List.of(), false, List.of(), 80, 443, Audience.EVERYONE, null, null);

    static ExpectedEdge of(
            EdgeGateway gateway,
            Destination destination,
            Audience clients,
            boolean http,
            boolean https,
            @Nullable String lag) {
        EdgeGatewaySpec spec = gateway.getSpec();
        String pool = Pool.nameOf(destination.servers());
        return new ExpectedEdge(
                true,
                spec.hosts().stream()
                        .flatMap(host -> host.publicAddresses().isEmpty()
                                ? Stream.concat(host.bindAddresses().stream(), Stream.of(host.address()))
                                : host.publicAddresses().stream())
                        .distinct()
                        .toList(),
                spec.hosts().stream().noneMatch(host -> host.publicAddresses().isEmpty()),
                spec.trustedProxies().stream().flatMap(ExpectedEdge::range).toList(),
                http ? spec.http().port() : 0,
                https ? spec.https().port() : 0,
                clients,
                lag,
                Stream.ofNullable(gateway.getStatus())
                        .flatMap(status -> status.hosts().stream())
                        .flatMap(host -> host.pools().stream())
                        .filter(health -> health.name().equals(pool))
                        .min(Comparator.comparingInt(PoolHealth::healthy))
                        .orElse(null));
    }

    private static Stream<Cidr> range(String text) {
        try {
            return Stream.of(Cidr.parse(text));
        } catch (InvalidValue e) {
            return Stream.empty();
        }
    }

    /** Gives the expectation for a URL that names its port, as when a router in front of the host forwards another. */
    public ExpectedEdge onPort(boolean tls, int port) {
        return new ExpectedEdge(
                known,
                addresses,
                declared,
                proxies,
                tls ? (known ? httpPort : 0) : port,
                tls ? port : 0,
                clients,
                lag,
                pool);
    }

    boolean isProxy(IpAddress address) {
        return AddressSet.of(proxies).contains(address);
    }
}
