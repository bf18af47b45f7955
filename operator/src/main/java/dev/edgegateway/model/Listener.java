package dev.edgegateway.model;

import java.util.List;

/**
 * One of the gateway's own ports.
 *
 * @param field where the spec has it, such as {@code spec.tcp[mail]}
 * @param addresses empty for the host's bindAddresses
 */
public record Listener(String field, List<IpAddress> addresses, Port port) {
    public List<Bind> bindsOn(HostFacts host) {
        return (addresses.isEmpty() ? host.listenAddresses() : addresses)
                .stream().map(address -> new Bind(address, port)).toList();
    }
}
