package dev.edgegateway.model;

import java.util.List;

/**
 * A port that a host has given to a Service. It is stored with the host's release, and ends only when the Service stops
 * asking for the port or the gateway stops allowing it.
 *
 * @param addresses the host's addresses that it is for, where 0.0.0.0 and :: stand for all of their family
 * @param target the NodePort, and whether a connection to it starts with a PROXY header
 * @param besideLoopback whether the addresses are spelled out, because another program has the port on loopback
 * @param blocked whether the host cannot open the port for the present. No other Service gets it meanwhile.
 * @param leftKernel whether the kernel carried the port before HAProxy did, and so may still have connections on it
 */
public record Grant(
        ServicePort port,
        List<IpAddress> addresses,
        Carrier carrier,
        Target target,
        boolean besideLoopback,
        boolean blocked,
        boolean leftKernel) {

    public List<Bind> binds() {
        return addresses.stream().map(address -> new Bind(address, port.port())).toList();
    }

    /** Whether it is for this address, or for all of that family. */
    public boolean covers(IpAddress address) {
        return addresses.stream().anyMatch(own -> own.covers(address));
    }

    public Grant at(List<IpAddress> others) {
        return new Grant(port, others, carrier, target, besideLoopback, blocked, leftKernel);
    }

    public Grant to(Target other) {
        return new Grant(port, addresses, carrier, other, besideLoopback, blocked, leftKernel);
    }

    public Grant withBlocked(boolean isBlocked) {
        return new Grant(port, addresses, carrier, target, besideLoopback, isBlocked, leftKernel);
    }
}
