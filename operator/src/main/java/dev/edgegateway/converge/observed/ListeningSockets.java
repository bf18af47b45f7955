package dev.edgegateway.converge.observed;

import dev.edgegateway.model.AddressSet;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Lan;
import java.util.List;

/**
 * Where any program on a host, HAProxy included, waits for clients.
 *
 * @param addresses the lasting addresses of the host's interfaces
 * @param deprecated those of them whose IPv6 prefix is being withdrawn
 * @param networks those that the host reaches through no router
 */
public record ListeningSockets(
        List<Bind> tcp,
        List<Bind> udp,
        List<IpAddress> addresses,
        List<IpAddress> deprecated,
        Lan.Surroundings surroundings,
        AddressSet networks) {
    public static final ListeningSockets NONE =
            new ListeningSockets(List.of(), List.of(), List.of(), List.of(), Lan.Surroundings.NONE, AddressSet.NONE);
}
