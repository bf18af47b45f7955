package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Connection;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.ProxyProtocol;
import dev.edgegateway.lab.Response;
import dev.edgegateway.lab.Wait;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PortsIT {
    private static final String NAME = "shop.example.com";

    @ParameterizedTest
    @EnumSource
    void extraPortsReachTheirPoolOrServersAndFollowTheNodes(HaproxyBuild haproxy) {
        int toWorkers = Ports.reserve();
        int toControlPlanes = Ports.reserve();
        int toNas = Ports.reserve();
        LoopbackHost host = haproxy.dualStackHost();
        try (Edge edge = Edge.builder()
                        .host(host)
                        .workers(1)
                        .spec("""
                tcp:
                - {name: db, port: %d, targetPort: 30080, pool: Workers}
                - {name: join, port: %d, targetPort: 30080, pool: ControlPlanes, bindAddresses: [%4$s]}
                - {name: nas, port: %3$d, servers: [{name: nas, address: %4$s}], proxyProtocol: V2}
                """.formatted(toWorkers, toControlPlanes, toNas, host.nodeAddress(50)))
                        .start();
                Backend nas = Backend.start("nas", host.nodeAddress(50), toNas, 30443)) {
            nas.expectProxyProtocol(ProxyProtocol.V2, ProxyProtocol.NONE);
            Backend first = edge.nodes().workers().get(0);
            Client db = new Client(host.address(), toWorkers, 0);
            Client join = new Client(host.nodeAddress(50), toControlPlanes, 0);
            Client files = new Client(host.address(), toNas, 0);

            assertThat(db.http("any").backend()).isEqualTo(first.name());
            assertThat(db.to("::1").http("any").backend()).isEqualTo(first.name());
            assertThat(join.http("any").backend())
                    .isEqualTo(edge.nodes().controlPlanes().get(0).name());
            assertThat(join.to(host.address()).http("any").status()).isEqualTo(Response.NONE);
            Wait.until("the fixed server to answer", () -> files.http("any").served());
            assertThat(files.from("127.0.0.9").http("any").header("X-Client")).isEqualTo("127.0.0.9");
            assertThat(files.to("::1").http("any").header("X-Client")).isEqualTo("0:0:0:0:0:0:0:1");

            Backend second = edge.nodes().addWorker();
            edge.nodes().remove(first);
            Wait.until(
                    "the port to follow the Nodes",
                    () -> backends(db, 4).stream().allMatch(second.name()::equals));

            nas.stop();
            Wait.until(
                    "status to name the dead port",
                    () -> edge.gateway()
                            .condition("BackendsHealthy")
                            .path("message")
                            .asText()
                            .contains("tcp/nas"));
            assertThatThrownBy(() ->
                            edge.patch("tcp: [{name: clash, port: %d, pool: Workers}]".formatted(edge.httpsPort())))
                    .hasMessageContaining(
                            "two listeners use one port: http, https, kubeApi, stats and each of tcp need their own");
        }
    }

    @Test
    void onePortServesTwoListenersOnTwoAddresses() {
        try (Edge edge = Edge.builder().workers(1).spec("unknownNames: Forward").start()) {
            int mail = Ports.reserve();
            String first = edge.host().address();
            String second = edge.host().nodeAddress(60);
            edge.patch("""
                    tcp:
                    - {name: a, port: %1$d, targetPort: 30080, pool: Workers}
                    - {name: b, port: %1$d, targetPort: 30080, pool: ControlPlanes, bindAddresses: [%3$s]}
                    - {name: tls, port: %2$d, targetPort: 30080, pool: ControlPlanes, bindAddresses: [%3$s]}
                    """.formatted(mail, edge.httpsPort(), second));
            edge.awaitReady();
            String worker = edge.nodes().workers().get(0).name();
            String controlPlane = edge.nodes().controlPlanes().get(0).name();

            assertThat(new Client(first, mail, 0).http("any").backend()).isEqualTo(worker);
            assertThat(new Client(second, mail, 0).http("any").backend()).isEqualTo(controlPlane);
            assertThat(edge.client().https(NAME).backend()).isEqualTo(worker);
            assertThat(new Client(second, edge.httpsPort(), 0).http("any").backend())
                    .isEqualTo(controlPlane);
        }
    }

    @Test
    void withoutHttpAndHttpsItBalancesTheApiAloneAndNeedsNoWorkers() {
        int stats = Ports.reserve();
        try (Edge edge = Edge.builder()
                .workers(0)
                .spec("{http: {enabled: false}, https: {enabled: false}, stats: {enabled: true, port: %d}}"
                        .formatted(stats))
                .start()) {
            assertThat(new Client("127.0.0.1", 0, edge.kubeApiPort())
                            .https("kubernetes")
                            .backend())
                    .isEqualTo(edge.nodes().controlPlanes().get(0).name());
            assertThat(edge.client().http(NAME).body()).contains("Connection refused");
            assertThat(edge.client().https(NAME).body()).contains("Connection refused");
            edge.gateway().awaitCondition("BackendsHealthy", "True");

            String page = "http://127.0.0.1:" + stats;
            assertThat(curl(page + "/"))
                    .contains("Statistics Report", "kube_api")
                    .doesNotContain("<form method=\"post\"");
            assertThat(curl(page + "/metrics")).contains("haproxy_backend_active_servers{proxy=\"kube_api\"} 1");
            assertThat(new Client(edge.host().address(), stats, 0).http("stats").body())
                    .contains("Connection refused");
        }
    }

    @ParameterizedTest
    @EnumSource
    void forwardAndNoRedirectPassOnWhatTheDefaultsTurnAway(HaproxyBuild haproxy) {
        try (Edge edge = haproxy.edge().spec("unknownNames: Forward").start()) {
            List<Client> clients = List.of(edge.client(), edge.client().to("::1"));
            for (Client client : clients) {
                assertThat(client.https("unknown.test").served()).isTrue();
                assertThat(client.https(Client.NO_SNI, "unknown.test", "/").served())
                        .isTrue();
                assertThat(client.http("unknown.test").header("Location"))
                        .isEqualTo("https://unknown.test:" + edge.httpsPort() + "/");
                assertThat(client.http("unknown.test", "/.well-known/acme-challenge/token")
                                .served())
                        .isTrue();
                assertThat(client.http("unknown.test/path").status()).isIn(400, 403);
            }

            edge.ingress("shop", NAME);
            edge.patch("{unknownNames: Refuse, http: {redirect: false}}");
            edge.awaitReady();
            edge.awaitServed(NAME);
            for (Client client : clients) {
                assertThat(client.http(NAME, "/cart").received().line()).isEqualTo("GET /cart HTTP/1.1");
                assertThat(client.http("unknown.test").status()).isEqualTo(403);
                assertThat(client.https(Client.NO_SNI, NAME, "/").status()).isEqualTo(Response.NONE);
            }
        }
    }

    @Test
    void balanceChoosesTheWorker() throws IOException {
        try (Edge edge = Edge.builder()
                .spec("{unknownNames: Forward, http: {redirect: false}}")
                .start()) {
            Client client = edge.client();
            try (Connection held = client.connectTls(NAME)) {
                String busy = held.get(NAME, "/").backend();
                Wait.until(
                        "LeastConn to avoid the busy worker",
                        () -> IntStream.range(0, 3)
                                .mapToObj(i -> client.https(NAME).backend())
                                .noneMatch(backend -> backend.isEmpty() || backend.equals(busy)));
            }

            edge.patch("workers: {balance: RoundRobin}");
            edge.awaitReady();
            try (Connection held = client.connect().upgrade(NAME)) {
                Wait.until("RoundRobin to take turns all the same", () -> {
                    List<String> turns = backends(client, 4);
                    return IntStream.range(1, 4).noneMatch(i -> turns.get(i).equals(turns.get(i - 1)));
                });
                assertThat(held.echoes()).isTrue();
            }

            edge.patch("workers: {balance: Source}");
            edge.awaitReady();
            Wait.until("Source to give each client one worker, and to use both", () -> {
                List<List<String>> bySource = IntStream.rangeClosed(2, 9)
                        .mapToObj(last -> backends(client.from("127.0.0." + last), 3).stream()
                                .distinct()
                                .toList())
                        .distinct()
                        .toList();
                return bySource.size() == 2 && bySource.stream().allMatch(workers -> workers.size() == 1);
            });
        }
    }

    private static List<String> backends(Client client, int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> client.http(NAME).backend())
                .toList();
    }

    private static String curl(String url) {
        return Command.of("curl", "--silent", "--fail", "--noproxy", "*", url).output();
    }
}
