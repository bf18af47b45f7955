package dev.edgegateway.cli.init;

import static java.util.stream.Collectors.toSet;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.cli.common.Terminal;
import dev.edgegateway.model.BadInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The folder of the option -o. A file that is there may have been encrypted or edited since, so only one with an
 * outdated key is replaced.
 *
 * @param files the names of those that it has
 */
record GitFolder(String path, Set<String> files) {
    private static final ObjectMapper JSON = new ObjectMapper();

    static GitFolder read(String argument) throws BadInput {
        Path folder = Path.of(argument);
        if (argument.isEmpty()
                || argument.equals(Terminal.STDIN)
                || (Files.exists(folder) && !Files.isDirectory(folder))) {
            throw new BadInput("-o takes a folder, and '" + argument + "' is none");
        }
        if (!Files.exists(folder)) {
            return new GitFolder(folder.toString(), Set.of());
        }
        try (Stream<Path> files = Files.list(folder)) {
            return new GitFolder(
                    folder.toString(),
                    files.map(file -> file.getFileName().toString()).collect(toSet()));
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

    /** The file has the owner's id, so that a rebuilt cluster can carry on, and no default, so that later ones reach it. */
    Optional<Step> gatewayFile(GatewayDraft gateway, String ownerId, List<String> warnings) {
        String file = gateway.name() + ".gateway.yaml";
        if (files.contains(file)) {
            gateway.changes()
                    .ifPresent(changes -> warnings.add(path + "/" + file
                            + " is there already, and stays as it is. Before it is next applied, edit it to have "
                            + changes + "."));
            return Optional.empty();
        }
        ObjectNode manifest = gateway.manifest();
        ObjectNode spec = manifest.withObjectProperty("spec");
        removeDefaults(spec, JSON.valueToTree(JSON.convertValue(Map.of(), EdgeGatewaySpec.class)));
        spec.put("ownerId", ownerId);
        return Optional.of(new Step.WriteFile("Write " + path + "/" + file + ".", file, manifest, false));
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
