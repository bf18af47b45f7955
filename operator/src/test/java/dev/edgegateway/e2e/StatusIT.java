package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Connection;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.Wait;
import dev.edgegateway.lab.Yaml;
import dev.edgegateway.model.ServerState;
import dev.edgegateway.status.Heartbeat;
import io.fabric8.kubernetes.api.model.Event;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the owner and a team see of an edge while things go wrong. It stops its operator, so its cluster is private. */
class StatusIT {
    @TempDir
    Path folder;

    private Edge edge;

    @Test
    void theOwnerAndATeamLearnWhatIsWrong() throws IOException {
        try (Cluster cluster = Cluster.startPrivate();
                Operator operator = Operator.start(cluster);
                Edge started = Edge.builder()
                        .operator(operator)
                        .spec("ingress: {classNames: [public]}")
                        .start()) {
            edge = started;
            // With this file the JVM asks no DNS server.
            Files.writeString(folder.resolve("hosts"), edge.host().address() + " shop.test late.test other.test\n");
            Resource shop = ingress("shop", "public", "edgegateway.dev/plain-http: 'true'");
            assertThat(shop.awaitEvent("Live")).contains("serves shop.test");

            aTeamHasEventsAndExplain();
            aWorkerThatLeftShowsItsConnectionsUntilTheyEnd();
            deadWorkersAreNamed();

            operator.stop();
            assertThat(run("status").output()).contains("No operator is at work", "last reported as Ready", "L4CON");
            Resource late = ingress("late", "public", "");
            assertThat(probe("late.test")).contains("FAIL  live", "not yet live");

            operator.restart();
            late.awaitEvent("Live");
            shop.annotate("edgegateway.dev/expose", "false");
            assertThat(shop.awaitEvent("Withdrawn")).contains("no longer admits shop.test");
            assertThat(shop.events()).extracting(Event::getReason).containsExactlyInAnyOrder("Live", "Withdrawn");
        }
    }

    private void aTeamHasEventsAndExplain() {
        Resource other = ingress("other", "private", "");
        assertThat(ingress("admin", "public", "edgegateway.dev/exposed: 'false'")
                        .awaitEvent("AnnotationMistyped"))
                .contains("Did you mean edgegateway.dev/expose?");
        assertThat(other.events()).isEmpty();
        edge.create("{apiVersion: v1, kind: ServiceAccount, metadata: {name: team}}");
        edge.cluster()
                .kubectl(
                        "create",
                        "rolebinding",
                        "team",
                        "-n",
                        edge.name(),
                        "--role=team",
                        "--serviceaccount=" + edge.name() + ":team")
                .output();
        edge.cluster()
                .kubectl(
                        "create",
                        "role",
                        "team",
                        "-n",
                        edge.name(),
                        "--verb=list",
                        "--resource=ingresses,events,alloweddomains")
                .output();
        Path team = edge.cluster().kubeconfigFor(edge.name(), "team");

        assertThat(runAs(team, "explain", "shop.test").output())
                .contains("shop.test is admitted by an object in namespace " + edge.name());
        Command.Result wrongClass = runAs(team, "explain", "http://other.test:" + edge.httpPort(), "--probe");
        assertThat(wrongClass.stdout()).contains("the class \"private\"", "FAIL  edge", "refuses the name");
        assertThat(wrongClass.exitCode()).isEqualTo(4);
    }

    private void aWorkerThatLeftShowsItsConnectionsUntilTheyEnd() throws IOException {
        assertThat(run("explain", "http://shop.test", "--probe").output())
                .contains("ok    DNS", "2 of 2 pass", "The ingress says 200");
        assertThat(probe("shop.test")).contains("FAIL  certificate", "not for shop.test");
        Backend leaving = edge.nodes().workers().get(0);
        try (Connection tunnel = tunnelTo(leaving)) {
            awaitServer(leaving, server -> server.connections() > 0 && !server.hasLeft());
            edge.cluster()
                    .kubectl(
                            "label", "node", leaving.name(), "node.kubernetes.io/exclude-from-external-load-balancers=")
                    .output();
            awaitServer(leaving, server -> server.hasLeft() && server.connections() == 1);

            String ownerId = edge.status().path("ownerId").asText();
            assertThat(Folders.read(edge.host().configDir().resolve("edgegateway/state.json")))
                    .contains("\"" + ownerId + "\"");
            assertThat(run("status").output())
                    .contains("Operator: at work", "Owner id: " + ownerId)
                    .containsPattern(leaving.name() + " +" + leaving.address() + " +- +1  left its pool");
            assertThat(tunnel.echoes()).isTrue();
        }
        Wait.until("the worker that left to go", () -> servers().stream().noneMatch(ServerState::hasLeft));
    }

    private void deadWorkersAreNamed() {
        Backend last = edge.nodes().workers().get(1);
        // The excluded Node would otherwise stand in for it.
        edge.nodes().workers().forEach(Backend::stop);
        edge.gateway().awaitCondition("BackendsHealthy", "False");
        awaitServer(last, server -> server.down() != null);

        assertThat(edge.awaitReason("Serving")).startsWith("No server is healthy in workers");
        assertThat(Yaml.parse(run("status", "-o", "json").output()).at("/gateways/0/hosts/0/servers"))
                .filteredOn(server -> server.path("state").asText().equals("down"))
                .singleElement()
                .asString()
                .contains(last.name(), "L4CON", "Connection refused");
        assertThat(probe("shop.test")).contains("FAIL  workers", last.name());
    }

    private Connection tunnelTo(Backend worker) throws IOException {
        for (int tries = 0; tries < 20; tries++) {
            Connection connection = edge.client().connectTls("shop.test");
            if (connection.get("shop.test", "/").backend().equals(worker.name())) {
                return connection.upgrade("shop.test");
            }
            connection.close();
        }
        throw new AssertionError("No connection reached " + worker.name());
    }

    private void awaitServer(Backend backend, Predicate<ServerState> test) {
        Wait.until(
                "the bulletin to tell of " + backend.name(),
                () -> servers().stream()
                        .anyMatch(server -> server.address().equals(backend.address()) && test.test(server)),
                () -> servers().toString());
    }

    private List<ServerState> servers() {
        JsonNode lease =
                edge.cluster().get("/apis/coordination.k8s.io/v1/namespaces/edgegateway/leases/" + Heartbeat.LEASE);
        return Heartbeat.parse(lease.at("/metadata/annotations")
                        .path(Heartbeat.ANNOTATION)
                        .asText())
                .of(edge.name(), edge.host().name())
                .orElse(List.of());
    }

    private Resource ingress(String name, String className, String annotations) {
        return edge.create(
                "{apiVersion: networking.k8s.io/v1, kind: Ingress, metadata: {name: %1$s, annotations: {%3$s}}, spec: {ingressClassName: %2$s, rules: [{host: %1$s.test}]}}"
                        .formatted(name, className, annotations));
    }

    private String probe(String name) {
        Command.Result result = run("explain", name, "--probe");
        assertThat(result.exitCode()).as(result.stdout() + result.stderr()).isEqualTo(4);
        return result.stdout();
    }

    private Command.Result run(Object... arguments) {
        return runAs(edge.cluster().kubeconfig(), arguments);
    }

    private Command.Result runAs(Path kubeconfig, Object... arguments) {
        return Operator.command(arguments)
                .environment("KUBECONFIG", kubeconfig)
                .environment("JAVA_TOOL_OPTIONS", "-Djdk.net.hosts.file=" + folder.resolve("hosts"))
                .run();
    }
}
