package dev.edgegateway.e2e;

import static dev.edgegateway.e2e.HostChecks.assertNoFailure;
import static dev.edgegateway.e2e.HostChecks.assertWhole;
import static dev.edgegateway.e2e.HostChecks.host;
import static dev.edgegateway.e2e.HostChecks.resync;
import static dev.edgegateway.e2e.HostChecks.serving;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Connection;
import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Wait;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class NodesIT {
    @Test
    void aDeadWorkerCostsNoRequestAndShowsInStatus() {
        try (Edge edge = serving(Edge.builder(), "shop.test")) {
            edge.nodes().workers().get(0).stop();
            for (int i = 0; i < 20; i++) {
                assertThat(edge.client().https("shop.test").served()).isTrue();
                assertThat(edge.client()
                                .http("shop.test", "/.well-known/acme-challenge/t")
                                .served())
                        .isTrue();
            }
            edge.gateway()
                    .await(
                            "count one worker",
                            gateway -> gateway.at("/status/healthyWorkers")
                                    .asText()
                                    .equals("1/2"));
            assertThat(edge.gateway()
                            .condition("BackendsHealthy")
                            .path("status")
                            .asText())
                    .isEqualTo("True");

            edge.nodes().workers().get(1).stop();
            assertThat(edge.gateway()
                            .awaitCondition("BackendsHealthy", "False")
                            .path("message")
                            .asText())
                    .contains("workers");
            assertThat(edge.gateway().condition("Ready").path("status").asText())
                    .isEqualTo("True");
        }
    }

    @Test
    void anExcludedNodeServesOnlyWhileNoOtherCan() {
        try (Edge edge = serving(Edge.builder(), "shop.test")) {
            Backend excluded = edge.nodes().workers().get(0);
            Backend other = edge.nodes().workers().get(1);
            other.stop();
            edge.cluster()
                    .kubectl(
                            "label",
                            "node",
                            excluded.name(),
                            "node.kubernetes.io/exclude-from-external-load-balancers=")
                    .output();

            Wait.until(
                    "status to say so",
                    () -> edge.gateway()
                            .condition("BackendsHealthy")
                            .path("reason")
                            .asText()
                            .equals("OnExcludedNode"));
            assertThat(edge.client().https("shop.test").backend()).isEqualTo(excluded.name());

            other.start();
            Wait.until(
                    "the worker to be back",
                    () -> edge.gateway()
                            .condition("BackendsHealthy")
                            .path("reason")
                            .asText()
                            .equals("Healthy"));
            assertThat(Stream.generate(() -> edge.client().https("shop.test").backend())
                            .limit(10))
                    .containsOnly(other.name());
        }
    }

    @Test
    void aPoolThatWouldBeEmptyKeepsItsServersWhileNamesStillGoOut() {
        try (Edge edge = serving(Edge.builder().workers(1), "shop.test")) {
            Load load = edge.load("shop.test");
            edge.nodes().remove(edge.nodes().workers().get(0));
            assertThat(edge.awaitReason("NoWorkers")).contains(edge.host().name(), "nodeSelector");
            edge.ingress("late", "late.test");
            edge.awaitServed("late.test");

            Backend fresh = edge.nodes().addWorker();
            edge.awaitReady();
            assertThat(edge.client().https("shop.test").backend()).isEqualTo(fresh.name());
            edge.nodes().remove(edge.nodes().controlPlanes().get(0));
            edge.awaitReason("NoControlPlanes");
            assertThat(new Client("127.0.0.1", 1, edge.kubeApiPort())
                            .https("kubernetes")
                            .served())
                    .isTrue();
            assertNoFailure(load);
        }
    }

    @ParameterizedTest
    @EnumSource(Debian.class)
    void aFlappingNodeCostsFewReloadsNoRequestAndNoTunnel(Debian release) throws IOException, InterruptedException {
        LoopbackHost host = host(release);
        try (Edge edge = Edge.builder().host(host).start()) {
            edge.create(
                            "{apiVersion: edgegateway.dev/v1alpha1, kind: AllowedDomain, metadata: {name: shop}, spec: {domains: [shop.test], plainHttp: true}}")
                    .awaitReady();
            Backend third = edge.nodes().addWorker();
            Wait.until(
                    "the third worker", () -> host.runtime("show servers state").contains(third.name()));
            Load load = edge.load("shop.test");
            try (Connection tunnel = edge.client().connectTls("shop.test").upgrade("shop.test")) {
                List<Connection> held = new ArrayList<>();
                long began = System.nanoTime();
                for (int change = 1; change <= 51; change++) {
                    held.add(edge.client().connectTls("shop.test").upgrade("shop.test"));
                    String excluded = String.valueOf(change % 2 == 1);
                    edge.cluster()
                            .client()
                            .nodes()
                            .withName(third.name())
                            .edit(node -> node.edit()
                                    .editMetadata()
                                    .addToLabels("node.kubernetes.io/exclude-from-external-load-balancers", excluded)
                                    .endMetadata()
                                    .build());
                    Thread.sleep(100);
                }
                edge.ingress("late", "late.test");
                edge.awaitServed("late.test");
                Wait.until(
                        "the last change",
                        () -> !host.runtime("show servers state").contains(third.name() + " "));
                long allowed = 5 + Duration.ofNanos(System.nanoTime() - began).toSeconds() / 5;
                assertThat(host.haproxyProcesses().size() - 2L)
                        .as("old workers")
                        .isBetween(1L, allowed);
                for (Connection connection : held) {
                    try (connection) {
                        assertThat(connection.echoes()).isTrue();
                    }
                }
                assertNoFailure(load);
                assertThat(tunnel.echoes()).isTrue();
            }
            Wait.until("the old workers to end", () -> host.haproxyProcesses().size() == 2);
            assertWhole(host);
        }
    }

    @Test
    void anIdleTunnelOutlivesTheClientTimeoutAndEndsWithTheDrain() throws Exception {
        LoopbackHost host = LoopbackHost.start();
        try (Edge edge = serving(
                        Edge.builder().host(host).spec("timeouts: {client: 1s, server: 1s, drain: 1s}"), "shop.test");
                Connection tunnel = edge.client().connectTls("shop.test").upgrade("shop.test")) {
            Thread.sleep(2500);
            assertThat(tunnel.echoes()).isTrue();
            edge.patch("maxConnections: 500");
            edge.awaitReady();
            assertThat(host.info("Maxconn")).isEqualTo("500");
            Wait.until("the drain to end the tunnel", () -> !tunnel.echoes());
            Wait.until("the old worker to end", () -> host.haproxyProcesses().size() == 2);
        }
    }

    @Test
    void onlyTheLastTenConfigsAreKept() {
        try (Edge edge = Edge.start()) {
            for (int i = 1; i <= 11; i++) {
                // With a new reconcile-at, a reload does not wait for the allowance.
                edge.gateway()
                        .patch(
                                "{metadata: {annotations: {edgegateway.dev/reconcile-at: '%d'}}, spec: {maxConnections: %d}}"
                                        .formatted(i, 100 + i));
                edge.awaitReady();
                edge.ingress("name-" + i, "name-" + i + ".test");
            }
            edge.awaitServed("name-11.test");
            resync(edge);
            assertThat(edge.host()
                            .exec("sed -sn '0,/maxconn/s/ *maxconn //p' etc/edgegateway/releases/*/haproxy.cfg | sort")
                            .output()
                            .lines())
                    .containsExactlyElementsOf(IntStream.rangeClosed(102, 111)
                            .mapToObj(String::valueOf)
                            .toList());
        }
    }
}
