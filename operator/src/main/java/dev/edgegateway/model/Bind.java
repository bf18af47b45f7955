package dev.edgegateway.model;

/** An address and port that HAProxy listens on. */
public record Bind(IpAddress address, Port port) {
    /** Whether the two could not both be bound. */
    public boolean overlaps(Bind other) {
        return port.equals(other.port) && (address.covers(other.address) || other.address.covers(address));
    }

    @Override
    public String toString() {
        return (address.isV6() ? "[" + address + "]" : address.text()) + ":" + port.number();
    }
}
