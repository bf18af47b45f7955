package dev.edgegateway.status;

import dev.edgegateway.api.v1alpha1.HostSpec;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.IpAddress;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** The addresses that the status of an Ingress or a Service gets: a host's publicAddresses, or else its own public ones. */
public final class PublicAddresses {
    private PublicAddresses() {}

    /** Those of all the gateway's hosts, as far as they are known. */
    public static Set<String> of(GatewayState gateway) {
        return gateway.spec().hosts().stream()
                .flatMap(host -> of(gateway, host).stream())
                .flatMap(List::stream)
                .collect(Collectors.toSet());
    }

    /** This is false while a host that publishes its own addresses has not been seen. */
    public static boolean areKnown(GatewayState gateway) {
        return gateway.spec().hosts().stream()
                .allMatch(host -> of(gateway, host).isPresent());
    }

    static Optional<List<String>> of(GatewayState gateway, HostSpec host) {
        return host.publicAddresses().isEmpty()
                ? Optional.ofNullable(gateway.outcomes().get(host.name()))
                        .map(HostOutcome::serving)
                        .map(HostOutcome.Serving::addresses)
                        .map(own -> own.stream().map(IpAddress::text).toList())
                : Optional.of(inSpec(host));
    }

    static List<String> inSpec(HostSpec host) {
        return host.publicAddresses().stream()
                .filter(HostTarget::isPublishable)
                .map(PublicAddresses::spelt)
                .toList();
    }

    static String spelt(String address) {
        return IpAddress.parse(address)
                .map(IpAddress::text)
                .orElse(address.toLowerCase(Locale.ROOT).replaceFirst("\\.$", ""));
    }
}
