package dev.edgegateway.model;

import java.util.List;
import java.util.Map;

/**
 * The SSH fields of a Secret. A missing field is empty.
 *
 * @param otherKeys the names of the Secret's other keys, one of which may be a field that is misspelt
 */
public record Credentials(String privateKey, String knownHosts, String passphrase, List<String> otherKeys) {
    public static final String PRIVATE_KEY = "ssh-privatekey";
    public static final String KNOWN_HOSTS = "known_hosts";
    public static final String PASSPHRASE = "passphrase";

    public Credentials(String privateKey, String knownHosts, String passphrase) {
        this(privateKey, knownHosts, passphrase, List.of());
    }

    /** @param data a Secret's keys, with their decoded values */
    public static Credentials of(Map<String, String> data) {
        return new Credentials(
                data.getOrDefault(PRIVATE_KEY, ""),
                data.getOrDefault(KNOWN_HOSTS, ""),
                data.getOrDefault(PASSPHRASE, ""),
                data.keySet().stream()
                        .filter(key ->
                                !List.of(PRIVATE_KEY, KNOWN_HOSTS, PASSPHRASE).contains(key))
                        .sorted()
                        .toList());
    }

    @Override
    public String toString() {
        return "Credentials[hidden]";
    }
}
