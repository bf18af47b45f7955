package dev.edgegateway.manifest;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Yaml;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SpecRulesTest {
    @Test
    void everyCelRuleOfASpecHasItsCounterpart() throws IOException {
        Set<String> inCrds = new HashSet<>();
        for (String plural : Set.of("edgegateways", "alloweddomains")) {
            Yaml.parse(Files.readString(Path.of("../crds", plural + ".edgegateway.dev.yaml")))
                    .at("/spec/versions/0/schema/openAPIV3Schema/properties/spec")
                    .findParents("rule")
                    .stream()
                    // These come from Syntax, which SchemaCheck reads too.
                    .filter(rule -> !rule.path("rule").asText().startsWith("self.matches("))
                    .forEach(rule -> inCrds.add(rule.path("message").asText()));
        }

        assertThat(SpecRules.ALL.stream().map(SpecRules.Rule::message).collect(toSet()))
                .containsExactlyInAnyOrderElementsOf(inCrds);
    }
}
