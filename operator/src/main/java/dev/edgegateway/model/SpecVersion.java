package dev.edgegateway.model;

/**
 * Tells one spec of a gateway from another.
 *
 * @param generation the gateway's uid and generation, which stay when a newer CRD adds defaults to the spec
 * @param hash stays when the gateway is created anew with the same spec
 */
public record SpecVersion(String generation, String hash) {
    public static final SpecVersion UNKNOWN = new SpecVersion("", "");

    public boolean isSameSpec(SpecVersion other) {
        return generation.equals(other.generation) || hash.equals(other.hash);
    }
}
