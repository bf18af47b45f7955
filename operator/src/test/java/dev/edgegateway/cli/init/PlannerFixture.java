package dev.edgegateway.cli.init;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.lab.Yaml;
import dev.edgegateway.model.BadInput;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A host and a cluster that a test fills in, and the plan that init makes for them. */
abstract class PlannerFixture {
    static final OperatorKey OLD = OperatorKey.generate();
    static final OperatorKey NEW = OperatorKey.generate();
    static final String HOST_KEY = "ssh-ed25519 AAAAhost";
    static final String FRESH = """
            hostname PVE.example.com
            login 203.0.113.1 22
            systemd
            apt
            host-key ssh-ed25519 AAAAhost
            config none
            toward 172.16.16.1
            """;
    static final String PREPARED = FRESH.replace("config none", "config ours")
            + "prepared\nowner uid/pve\noperator-key " + OLD.publicKey() + "\n";
    static final String ENTRY = "{name: pve, address: 172.16.16.1, user: edgegateway, secretName: pve-ssh}";

    final List<JsonNode> gateways = new ArrayList<>();
    final List<JsonNode> secrets = new ArrayList<>();
    final List<JsonNode> services = new ArrayList<>();
    Optional<GitFolder> output = Optional.empty();
    String options = "";

    void installed() {
        gateways.add(gateway("pve", "hosts: [" + ENTRY + "]"));
        secrets.add(secret("pve-ssh", OLD, "172.16.16.1", 22));
    }

    InitPlan plan(String host) throws BadInput {
        return InitPlanner.plan(
                InitInputsTest.request(("root@pve " + options).split(" ")),
                HostSurvey.parse(host),
                new ClusterSurvey("uid", "edgegateway", gateways, secrets, List.of(), services),
                new FakeCluster(""),
                output,
                NEW);
    }

    void assertStops(String host, String message) {
        assertThatThrownBy(() -> plan(host)).isInstanceOf(BadInput.class).hasMessageContaining(message);
    }

    static List<String> kinds(InitPlan plan) {
        return plan.steps().stream()
                .map(step -> step.getClass().getSimpleName())
                .toList();
    }

    static <T extends Step> T step(InitPlan plan, Class<T> kind) {
        List<T> steps =
                plan.steps().stream().filter(kind::isInstance).map(kind::cast).toList();
        assertThat(steps).hasSize(1);
        return steps.get(0);
    }

    static JsonNode gateway(String name, String spec) {
        return Yaml.parse("{apiVersion: edgegateway.dev/v1alpha1, kind: EdgeGateway, metadata: {name: " + name + "}}")
                .set("spec", Yaml.parse(spec));
    }

    static ObjectNode secret(String name, OperatorKey key, String host, int port) {
        return HostSecret.empty("edgegateway", name)
                .withKey(key)
                .withHostKey(new SshAddress(host, port), HOST_KEY)
                .object();
    }
}
