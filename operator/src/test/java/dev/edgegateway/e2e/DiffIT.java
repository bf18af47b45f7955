package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.LoadBalancer;
import dev.edgegateway.lab.Nodes;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.Yaml;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class DiffIT {
    @Test
    void diffForetellsTheNamesTheLinesAndTheReload() {
        try (Edge edge = Edge.start()) {
            edge.ingress("shop", "shop.test", "old.test");
            edge.awaitServed("old.test");
            ObjectNode gateway =
                    Yaml.parse("{apiVersion: edgegateway.dev/v1alpha1, kind: EdgeGateway, metadata: {name: %s}}"
                            .formatted(edge.name()));
            gateway.set("spec", edge.gateway().get().path("spec"));
            assertThat(diff(edge, gateway.toString()).output()).contains("nothing changes");

            // Like one that init made, this gateway was never applied. So an apply removes none of its fields.
            String hostsOnly = gateway.deepCopy()
                    .<ObjectNode>set("spec", gateway.objectNode().set("hosts", gateway.at("/spec/hosts")))
                    .toString();
            assertThat(Yaml.parse(edge.cluster()
                                    .command("kubectl", "apply", "--dry-run=server", "--output=json", "--filename=-")
                                    .input(hostsOnly)
                                    .output())
                            .path("spec"))
                    .isEqualTo(gateway.path("spec"));
            assertThat(diff(edge, hostsOnly).output()).contains("nothing changes");

            Command.Result names = diff(edge, """
                    apiVersion: networking.k8s.io/v1
                    kind: Ingress
                    metadata: {name: shop, namespace: %1$s, labels: {%2$s: %1$s}}
                    spec: {rules: [{host: shop.test}, {host: new.test}]}
                    """.formatted(edge.name(), Nodes.EDGE_LABEL));
            assertThat(names.exitCode()).isEqualTo(3);
            assertThat(names.stdout())
                    .contains("1 gained, 1 lost", "+ new.test", "- old.test", "no reload")
                    .doesNotContain("@@");

            Path config = edge.host().configDir().resolve("haproxy.cfg");
            List<String> before = Folders.read(config).lines().toList();
            long worker = edge.host().workerPid();
            gateway.withObject("/spec/timeouts").put("client", "77s");
            Command.Result timeout = diff(edge, gateway.toString());
            assertThat(timeout.stdout()).contains("takes a reload", "@@");
            assertThat(timeout.stderr()).isEmpty();
            assertThat(edge.host().workerPid()).isEqualTo(worker);

            edge.patch("timeouts: {client: 77s}");
            edge.awaitReady();
            assertThat(timeout.stdout()
                            .lines()
                            .filter(line -> line.startsWith("+ "))
                            .map(line -> line.substring(1)))
                    .isNotEmpty()
                    .containsExactlyElementsOf(Folders.read(config)
                            .lines()
                            .filter(line -> !before.contains(line) && !line.contains("description"))
                            .toList());
        }
    }

    @Test
    void diffShowsThePortThatAServiceGains() {
        int port = Ports.reserve();
        int gained = Ports.reserve();
        try (Edge edge = Edge.builder()
                        .spec("services: {ports: ['%d', '%d']}".formatted(port, gained))
                        .start();
                LoadBalancer game =
                        new LoadBalancer(edge, "game", "spec: {ports: [{name: a, port: %d}]}".formatted(port))) {
            game.awaitReason("Live");

            Command.Result result = diff(edge, """
 {apiVersion: v1, kind: Service, metadata: {name: game, namespace: %s},
   spec: {ports: [{name: a, port: %d}, {name: b, port: %d}]}}""".formatted(edge.name(), port, gained));

            assertThat(result.stdout())
                    .contains("/game keeps its ports and gains TCP port " + gained, "takes a reload");
            assertThat(result.exitCode()).isEqualTo(3);
        }
    }

    private static Command.Result diff(Edge edge, String manifests) {
        return Operator.command("diff", "-g", edge.name(), "-f", "-")
                .environment("KUBECONFIG", edge.cluster().kubeconfig())
                .input(manifests)
                .run();
    }
}
