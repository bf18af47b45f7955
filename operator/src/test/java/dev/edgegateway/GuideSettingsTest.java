package dev.edgegateway;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.cli.Run;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Yaml;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A reader who follows one guide after another keeps all of their settings in one file. */
class GuideSettingsTest {
    private static final Path GUIDES = Folders.REPOSITORY.resolve("docs/guides");
    private static final Path EXAMPLES = Folders.REPOSITORY.resolve("examples");
    private static final Pattern SETTINGS = Pattern.compile("(?s)```yaml\n(spec:.*?)```");

    @Test
    void theSettingsOfAllGuidesAddUpToOneValidGateway() throws IOException {
        ObjectNode gateway = Yaml.parse(Folders.read(EXAMPLES.resolve("gateway/gateway.yaml")));
        for (Path guide : filesUnder(GUIDES)) {
            // An own template replaces the config that the other guides describe.
            if (!guide.endsWith("own-template.md")) {
                SETTINGS.matcher(Folders.read(guide))
                        .results()
                        .forEach(block -> add(guide, gateway, Yaml.parse(block.group(1))));
            }
        }

        String manifests = Folders.read(EXAMPLES.resolve("lan/traefik.yaml")) + "---\n" + gateway;
        assertThat(Run.withInput(manifests, "render", "-f", "-", "--only", "haproxy.cfg")
                        .output())
                .contains("198.51.100.0/", "backend route_nas_https", "frontend blog", "bind 203.0.113.7:5432");
    }

    @Test
    void noGuideChangesTheGatewayBehindItsFile() throws IOException {
        assertThat(filesUnder(GUIDES))
                .isNotEmpty()
                .filteredOn(guide -> Folders.read(guide).contains("kubectl patch edgegateway"))
                .isEmpty();
    }

    /** Under another name, an example would make a second gateway and leave the first as it was. */
    @Test
    void theExamplesGatewaysHaveTheTutorialsName() throws IOException {
        assertThat(filesUnder(EXAMPLES).stream()
                        .filter(file -> file.toString().endsWith(".yaml"))
                        .flatMap(file -> Yaml.documents(Folders.read(file)).stream())
                        .filter(object ->
                                object.at("/spec/hosts/0/secretName").asText().equals("pve-ssh"))
                        .map(object -> object.at("/metadata/name").asText()))
                .containsOnly("pve");
    }

    /** Adds as docs/guides/gitops.md#one-file-for-the-gateway says. No setting may undo an earlier one. */
    private static void add(Path guide, JsonNode file, JsonNode settings) {
        if (file instanceof ObjectNode section) {
            settings.properties().forEach(field -> {
                section.putIfAbsent(field.getKey(), field.getValue().deepCopy());
                add(guide, section.get(field.getKey()), field.getValue());
            });
        } else if (file instanceof ArrayNode list) {
            settings.forEach(item -> list.valueStream()
                    .filter(old -> item.has("name")
                            ? item.get("name").equals(old.get("name"))
                                    && item.path("namespace").equals(old.path("namespace"))
                            : item.equals(old))
                    .findFirst()
                    .ifPresentOrElse(old -> add(guide, old, item), () -> list.add(item)));
        } else {
            assertThat(settings).as("a setting of %s", guide).isEqualTo(file);
        }
    }

    private static List<Path> filesUnder(Path folder) throws IOException {
        try (Stream<Path> paths = Files.walk(folder)) {
            return paths.filter(Files::isRegularFile).sorted().toList();
        }
    }
}
