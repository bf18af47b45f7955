package dev.edgegateway.haproxy;

/**
 * A server of a backend, as its line names it.
 *
 * @param target its address or host name, perhaps with a port
 */
public record ServerLine(String name, String target) {
    /** The target with no port, brackets or prefix for its family. */
    public String address() {
        return target.replaceFirst(":[-+]?\\d*$", "").replaceAll("[\\[\\]]|^ipv[46]@", "");
    }

    @Override
    public String toString() {
        return name + " " + target;
    }
}
