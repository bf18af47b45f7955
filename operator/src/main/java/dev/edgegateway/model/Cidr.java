package dev.edgegateway.model;

/** A range of client addresses. */
public record Cidr(IpAddress network, int prefix) {
    public Cidr {
        int bits = network.isV6() ? 128 : 32;
        if (prefix < 0 || prefix > bits) {
            throw new InvalidValue(network + "/" + prefix, "needs a prefix from 0 to " + bits);
        }
        int lowestBit = network.number().getLowestSetBit();
        if (lowestBit >= 0 && lowestBit < bits - prefix) {
            throw new InvalidValue(
                    network + "/" + prefix,
                    "has bits set past its prefix; give the network's first address, or no prefix for one client");
        }
    }

    /** A bare address is a range of one. */
    public static Cidr parse(String text) {
        String[] parts = text.split("/", 2);
        IpAddress network = new IpAddress(parts[0]);
        if (parts.length == 1) {
            return new Cidr(network, network.isV6() ? 128 : 32);
        }
        if (!parts[1].matches("\\d{1,3}")) {
            throw new InvalidValue(text, "is not a CIDR such as 192.0.2.0/24");
        }
        return new Cidr(network, Integer.parseInt(parts[1]));
    }

    /** As Kubernetes reads a range: blanks around it, and the bits past its prefix, do not count. */
    public static Cidr parseLeniently(String text) {
        String[] parts = text.strip().split("/", 2);
        IpAddress address = new IpAddress(parts[0]);
        int bits = address.isV6() ? 128 : 32;
        if (parts.length == 1 || !parts[1].matches("\\d{1,3}") || Integer.parseInt(parts[1]) > bits) {
            return parse(text.strip());
        }
        int prefix = Integer.parseInt(parts[1]);
        return new Cidr(
                IpAddress.of(address.number().shiftRight(bits - prefix).shiftLeft(bits - prefix), bits), prefix);
    }

    @Override
    public String toString() {
        return network + "/" + prefix;
    }
}
