package dev.edgegateway.model;

import java.util.Optional;
import java.util.stream.Stream;

/** A port of the edge that a Service asks for. */
public record ServicePort(Protocol protocol, Port port) {
    /** The protocols that a Service may name. The edge carries only the first two. */
    public enum Protocol {
        TCP,
        UDP,
        SCTP
    }

    public static Optional<ServicePort> parse(String protocol, int number) {
        return Stream.of(Protocol.values())
                .filter(known -> known.name().equals(protocol) && number >= 1 && number <= 65_535)
                .findFirst()
                .map(known -> new ServicePort(known, new Port(number)));
    }

    public boolean isTcp() {
        return protocol == Protocol.TCP;
    }

    @Override
    public String toString() {
        return protocol + " port " + port.number();
    }
}
