package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgegateway.lab.Chart;
import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.Wait;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class ObservabilityIT {
    @Test
    void metricsAndJsonLogsFollowTheLifeOfAGateway() throws IOException {
        Replica pod = new Replica("a", "logs.format=json,leaseSeconds=60");
        try (Cluster cluster = Cluster.startPrivate();
                Operator operator = pod.lead(cluster);
                Edge edge = Edge.builder().operator(operator).start()) {
            String gateway = "gateway=\"" + edge.name() + "\"";
            String host = gateway + ",host=\"" + edge.host().name() + "\"";

            edge.ingress("shop", "shop.example.com");
            awaitSamples(
                    pod,
                    "ready{" + gateway + ",reason=\"Serving\"} 1",
                    "host_ready{" + host + "} 1",
                    "names{" + gateway + "} 1",
                    "applies_total{" + host + ",kind=\"names\",outcome=\"Applied\"} 1",
                    "time_to_go_live_seconds_count{" + host + ",kind=\"names\"} 1",
                    "drift_repairs_total{" + host + "} 0",
                    "servers_healthy{" + host + ",pool=\"workers\"} 2");
            assertThat(Command.of("promtool", "check", "metrics")
                            .input(pod.metrics())
                            .run())
                    .matches(Command.Result::succeeded);
            assertThat(metricsNamedIn("docs/reference/observability.md"))
                    .containsAll(metricsNamedIn(Chart.PATH + "/files/alerts.yaml"))
                    .allSatisfy(name -> assertThat(pod.metrics()).contains("# TYPE " + name + " "));

            assertThat(pod.metrics()).contains("reconciliations_success_total{", "reconciliations_queue{");

            awaitSamples(pod, "refused_total{" + host + "} 0");
            edge.client().http("other.example.com");
            edge.client().https("other.example.com");
            awaitSamples(pod, "refused_total{" + host + "} 2");

            edge.nodes().workers().get(0).stop();
            edge.host()
                    .exec("echo '# edited' >> " + edge.host().configDir() + "/haproxy.cfg")
                    .output();
            awaitSamples(
                    pod,
                    "drift_repairs_total{" + host + "} 1",
                    "servers{" + host + ",pool=\"workers\"} 2",
                    "servers_healthy{" + host + ",pool=\"workers\"} 1");

            edge.client().http("after-the-reload.example.com");
            awaitSamples(pod, "refused_total{" + host + "} 3");
            assertThat(pod.metrics()).doesNotContain("example.com");

            edge.patch("extraConfig: \"backend broken\\n  no-such-keyword\"");
            awaitSamples(
                    pod,
                    "ready{" + gateway + ",reason=\"ConfigInvalid\"} 0",
                    "applies_total{" + host + ",kind=\"reload\",outcome=\"ConfigInvalid\"} 1");
            Wait.until("the former reason to go", () -> !pod.metrics().contains("Serving"), pod::metrics);

            edge.gateway().delete();
            Wait.until("the gateway's series to go", () -> !pod.metrics().contains(edge.name()), pod::metrics);

            assertThat(jsonLines(operator.log()))
                    .filteredOn(line -> line.path("message").asText().contains("+shop.example.com"))
                    .singleElement()
                    .satisfies(line -> {
                        assertThat(line.path("level").asText()).isEqualTo("INFO");
                        assertThat(line.path("gateway").asText()).isEqualTo(edge.name());
                        assertThat(line.path("host").asText())
                                .isEqualTo(edge.host().name());
                        assertThat(line.path("kind").asText()).isEqualTo("names");
                        assertThat(line.path("millis").isNumber()).isTrue();
                    });
        }
    }

    @Test
    void statsServesHaproxysOwnPageAndExporter() {
        int port = Ports.reserve();
        try (Edge edge = Edge.builder()
                .spec("stats: {enabled: true, port: %d}".formatted(port))
                .start()) {
            Client stats = new Client("127.0.0.1", port, port);
            String worker = edge.nodes().workers().get(0).name();

            assertThat(curl(port, "/")).contains("Statistics Report", worker).doesNotContain("Choose the action");
            assertThat(curl(port, "/metrics")).contains("haproxy_server_status{", worker);
            assertThat(stats.to(edge.host().address()).http("localhost").status())
                    .as("it is open on 127.0.0.1 alone")
                    .isZero();
        }
    }

    private static String curl(int port, String path) {
        return Command.of("curl", "--disable", "--noproxy", "*", "--fail", "http://127.0.0.1:" + port + path)
                .output();
    }

    private static void awaitSamples(Replica pod, String... samples) {
        for (String sample : samples) {
            Pattern line = Pattern.compile("(?m)^" + Pattern.quote("edgegateway_" + sample) + "(\\.0)?$");
            Wait.until(sample, () -> line.matcher(pod.metrics()).find(), pod::metrics);
        }
    }

    private static List<String> metricsNamedIn(String file) {
        return Pattern.compile("edgegateway_\\w+")
                .matcher(Folders.read(Folders.REPOSITORY.resolve(file)))
                .results()
                .map(MatchResult::group)
                .map(name -> name.replaceFirst("_bucket$", ""))
                .toList();
    }

    private static List<JsonNode> jsonLines(String log) throws IOException {
        ObjectMapper json = new ObjectMapper();
        List<JsonNode> lines = new ArrayList<>();
        // The JVM announces options that it takes from the environment.
        for (String line :
                log.lines().filter(line -> !line.contains("Picked up ")).toList()) {
            lines.add(json.readTree(line));
        }
        return lines;
    }
}
