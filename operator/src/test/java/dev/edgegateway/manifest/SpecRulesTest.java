package dev.edgegateway.manifest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.api.v1alpha1.AllowedDomainSpec;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.Text;
import dev.edgegateway.cli.RefusedSpec;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Yaml;
import java.io.IOException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** That the rules also agree with the API server on what they accept is for ApiServerAgreementIT to show. */
class SpecRulesTest {
    @Test
    void everyCelRuleOfASpecHasItsCounterpartOnTheSameSection() {
        Set<String> inCrds = new HashSet<>();
        Map.of("edgegateways", EdgeGatewaySpec.class, "alloweddomains", AllowedDomainSpec.class)
                .forEach((plural, type) -> gather(
                        Yaml.parse(Folders.read(Folders.REPOSITORY.resolve("crds/" + plural + ".edgegateway.dev.yaml")))
                                .at("/spec/versions/0/schema/openAPIV3Schema/properties/spec"),
                        type,
                        inCrds));

        assertThat(SpecRules.ALL)
                .isNotEmpty()
                .extracting(rule -> rule.section().getName() + ": " + rule.message())
                .containsExactlyInAnyOrderElementsOf(inCrds);
    }

    @Test
    void eachRuleIsTheOneFaultOfSomeRefusedSpec() throws IOException {
        List<RefusedSpec> specs = RefusedSpec.all();

        assertThat(SpecRules.ALL)
                .allSatisfy(rule -> assertThat(specs)
                        .as("a line of refused-specs.txt for: " + rule.message())
                        .anySatisfy(spec -> {
                            Manifests manifests = new Manifests(warning -> {});
                            manifests.read("spec.yaml", spec.manifest());
                            assertThatThrownBy(manifests::inventory)
                                    .hasMessageEndingWith(rule.message())
                                    .hasMessageNotContaining("\n");
                        }));
    }

    /** Gathers the rules of sections. Any other rule must be the pattern that SchemaCheck reads from its field. */
    private static void gather(JsonNode schema, Class<?> section, Set<String> rules) {
        schema.path("x-kubernetes-validations")
                .forEach(rule -> rules.add(
                        section.getName() + ": " + rule.path("message").asText()));
        for (RecordComponent component : section.getRecordComponents()) {
            JsonNode field = schema.get("properties").get(component.getName());
            if (component.getType().isRecord()) {
                gather(field, component.getType(), rules);
            } else if (component.getGenericType() instanceof ParameterizedType list
                    && list.getActualTypeArguments()[0] instanceof Class<?> item
                    && item.isRecord()) {
                assertThat(field.path("x-kubernetes-validations"))
                        .as("%s", component)
                        .isEmpty();
                gather(field.get("items"), item, rules);
            } else {
                Text text = component.getAnnotation(Text.class);
                String pattern = text == null ? "" : text.value().pattern();
                assertThat(field.findValuesAsText("rule"))
                        .as("%s", component)
                        .isEqualTo(pattern.isEmpty() ? List.of() : List.of("self.matches(r'" + pattern + "')"));
            }
        }
    }
}
