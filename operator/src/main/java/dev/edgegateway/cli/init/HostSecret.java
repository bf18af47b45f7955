package dev.edgegateway.cli.init;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Base64;
import java.util.List;

/** The Secret with which the operator logs in to a host. A change gives a copy, with all else as it was. */
record HostSecret(ObjectNode object) {
    private static final String PRIVATE_KEY = "ssh-privatekey";
    private static final String KNOWN_HOSTS = "known_hosts";

    static HostSecret empty(String namespace, String name) {
        ObjectNode secret =
                JsonNodeFactory.instance.objectNode().put("apiVersion", "v1").put("kind", "Secret");
        secret.putObject("metadata").put("name", name).put("namespace", namespace);
        return new HostSecret(secret.put("type", "Opaque"));
    }

    static HostSecret of(JsonNode existing) {
        return new HostSecret((ObjectNode) existing);
    }

    String privateKey() {
        return text(PRIVATE_KEY);
    }

    boolean knowsAnyOf(List<String> hostKeys) {
        return hostKeys.stream().anyMatch(text(KNOWN_HOSTS)::contains);
    }

    HostSecret withKey(OperatorKey key) {
        HostSecret changed = with(PRIVATE_KEY, key.privateKey());
        changed.object.withObjectProperty("data").remove("passphrase");
        return changed;
    }

    /** Lines for other addresses stay, since other hosts may share the Secret. */
    HostSecret withHostKey(SshAddress address, String hostKey) {
        String line = address + " " + hostKey;
        List<String> lines = text(KNOWN_HOSTS).lines().toList();
        if (lines.contains(line)) {
            return this;
        }
        return with(
                KNOWN_HOSTS,
                lines.stream()
                                .filter(other -> !other.startsWith(address + " "))
                                .map(other -> other + "\n")
                                .collect(joining())
                        + line + "\n");
    }

    /** Gives the Secret without the fields that the API server added. */
    ObjectNode manifest() {
        ObjectNode manifest = empty(object.at("/metadata/namespace").asText(), ClusterSurvey.nameOf(object)).object;
        return manifest.put("type", object.path("type").asText("Opaque")).set("data", object.get("data"));
    }

    private String text(String key) {
        return new String(
                Base64.getDecoder().decode(object.path("data").path(key).asText()), UTF_8);
    }

    private HostSecret with(String key, String text) {
        ObjectNode copy = object.deepCopy();
        copy.withObjectProperty("data").put(key, Base64.getEncoder().encodeToString(text.getBytes(UTF_8)));
        return new HostSecret(copy);
    }
}
