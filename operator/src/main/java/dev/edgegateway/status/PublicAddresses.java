package dev.edgegateway.status;

import dev.edgegateway.api.v1alpha1.HostSpec;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.IpAddress;
import java.util.List;
import java.util.Locale;

/** A host's public addresses, as the status of an Ingress or a Service has them. */
public final class PublicAddresses {
    private PublicAddresses() {}

    public static List<String> of(HostSpec host) {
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
