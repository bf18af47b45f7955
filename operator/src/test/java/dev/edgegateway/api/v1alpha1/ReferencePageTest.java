package dev.edgegateway.api.v1alpha1;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.edgegateway.Golden;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReferencePageTest {
    private static final String INTRO = """
            # Fields

            This page lists every field of `edgegateway.dev/v1alpha1`. It is made from the CRDs, as `kubectl explain` is. Inside
            list items the schema has no defaults, because Argo CD would show them as drift, so there the description gives them.
            [Names](names.md) lists the annotations on Ingresses. Those on gateways are [`allow-drop`](hosts.md#ownership) and
            [`reconcile-at`](../guides/pause-and-roll-back.md#retry-at-once).
            """;

    @Test
    void theReferenceListsEveryFieldOfTheCrds() throws IOException {
        StringBuilder page = new StringBuilder(INTRO);
        for (String plural : List.of("edgegateways", "alloweddomains")) {
            JsonNode crd = new YAMLMapper()
                    .readTree(Path.of("../crds/" + plural + ".edgegateway.dev.yaml")
                            .toFile())
                    .path("spec");
            JsonNode schema = crd.at("/versions/0/schema/openAPIV3Schema");
            page.append("\n## %s\n\n%s Scope: %s. Short name: `%s`.\n"
                    .formatted(
                            crd.at("/names/kind").asText(),
                            schema.path("description").asText(),
                            crd.path("scope").asText(),
                            crd.at("/names/shortNames/0").asText()));
            for (String section : List.of("spec", "status")) {
                page.append("\n| `%s.` | Type | Default | Meaning |\n|---|---|---|---|\n".formatted(section));
                rows(schema.at("/properties/" + section), "", page);
            }
        }
        Golden.assertFile(Path.of("../docs/reference/fields.md"), page.toString());
    }

    private static void rows(JsonNode object, String prefix, StringBuilder page) {
        List<String> required =
                object.path("required").valueStream().map(JsonNode::asText).toList();
        object.path("properties").forEachEntry((name, field) -> {
            JsonNode value = field.path("default");
            String fallback = required.contains(name)
                    ? "required"
                    : value.isMissingNode() || value.isObject() ? "" : "`" + value + "`";
            page.append("| `%s` | %s | %s | %s |\n"
                    .formatted(
                            prefix + name,
                            type(field),
                            fallback,
                            field.path("description").asText().replace("*", "\\*")));
            rows(
                    field.has("items") ? field.get("items") : field,
                    prefix + name + (field.has("items") ? "[]." : "."),
                    page);
        });
    }

    private static String type(JsonNode field) {
        if (field.has("enum")) {
            return field.get("enum")
                    .valueStream()
                    .map(value -> "`" + value.asText() + "`")
                    .collect(joining(", "));
        }
        if (field.has("items")) {
            return "up to " + field.get("maxItems") + " "
                    + field.at("/items/type").asText() + "s";
        }
        return field.has("maximum")
                ? field.get("minimum").asLong() + " to " + field.get("maximum").asLong()
                : field.path("type").asText();
    }
}
