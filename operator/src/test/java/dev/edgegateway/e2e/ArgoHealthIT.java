package dev.edgegateway.e2e;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.Wait;
import dev.edgegateway.lab.Yaml;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.Test;

/** The Lua health checks, on statuses that the operator wrote. */
class ArgoHealthIT {
    private static final Path EXAMPLE = Folders.REPOSITORY.resolve("examples/argocd");
    private static final String KEY = "resource.customizations.health.";

    @Test
    void healthFollowsAGatewayThatComesBeforeItsSecret() {
        LoopbackHost host = LoopbackHost.builder().behindRelay().start();
        try (Edge edge = Edge.builder().host(host).withoutSecret().create()) {
            Resource gateway = edge.gateway();
            Resource domains = edge.allowedDomain("shop", "shop.example.com");
            edge.awaitReason("SecretInvalid");
            domains.awaitReason("Pending");
            assertThat(health(gateway.get()))
                    .startsWith("Progressing: SecretInvalid")
                    .contains(host.name());
            assertThat(gateway.condition("Stalled").isMissingNode()).isTrue();
            assertThat(health(domains.get())).startsWith("Progressing: Pending");

            // Nor is it Stalled between the Secret's coming and the host's answer.
            host.relay().stall();
            edge.cluster().apply(host.secret());
            Wait.until("the login to begin", () -> host.relay().connections() > 0);
            edge.allowedDomain("witness", "witness.example.com").awaitReason("Pending");
            gateway.await("count the new name", now -> now.at("/status/domains").asInt() == 2);
            assertThat(gateway.condition("Stalled").isMissingNode()).isTrue();
            host.relay().resume();
            edge.awaitReady();
            domains.awaitReady();
            edge.awaitServed("shop.example.com");
            assertThat(health(gateway.get())).startsWith("Healthy");
            assertThat(health(domains.get())).startsWith("Healthy");

            edge.patch("template: {configMapName: %s}".formatted(edge.name()));
            edge.awaitReason("TemplateInvalid");
            assertThat(health(gateway.get())).startsWith("Progressing: TemplateInvalid");
            edge.create("{apiVersion: v1, kind: ConfigMap, metadata: {name: %s, namespace: %s}}"
                    .formatted(edge.name(), Operator.NAMESPACE));
            gateway.awaitCondition("Stalled", "True");
            assertThat(health(gateway.get())).startsWith("Degraded: TemplateInvalid");
            edge.patch("template: null");
            edge.awaitReady();

            // The answer to a patch has the new generation with the former status.
            assertThat(health(patched(edge, "edgegateway", edge.name(), "{\"resyncSeconds\": 2}")))
                    .startsWith("Progressing: Waiting");
            assertThat(health(patched(edge, "alloweddomain", "shop", "{\"domains\": [\"a..b\"]}")))
                    .startsWith("Progressing: Waiting");
            domains.awaitReason("InvalidDomain");
            assertThat(health(domains.get()))
                    .startsWith("Degraded: InvalidDomain")
                    .contains("a..b");

            host.relay().stall();
            edge.patch("maxConnections: 500");
            edge.awaitReason("Progressing");
            assertThat(health(gateway.get())).startsWith("Progressing: Progressing");
            host.relay().refuse();
            edge.awaitReason("HostUnreachable");
            assertThat(health(gateway.get())).startsWith("Degraded: HostUnreachable");

            edge.patch("suspend: true");
            edge.awaitReason("Suspended");
            assertThat(health(gateway.get())).startsWith("Suspended");
        }
    }

    @Test
    void anAllowedDomainProgressesUntilItsGatewayComes() {
        try (Edge edge = Edge.start()) {
            JsonNode spec = edge.gateway().get().path("spec");
            edge.gateway().delete();
            Resource domains = edge.allowedDomain("early", "early.example.com");
            domains.awaitReason("NoGateway");
            assertThat(health(domains.get())).startsWith("Progressing: NoGateway");

            String gateway = "{apiVersion: edgegateway.dev/v1alpha1, kind: EdgeGateway, metadata: {name: %s}, spec: %s}"
                    .formatted(edge.name(), spec);
            JsonNode created = Yaml.parse(edge.cluster()
                    .command("kubectl", "create", "--output=json", "--filename=-")
                    .input(Yaml.parse(gateway).toString())
                    .output());
            assertThat(created.at("/status/observedGeneration").asInt())
                    .as("what holds Flux back")
                    .isEqualTo(-1);
            assertThat(health(created)).startsWith("Progressing");
            domains.awaitReady();
            edge.awaitServed("early.example.com");
        }
    }

    @Test
    void theHelmValuesInstallTheseVeryScripts() {
        JsonNode settings =
                Yaml.parse(Folders.read(EXAMPLE.resolve("values.yaml"))).at("/configs/cm");
        for (String kind : new String[] {"EdgeGateway", "AllowedDomain"}) {
            assertThat(settings.path(KEY + "edgegateway.dev_" + kind).asText()).isEqualTo(Folders.read(script(kind)));
        }

        Path application = Folders.write(
                Folders.temporary().resolve("application.lua"),
                settings.path(KEY + "argoproj.io_Application").asText());
        assertThat(run(application, Yaml.parse("{}"))).startsWith("Progressing");
        assertThat(run(application, Yaml.parse("status: {health: {status: Degraded}}")))
                .startsWith("Degraded");
    }

    private static JsonNode patched(Edge edge, String kind, String name, String spec) {
        return Yaml.parse(edge.cluster()
                .kubectl(
                        "patch",
                        kind,
                        name,
                        "-n",
                        edge.name(),
                        "--type=merge",
                        "--output=json",
                        "--patch={\"spec\": " + spec + "}")
                .output());
    }

    private static String health(JsonNode object) {
        return run(script(object.path("kind").asText()), object);
    }

    private static Path script(String kind) {
        return EXAMPLE.resolve("health/" + kind.toLowerCase(Locale.ROOT) + ".lua");
    }

    private static String run(Path script, JsonNode object) {
        return Command.of("lua5.1", "operator/src/test/resources/chart/run-health-check.lua", script)
                .input(lua(object))
                .output();
    }

    private static String lua(JsonNode value) {
        if (value.isObject()) {
            return value.properties().stream()
                    .map(field -> "[ " + quoted(field.getKey()) + " ] = " + lua(field.getValue()))
                    .collect(joining(", ", "{", "}"));
        }
        if (value.isArray()) {
            return StreamSupport.stream(value.spliterator(), false)
                    .map(ArgoHealthIT::lua)
                    .collect(joining(", ", "{", "}"));
        }
        return value.isNull() ? "nil" : value.isTextual() ? quoted(value.asText()) : value.asText();
    }

    private static String quoted(String text) {
        return "[====[" + text + "]====]";
    }
}
