package dev.edgegateway.e2e;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Connection;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.ProxyProtocol;
import dev.edgegateway.lab.Wait;
import java.io.IOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Servers that accept connections and do not serve them, and clients that hold connections and do not use them. */
class SickServersIT {
    private static final String NAME = "shop.example.com";
    private static final String OPEN = "{unknownNames: Forward, http: {redirect: false}}";

    @ParameterizedTest
    @EnumSource
    void aWorkerThatOnlyAcceptsGetsNoTrafficAndIsNotCalledHealthy(HaproxyBuild haproxy) {
        try (Edge edge = haproxy.edge().workers(4).spec(OPEN).start()) {
            List<Backend> workers = edge.nodes().workers();
            Backend sound = workers.get(3);
            awaitHealthyWorkers(edge, "4/4");
            assertThat(edge.gateway().get().at("/spec/timeouts/connect").asText())
                    .isEqualTo("1s");

            workers.get(0).suffer(Backend.Ailment.MUTE);
            workers.get(1).suffer(Backend.Ailment.CLOSES);
            workers.get(2).vanish();
            awaitCheck(edge, "workers_http", workers.get(0), "DOWN", "L7TOUT");
            awaitCheck(edge, "workers_https", workers.get(0), "DOWN", "L6TOUT");
            for (String backend : List.of("workers_http", "workers_https")) {
                awaitCheck(edge, backend, workers.get(1), "DOWN");
                awaitCheck(edge, backend, workers.get(2), "DOWN", "L4TOUT");
                awaitCheck(edge, backend, sound, "UP");
            }
            awaitHealthyWorkers(edge, "1/4");
            assertThat(answering(() -> edge.client().http(NAME).backend())).containsExactly(sound.name());
            assertThat(answering(() -> edge.client().https(NAME).backend())).containsExactly(sound.name());

            sound.expectProxyProtocol(ProxyProtocol.V2, ProxyProtocol.NONE);
            edge.gateway().awaitCondition("BackendsHealthy", "False");
            sound.expectProxyProtocol(ProxyProtocol.NONE, ProxyProtocol.NONE);
            edge.gateway().awaitCondition("BackendsHealthy", "True");
            sound.expectProxyProtocol(ProxyProtocol.NONE, ProxyProtocol.V1);
            edge.gateway().awaitCondition("BackendsHealthy", "False");
        }
    }

    @ParameterizedTest
    @EnumSource
    void aControlPlaneThatIsNotReadyKeepsItsSessionsAndOneThatHangsLosesThem(HaproxyBuild haproxy) throws IOException {
        try (Edge edge = haproxy.edge().workers(1).create()) {
            Backend first = edge.nodes().controlPlanes().get(0);
            Backend second = edge.nodes().addControlPlane();
            first.answerReadiness(401);
            second.answerReadiness(403);
            edge.awaitReady();
            awaitCheck(edge, "kube_api", first, "UP", "L7OK", "401");
            awaitCheck(edge, "kube_api", second, "UP", "L7OK", "403");
            Client api = new Client("127.0.0.1", 0, edge.kubeApiPort());
            Supplier<String> ask = () -> api.https("kubernetes").backend();

            try (Connection toFirst = sessionTo(first, api);
                    Connection toSecond = sessionTo(second, api)) {
                first.answerReadiness(500);
                awaitCheck(edge, "kube_api", first, "NOLB", "500");
                assertThat(answering(ask)).containsExactly(second.name());

                second.answerReadiness(500);
                awaitCheck(edge, "kube_api", second, "NOLB", "500");
                edge.gateway().awaitCondition("BackendsHealthy", "False");
                assertThat(answering(ask)).isSubsetOf(first.name(), second.name());
                assertThat(toFirst.echoes()).isTrue();

                second.answerReadiness(200);
                first.suffer(Backend.Ailment.MUTE);
                Wait.until("the session to the hung control plane to close", () -> !toFirst.echoes());
                assertThat(toSecond.echoes()).isTrue();
                assertThat(answering(ask)).containsExactly(second.name());
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void webClientsCannotTakeTheApisShareNorHoldASlotWithoutAName(HaproxyBuild haproxy) throws IOException {
        List<Socket> crowd = new ArrayList<>();
        try (Edge edge =
                haproxy.edge().workers(1).spec(OPEN).spec("maxConnections: 20").start()) {
            crowd.add(open(edge, edge.httpPort(), ""));
            crowd.add(open(edge, edge.httpPort(), "GET / HT"));
            crowd.add(open(edge, edge.httpsPort(), ""));
            crowd.add(open(edge, edge.httpsPort(), "\026\003\001\001\000\001"));
            for (Socket idle : crowd) {
                assertThat(new String(idle.getInputStream().readAllBytes(), US_ASCII))
                        .matches("(?s)|HTTP/1.1 408 .*");
            }

            for (int i = 0; i < 26; i++) {
                crowd.add(open(
                        edge,
                        edge.httpPort(),
                        "GET / HTTP/1.1\r\nHost: a\r\nConnection: Upgrade\r\nUpgrade: echo\r\n\r\n"));
            }
            Wait.until(
                    "port 80 to be full",
                    () -> edge.host().runtime("show stat").contains("\nhttp,FRONTEND,,,17,"),
                    () -> edge.host().runtime("show stat"));
            try (Connection last = edge.client().connectTls(NAME).upgrade(NAME)) {
                assertThat(edge.client().https(NAME).served()).isFalse();
                assertThat(new Client("127.0.0.1", 0, edge.kubeApiPort())
                                .https("kubernetes")
                                .served())
                        .isTrue();
                assertThat(last.echoes()).isTrue();
            }
        } finally {
            for (Socket socket : crowd) {
                socket.close();
            }
        }
    }

    /** A read gives up sooner than the edge's own timeouts for a client that has been let in. */
    private static Socket open(Edge edge, int port, String start) throws IOException {
        Socket socket = new Socket(edge.host().address(), port);
        socket.setSoTimeout(40_000);
        socket.getOutputStream().write(start.getBytes(US_ASCII));
        return socket;
    }

    private static Connection sessionTo(Backend server, Client api) throws IOException {
        for (int tries = 0; tries < 20; tries++) {
            Connection session = api.connectTls("kubernetes");
            if (session.get("kubernetes", "/").backend().equals(server.name())) {
                return session.upgrade("kubernetes");
            }
            session.close();
        }
        throw new AssertionError("No connection went to " + server.name());
    }

    /** A request that fails shows as "". */
    private static Set<String> answering(Supplier<String> request) {
        return Stream.generate(request).limit(8).collect(Collectors.toSet());
    }

    private static void awaitHealthyWorkers(Edge edge, String count) {
        edge.gateway()
                .await(
                        "count " + count + " workers",
                        gateway -> gateway.at("/status/healthyWorkers").asText().equals(count));
    }

    private static void awaitCheck(Edge edge, String backend, Backend server, String... fields) {
        Wait.until(
                backend + "/" + server.name() + " to be " + List.of(fields),
                () -> edge.host()
                        .runtime("show stat")
                        .lines()
                        .filter(row -> row.startsWith(backend + "," + server.name() + ","))
                        .anyMatch(row ->
                                List.of(row.replace(",* ", ",").split(",")).containsAll(List.of(fields))),
                () -> edge.host().runtime("show stat"));
    }
}
