package dev.edgegateway.model;

import java.util.Map;

/** The SSH fields of a Secret. A missing field is empty. */
public record Credentials(String privateKey, String knownHosts, String passphrase) {
    /** @param data a Secret's keys, with their decoded values */
    public static Credentials of(Map<String, String> data) {
        return new Credentials(
                data.getOrDefault("ssh-privatekey", ""),
                data.getOrDefault("known_hosts", ""),
                data.getOrDefault("passphrase", ""));
    }

    @Override
    public String toString() {
        return "Credentials[hidden]";
    }
}
