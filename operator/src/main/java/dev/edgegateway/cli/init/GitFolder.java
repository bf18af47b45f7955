package dev.edgegateway.cli.init;

import static java.util.stream.Collectors.toSet;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.cli.common.Terminal;
import dev.edgegateway.model.BadInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The folder of the option -o. A file that is there may have been encrypted or edited since, so it is replaced only if
 * its key is outdated, or if it says nothing that the cluster does not.
 *
 * @param files the names of those that it has
 * @param gateways the content of each gateway's file that has one document and no comment, by the file's name
 */
record GitFolder(String path, Set<String> files, Map<String, JsonNode> gateways) {
    private static final String GATEWAY_FILE = ".gateway.yaml";
    private static final ObjectMapper JSON = new ObjectMapper();

    static GitFolder read(String argument) throws BadInput {
        Path folder = Path.of(argument);
        if (argument.isEmpty()
                || argument.equals(Terminal.STDIN)
                || (Files.exists(folder) && !Files.isDirectory(folder))) {
            throw new BadInput("-o takes a folder, and '" + argument + "' is none");
        }
        if (!Files.exists(folder)) {
            return new GitFolder(folder.toString(), Set.of(), Map.of());
        }
        try (Stream<Path> listing = Files.list(folder)) {
            Set<String> files =
                    listing.map(file -> file.getFileName().toString()).collect(toSet());
            Map<String, JsonNode> gateways = new HashMap<>();
            for (String file : files) {
                if (file.endsWith(GATEWAY_FILE)) {
                    plainContent(folder.resolve(file)).ifPresent(content -> gateways.put(file, content));
                }
            }
            return new GitFolder(folder.toString(), files, gateways);
        } catch (IOException e) {
            throw new BadInput(argument + ": cannot be read: " + Terminal.causeOf(e));
        }
    }

    Optional<Step> secretFile(HostSecret secret, boolean changes, List<String> warnings) {
        String file = ClusterSurvey.nameOf(secret.object()) + ".secret.yaml";
        if (files.contains(file) && !changes) {
            return Optional.empty();
        }
        warnings.add(path + "/" + file + " is the Secret, and holds the private key. Encrypt it, as with SOPS or Sealed"
                + " Secrets, or keep it out of Git.");
        return Optional.of(new Step.WriteFile(
                (files.contains(file) ? "Replace " : "Write ") + path + "/" + file + ".",
                file,
                secret.manifest(),
                true));
    }

    Optional<Step> gatewayFile(GatewayDraft gateway, String ownerId, List<String> warnings) {
        String file = gateway.name() + GATEWAY_FILE;
        boolean outdated = gateway.changes().isPresent()
                && gateways.containsKey(file)
                && gateway.formerManifest()
                        .map(former -> forGit(former, ownerId))
                        .equals(Optional.of(forGit(gateways.get(file), ownerId)));
        if (files.contains(file) && !outdated) {
            gateway.changes()
                    .ifPresent(changes -> warnings.add(path + "/" + file
                            + " is there already, and stays as it is. Before it is next applied, edit it to have "
                            + changes + "."));
            return Optional.empty();
        }
        return Optional.of(new Step.WriteFile(
                (outdated ? "Replace " : "Write ") + path + "/" + file + ".",
                file,
                forGit(gateway.manifest(), ownerId),
                false));
    }

    /** The file has the owner's id, so that a rebuilt cluster can carry on, and no default, so that later ones reach it. */
    private static JsonNode forGit(JsonNode gateway, String ownerId) {
        JsonNode manifest = gateway.deepCopy();
        if (manifest.path("spec") instanceof ObjectNode spec) {
            removeDefaults(spec, JSON.valueToTree(JSON.convertValue(Map.of(), EdgeGatewaySpec.class)));
            spec.putIfAbsent("ownerId", spec.textNode(ownerId));
        }
        return manifest;
    }

    private static Optional<JsonNode> plainContent(Path file) {
        try {
            String text = Files.readString(file);
            return text.contains("#") || text.contains("\n---")
                    ? Optional.empty()
                    : Optional.of(new YAMLMapper().readTree(text));
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    private static void removeDefaults(ObjectNode section, JsonNode defaults) {
        section.properties().removeIf(field -> {
            JsonNode byDefault = defaults.path(field.getKey());
            if (byDefault.isObject() && field.getValue() instanceof ObjectNode inner) {
                removeDefaults(inner, byDefault);
                return inner.isEmpty();
            }
            return field.getValue().equals(byDefault);
        });
    }
}
