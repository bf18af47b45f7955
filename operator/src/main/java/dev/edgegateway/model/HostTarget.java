package dev.edgegateway.model;

import java.util.List;
import java.util.regex.Pattern;

/**
 * A host of a gateway, and how to reach it.
 *
 * @param floatingAddresses those that a config may bind although the host lacks them
 * @param publicAddresses those of the spec that are not names
 * @param publishesItsOwn whether the spec has no publicAddresses, so that those of the host's interfaces count
 */
public record HostTarget(
        Login login,
        String secretName,
        List<IpAddress> bindAddresses,
        HostPaths paths,
        List<IpAddress> floatingAddresses,
        List<IpAddress> publicAddresses,
        boolean publishesItsOwn) {
    private static final Pattern NAME = Pattern.compile("(?i)(?![\\d.]+$)([a-z0-9]([-a-z0-9]*[a-z0-9])?(\\.|$))+");

    /** Whether the status of a Service or an Ingress can hold this item of publicAddresses. */
    public static boolean isPublishable(String address) {
        return IpAddress.parse(address).isPresent()
                || (address.length() <= 253 && NAME.matcher(address).matches());
    }

    public HostTarget(Login login, String secretName, List<IpAddress> bindAddresses, HostPaths paths) {
        this(login, secretName, bindAddresses, paths, List.of(), List.of(), true);
    }

    public record Login(String address, Port port, String user) {
        @Override
        public String toString() {
            return user + "@" + (address.contains(":") ? "[" + address + "]" : address) + ":" + port.number();
        }
    }
}
