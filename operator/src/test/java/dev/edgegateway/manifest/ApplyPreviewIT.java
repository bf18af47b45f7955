package dev.edgegateway.manifest;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Yaml;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Compares what {@code diff} expects of an apply with the API server's dry run, for each way that an object comes to be. */
class ApplyPreviewIT {
    private static final String FIRST = """
            apiVersion: edgegateway.dev/v1alpha1
            kind: AllowedDomain
            metadata: {name: a, labels: {mine: a}, annotations: {mine: a}}
            spec: {domains: [a.test, b.test], gatewayNames: [none], plainHttp: true}
            ---
            apiVersion: v1
            kind: Service
            metadata: {name: a, labels: {mine: a, dropped: a}}
            spec:
              type: NodePort
              externalTrafficPolicy: Local
              ports: [{name: web, port: 80}, {name: dropped, port: 21}, {name: tls, port: 443}]
            """;
    private static final String SECOND = """
            apiVersion: edgegateway.dev/v1alpha1
            kind: AllowedDomain
            metadata: {name: a}
            spec: {domains: [c.test], gatewayNames: [none]}
            ---
            apiVersion: v1
            kind: Service
            metadata: {name: a, labels: {mine: b}}
            spec:
              type: NodePort
              ports: [{name: renamed, port: 80}, {name: tls, port: 443}]
            """;

    private final Cluster cluster = Cluster.shared();

    @ParameterizedTest
    @CsvSource({
        "created, create, --save-config=false, --server-side=false",
        "client, apply, --server-side=false, --server-side=false",
        "server, apply, --server-side=true, --server-side=true"
    })
    void theResultIsThatOfTheDryRun(String name, String verb, String firstFlag, String secondFlag) {
        String namespace = "overlay-" + name + "-" + ProcessHandle.current().pid();
        cluster.createNamespace(namespace);
        kubectl(namespace, FIRST, verb, firstFlag);
        try {
            kubectl(namespace, FIRST, "label", "theirs=b");
            List<JsonNode> live = items(kubectl(namespace, FIRST, "get", "--output=json", "--show-managed-fields"));
            List<JsonNode> dryRun =
                    items(kubectl(namespace, SECOND, "apply", secondFlag, "--dry-run=server", "--output=json"));
            List<ObjectNode> manifests = Yaml.documents(SECOND);

            assertThat(dryRun).hasSize(2);
            for (int i = 0; i < dryRun.size(); i++) {
                JsonNode expected =
                        ApplyPreview.apply(manifests.get(i).path("kind").asText(), live.get(i), manifests.get(i));
                assertThat(planned(expected))
                        .as("after an apply over %s", live.get(i))
                        .isEqualTo(planned(dryRun.get(i)));
            }
        } finally {
            kubectl(namespace, FIRST, "delete", "--wait=false");
        }
    }

    /** Gives the fields that a plan reads, with the defaults that the API server fills in. */
    private static List<Object> planned(JsonNode object) {
        JsonNode spec = object.path("spec");
        return List.of(
                object.at("/metadata/labels").properties(),
                object.at("/metadata/annotations/mine"),
                spec.path("domains"),
                spec.path("plainHttp").asBoolean(),
                spec.path("externalTrafficPolicy").asText(spec.has("ports") ? "Cluster" : ""),
                spec.path("ports")
                        .valueStream()
                        .map(port -> port.path("name") + " " + port.path("port") + " " + port.path("nodePort"))
                        .toList());
    }

    private String kubectl(String namespace, String manifests, Object... arguments) {
        return cluster.command("kubectl", arguments)
                .arguments("--namespace", namespace, "--filename=-")
                .input(manifests)
                .output();
    }

    private static List<JsonNode> items(String output) {
        return Yaml.parse(output).path("items").valueStream().toList();
    }
}
