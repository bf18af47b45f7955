package dev.edgegateway.manifest;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.lab.Yaml;
import org.junit.jupiter.api.Test;

class ApplyPreviewTest {
    @Test
    void anAppliedObjectKeepsWhatOthersWroteAndLosesWhatTheManifestDropped() {
        ObjectNode live = Yaml.parse("{metadata: {labels: {mine: a, theirs: b}}, spec: {suspend: true, adopt: true}}");
        live.withObjectProperty("metadata")
                .putObject("annotations")
                .put(
                        "kubectl.kubernetes.io/last-applied-configuration",
                        Yaml.parse("{metadata: {labels: {mine: a}}, spec: {adopt: true}}")
                                .toString());

        JsonNode result = ApplyPreview.apply(
                "EdgeGateway", live, Yaml.parse("{metadata: {name: g, labels: {new: c}}, spec: {maxConnections: 5}}"));

        assertThat(result.at("/metadata/labels")).isEqualTo(Yaml.parse("{theirs: b, new: c}"));
        assertThat(result.path("spec")).isEqualTo(Yaml.parse("{suspend: true, maxConnections: 5}"));
    }

    @Test
    void aServiceKeepsItsNodePortsAndANodeItsAddresses() {
        assertThat(ApplyPreview.apply(
                                "Service",
                                Yaml.parse("spec: {ports: [{name: a, nodePort: 30001}]}"),
                                Yaml.parse("spec: {type: LoadBalancer, ports: [{name: a}]}"))
                        .at("/spec/ports/0/nodePort")
                        .asInt())
                .isEqualTo(30001);
        assertThat(ApplyPreview.apply(
                                "Node",
                                Yaml.parse("status: {addresses: [{address: 10.0.0.1}]}"),
                                Yaml.parse("metadata: {labels: {a: b}}"))
                        .at("/status/addresses"))
                .hasSize(1);
    }
}
