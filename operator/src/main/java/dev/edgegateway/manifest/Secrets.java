package dev.edgegateway.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.Credentials;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The Secrets among manifests. A message about one never quotes a value. */
public final class Secrets {
    private final List<Element> found = new ArrayList<>();

    public void add(Element secret) {
        found.add(secret);
    }

    /** @param namespace null for any */
    public Credentials credentials(String name, @Nullable String namespace) throws BadInput {
        List<Element> named = found.stream()
                .filter(secret -> secret.json().at("/metadata/name").asText().equals(name))
                .filter(secret -> namespace == null
                        || namespace.equals(
                                secret.json().at("/metadata/namespace").asText(namespace)))
                .toList();
        if (named.isEmpty()) {
            throw new BadInput(
                    "the files have no Secret " + name + (namespace == null ? "" : " in namespace " + namespace)
                            + ". Add it; `init -o` writes it to a file.");
        }
        if (named.stream()
                        .map(secret -> secret.json().at("/metadata/namespace").asText())
                        .distinct()
                        .count()
                > 1) {
            throw new BadInput("several namespaces have a Secret " + name + ". Name the operator's with --namespace.");
        }
        Element secret = named.get(named.size() - 1);
        if (secret.json().has("sops")) {
            throw new BadInput(secret.place()
                    + ": this Secret is encrypted. Pipe it in: sops -d FILE | edgegateway push -f - ...");
        }
        Map<String, String> data = new HashMap<>();
        for (Map.Entry<String, Element> field : secret.get("data").fields().entrySet()) {
            try {
                data.put(
                        field.getKey(),
                        new String(
                                Base64.getDecoder()
                                        .decode(field.getValue()
                                                .json()
                                                .asText("")
                                                .replaceAll("[\\r\\n]", "")),
                                UTF_8));
            } catch (IllegalArgumentException e) {
                throw new BadInput(
                        field.getValue().place() + ": this value is not base64. Plain text belongs under stringData.");
            }
        }
        secret.get("stringData")
                .fields()
                .forEach((key, value) -> data.put(key, value.json().asText("")));
        return Credentials.of(data);
    }
}
