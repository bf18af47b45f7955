package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Connection;
import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.LoadBalancer;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.ProxyProtocol;
import dev.edgegateway.lab.Wait;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Services of the type LoadBalancer, over TCP. */
class ServicesIT {
    private static final String PUBLIC = "203.0.113.1";
    private final int port = Ports.reserve();
    private final int other = Ports.reserve();

    private Edge.Builder edge(LoopbackHost host) {
        return Edge.builder()
                .host(host)
                .spec("hosts: [%s]".formatted(host.entry().replaceFirst("\\{", "{publicAddresses: [" + PUBLIC + "], ")))
                .spec("services: {ports: ['%d', '%d', '%d', '8006']}".formatted(port, other, host.sshPort()));
    }

    private static String on(int port) {
        return "spec: {ports: [{port: %d}]}".formatted(port);
    }

    private static Client client(Edge edge, int port) {
        return new Client(edge.host().address(), port, 0);
    }

    private static String answerOn(Edge edge, int port) {
        return client(edge, port).http("any").backend();
    }

    @ParameterizedTest
    @EnumSource(Debian.class)
    void aServiceHasItsAddressOnlyWhileItsPortIsOpenAndCutsNoOthersConnection(Debian release) throws IOException {
        try (Edge edge = HostChecks.serving(edge(HostChecks.host(release)), "shop.test");
                LoadBalancer game = new LoadBalancer(edge, "game", on(port))) {
            game.awaitReason("Live");
            assertThat(answerOn(edge, port)).startsWith("game@");
            assertThat(game.addresses().at("/0/ip").asText()).isEqualTo(PUBLIC);
            assertThat(game.addresses().at("/0/ipMode").asText()).isEqualTo("Proxy");
            assertThat(game.resource().get().at("/metadata/finalizers")).isEmpty();
            assertThat(Operator.command("explain", port, "-g", edge.name())
                            .environment("KUBECONFIG", edge.cluster().kubeconfig())
                            .output())
                    .contains("/game is served", "goes to NodePort", "Its address is " + PUBLIC);

            try (Connection player = client(edge, port).connect().upgrade("any");
                    Load load = edge.load("shop.test");
                    LoadBalancer mail = new LoadBalancer(edge, "mail", on(other))) {
                mail.awaitReason("Live");
                mail.resource().patchSpec("{type: NodePort}");
                Wait.until("the port to close", () -> answerOn(edge, other).isEmpty());
                assertThat(player.echoes()).isTrue();
                HostChecks.assertNoFailure(load);
            }

            edge.patch("services: {ports: []}");
            game.resource()
                    .await(
                            "lose its address",
                            now -> now.at("/status/loadBalancer/ingress").isEmpty());
            Wait.until("the port to close", () -> answerOn(edge, port).isEmpty());
        }
    }

    @Test
    void aServiceThatCannotHaveEveryPortGetsNoneAndHoldsUpNothing() throws IOException {
        LoopbackHost host = LoopbackHost.start();
        try (Edge edge = edge(host).start();
                LoadBalancer foreign = new LoadBalancer(
                        edge,
                        "foreign",
                        "spec: {loadBalancerClass: example.com/other, ports: [{port: %d}]}".formatted(port));
                LoadBalancer classless = new LoadBalancer(
                        edge, "classless", "spec: {loadBalancerClass: null, ports: [{port: %d}]}".formatted(port))) {
            List<JsonNode> untouched =
                    List.of(foreign.resource().get(), classless.resource().get());
            assertRefused(edge, "outside", on(Ports.reserve()), "PortNotAllowed", "services.ports");
            assertRefused(edge, "ssh", on(host.sshPort()), "PortNotAllowed", "SSH port");
            assertRefused(edge, "proxmox", on(8006), "PortNotAllowed", "Proxmox");
            assertRefused(
                    edge, "sctp", "spec: {ports: [{port: %d, protocol: SCTP}]}".formatted(port), "Unsupported", "SCTP");
            assertRefused(
                    edge,
                    "bare",
                    "spec: {allocateLoadBalancerNodePorts: false, ports: [{port: %d}]}".formatted(port),
                    "Unsupported",
                    "NodePort");
            assertRefused(
                    edge,
                    "elsewhere",
                    "spec: {loadBalancerIP: 192.0.2.9, ports: [{port: %d}]}".formatted(port),
                    "Unsupported",
                    "192.0.2.9");
            assertRefused(
                    edge,
                    "mixed",
                    "spec: {ports: [{name: t, port: %1$d}, {name: u, port: %1$d, protocol: UDP}]}".formatted(port),
                    "UdpUnavailable",
                    "configDir");
            assertThat(answerOn(edge, port)).isEmpty();
            edge.cluster()
                    .kubectl("-n", edge.name(), "delete", "service", "mixed")
                    .output();

            ServerSocket squatter = new ServerSocket(other, 1, InetAddress.getByName(host.address()));
            try (LoadBalancer late = new LoadBalancer(edge, "late", on(other));
                    LoadBalancer game = new LoadBalancer(edge, "game", on(port))) {
                try (squatter) {
                    assertThat(late.awaitReason("PortInUse")).contains("TCP port " + other);
                    game.awaitReason("Live");
                    assertThat(Operator.command("status", "-g", edge.name(), "-o", "wide")
                                    .environment("KUBECONFIG", edge.cluster().kubeconfig())
                                    .output())
                            .contains("/late (PortInUse)")
                            .doesNotContain("/game");
                    edge.ingress("shop", "shop.test");
                    edge.awaitServed("shop.test");
                    edge.awaitReady();
                }
                late.awaitReason("Live");
                assertThat(answerOn(edge, other)).startsWith("late@");
            }
            assertThat(List.of(foreign.resource().get(), classless.resource().get()))
                    .isEqualTo(untouched);
        }
    }

    @Test
    void aLiveServiceOutlastsMistakesInItselfAndInTheGateway() throws IOException {
        try (Edge edge = edge(LoopbackHost.start()).start();
                LoadBalancer old = new LoadBalancer(
                        edge,
                        "old",
                        "spec: {type: NodePort, loadBalancerClass: null, ports: [{port: %d}]}".formatted(port));
                LoadBalancer game =
                        new LoadBalancer(edge, "game", "spec: {ports: [{name: a, port: %d}]}".formatted(port));
                LoadBalancer mail = new LoadBalancer(edge, "mail", on(other))) {
            game.awaitReason("Live");
            mail.awaitReason("Live");

            old.resource()
                    .patchSpec("{type: LoadBalancer, loadBalancerClass: edgegateway.dev/%s}".formatted(edge.name()));
            old.awaitReason("PortTaken");
            game.resource()
                    .patchSpec("{ports: [{name: a, port: %d, nodePort: %s}, {name: b, port: 8006}]}"
                            .formatted(port, game.resource().get().at("/spec/ports/0/nodePort")));
            assertThat(game.awaitReason("PortNotAllowed")).contains("8006", "still serves TCP port " + port);
            assertThat(game.addresses().at("/0/ip").asText()).isEqualTo(PUBLIC);
            assertThat(game.addresses().findValuesAsText("error")).containsExactly("edgegateway.dev/PortNotAllowed");
            assertThat(answerOn(edge, port)).startsWith("game@");

            edge.patch("extraConfig: \"backend own\\n  no-such-keyword\"");
            edge.awaitReason("ConfigInvalid");
            mail.resource().delete();
            game.resource().patchSpec("{loadBalancerSourceRanges: [127.0.9.0/24]}");

            Wait.until("the port to close", () -> answerOn(edge, other).isEmpty());
            Wait.until(
                    "strangers to be refused",
                    () -> !client(edge, port).from("127.0.8.7").http("any").served());
            assertThat(client(edge, port).from("127.0.9.7").http("any").backend())
                    .startsWith("game@");
            edge.awaitReason("ConfigInvalid");
        }
    }

    @Test
    void aPortThatAnOutgoingConnectionStartsFromWaitsAloneAndCostsNoRequest() throws IOException {
        LoopbackHost host = LoopbackHost.start();
        try (Edge edge = HostChecks.serving(edge(host), "shop.test");
                ServerSocket server = new ServerSocket(0, 1, InetAddress.getByName(host.address()));
                Load load = edge.load("shop.test")) {
            Socket outgoing = new Socket();
            outgoing.setReuseAddress(false);
            // A reset leaves no socket in TIME_WAIT, which would keep the port for another minute.
            outgoing.setSoLinger(true, 0);
            outgoing.bind(new InetSocketAddress(host.address(), other));
            outgoing.connect(server.getLocalSocketAddress());
            try (outgoing;
                    LoadBalancer late = new LoadBalancer(edge, "late", on(other));
                    LoadBalancer game = new LoadBalancer(edge, "game", on(port))) {
                game.awaitReason("Live");
                assertThat(late.awaitReason("PortInUse")).contains("TCP port " + other);
                edge.awaitReady();

                outgoing.close();
                HostChecks.resync(edge);
                late.awaitReason("Live");
                assertThat(answerOn(edge, other)).startsWith("late@");
            }
            HostChecks.assertNoFailure(load);
        }
    }

    private static void assertRefused(Edge edge, String name, String patch, String reason, String cause) {
        try (LoadBalancer service = new LoadBalancer(edge, name, patch)) {
            assertThat(service.awaitReason(reason)).contains(cause);
            assertThat(service.resource().awaitEvent(reason)).contains(cause);
            assertThat(service.addresses()).isEmpty();
        }
    }

    @Test
    void sourceRangesAffinityTheProxyProtocolAndLocalAreHonoured() {
        try (Edge edge = edge(LoopbackHost.start()).start();
                LoadBalancer game = new LoadBalancer(edge, "game", """
                 metadata: {annotations: {edgegateway.dev/proxy-protocol: V2}}
                 spec: {ports: [{port: %d}], loadBalancerSourceRanges: [127.0.9.0/24], sessionAffinity: ClientIP}""".formatted(port));
                LoadBalancer local = new LoadBalancer(
                        edge, "local", "spec: {ports: [{port: %d}], externalTrafficPolicy: Local}".formatted(other))) {
            game.backends().forEach(backend -> backend.expectProxyProtocol(ProxyProtocol.V2, ProxyProtocol.NONE));
            game.awaitReason("Live");
            Client player = client(edge, port).from("127.0.9.7");
            assertThat(player.http("any").header("X-Client")).isEqualTo("127.0.9.7");
            assertThat(Stream.generate(() -> player.http("any").backend())
                            .limit(10)
                            .distinct())
                    .hasSize(1);
            assertThat(client(edge, port).from("127.0.8.7").http("any").served())
                    .isFalse();

            Backend withPod = edge.nodes().workers().get(1);
            try (Backend health = Backend.start(
                    "health",
                    withPod.address(),
                    local.resource().get().at("/spec/healthCheckNodePort").asInt(),
                    0)) {
                local.hasReadyPodsOn(withPod);
                Wait.until(
                        "only the Node with the Pod to get traffic",
                        () -> !health.requests().isEmpty()
                                && Stream.generate(() -> answerOn(edge, other))
                                        .limit(10)
                                        .allMatch(("local@" + withPod.name())::equals));
            }
        }
    }

    @ParameterizedTest
    @EnumSource(Debian.class)
    void aLocalServiceFollowsItsPodAlsoOntoAnExcludedNode(Debian release) {
        LoopbackHost host = HostChecks.host(release);
        try (Edge edge = edge(host).start();
                LoadBalancer local = new LoadBalancer(
                        edge, "local", "spec: {ports: [{port: %d}], externalTrafficPolicy: Local}".formatted(port))) {
            int healthPort =
                    local.resource().get().at("/spec/healthCheckNodePort").asInt();
            Backend first = edge.nodes().workers().get(0);
            Backend second = edge.nodes().workers().get(1);
            local.awaitReason("Live");
            assertThat(local.awaitBackends("NoReadyPods")).isEqualTo("False");
            // With HAProxy's own checks off, only the operator can tell it of a Pod.
            Wait.until(
                    "both Nodes to be down",
                    () -> host.runtime("show stat")
                                    .lines()
                                    .filter(row -> row.contains(":local,") && row.contains(",DOWN,"))
                                    .count()
                            == 3);
            host.runtime("disable health service_%s_local:local/%s".formatted(edge.name(), first.name()));

            try (Backend health = Backend.start("health", first.address(), healthPort, 0)) {
                local.hasReadyPodsOn(first);
                assertThat(local.awaitBackends("Healthy")).isEqualTo("True");
                awaitOnly(edge, "local@" + first.name());
                assertThat(health.requests()).hasSize(1);

                edge.cluster()
                        .kubectl(
                                "label",
                                "node",
                                first.name(),
                                "node.kubernetes.io/exclude-from-external-load-balancers=")
                        .output();
                assertThat(local.awaitBackends("OnExcludedNode")).isEqualTo("True");
                assertThat(local.resource().awaitEvent("OnExcludedNode")).contains("until another Node has a Pod");
                Wait.until("the reload", () -> host.runtime("show stat").contains(":local:reserve"));
                awaitOnly(edge, "local@" + first.name());

                try (Backend moved = Backend.start("health", second.address(), healthPort, 0)) {
                    local.hasReadyPodsOn(first, second);
                    local.awaitBackends("Healthy");
                    awaitOnly(edge, "local@" + second.name());
                    assertThat(moved.requests()).isNotEmpty();
                }
            }
        }
    }

    private void awaitOnly(Edge edge, String backend) {
        Wait.until(
                "only " + backend + " to get traffic",
                () -> Stream.generate(() -> answerOn(edge, port)).limit(10).allMatch(backend::equals));
    }

    @Test
    void anIdleConnectionOutlivesEveryTimeoutAndAReloadAndHasKeepalivesOnBothSides() throws Exception {
        try (Edge edge = edge(LoopbackHost.start())
                        .spec("timeouts: {client: 1s, server: 1s, tunnel: 1s}")
                        .start();
                LoadBalancer game = new LoadBalancer(edge, "game", on(port))) {
            game.awaitReason("Live");
            int nodePort = game.resource().get().at("/spec/ports/0/nodePort").asInt();
            try (Connection player = client(edge, port).connect().upgrade("any")) {
                edge.patch("tcp: [{name: ssh, port: %d, targetPort: %d, pool: Workers}]".formatted(other, nodePort));
                edge.awaitReady();
                try (Connection shell = client(edge, other).connect().upgrade("any")) {
                    Thread.sleep(2500);

                    // Timer 2 of the kernel's table is the keepalive.
                    assertThat(Files.readAllLines(Path.of("/proc/net/tcp")))
                            .filteredOn(row -> row.matches(
                                    ".*(:(%04X|%04X) \\S+|:%04X) 01 \\S+ 02:.*".formatted(port, other, nodePort)))
                            .hasSizeGreaterThanOrEqualTo(4);
                    assertThat(player.echoes()).isTrue();
                    assertThat(shell.echoes()).isTrue();
                }
            }
            assertThat(edge.host().configDir().resolve("haproxy.cfg")).content().doesNotContain("hard-stop-after");
        }
    }

    /** The cluster is private, since this gateway would take the classless Services of other tests. */
    @Test
    void aServiceWithoutAClassIsServedOnlyWhileClasslessIsSet() {
        try (Cluster cluster = Cluster.startPrivate();
                Operator operator = Operator.start(cluster);
                Edge edge = edge(LoopbackHost.start()).operator(operator).start();
                LoadBalancer foreign = new LoadBalancer(
                        edge,
                        "foreign",
                        "spec: {loadBalancerClass: example.com/other, ports: [{port: %d}]}".formatted(other));
                LoadBalancer classless = new LoadBalancer(
                        edge, "classless", "spec: {loadBalancerClass: null, ports: [{port: %d}]}".formatted(port))) {
            JsonNode untouched = foreign.resource().get();

            edge.patch("services: {classless: true}");
            classless.awaitReason("Live");
            assertThat(answerOn(edge, port)).startsWith("classless@");
            assertThat(classless.addresses().findValuesAsText("ip")).containsExactly(PUBLIC);
            assertThat(answerOn(edge, other)).isEmpty();

            cluster.client().resource("""
                            apiVersion: edgegateway.dev/v1alpha1
                            kind: EdgeGateway
                            metadata: {name: broken}
                            spec:
                              hosts: [{name: a, address: 127.0.0.1, secretName: none, suspend: true}]
                              services: {ports: ['9-1'], classless: true}
                            """).create();
            edge.patch("hosts: [%s]"
                    .formatted(edge.host().entry().replaceFirst("\\{", "{publicAddresses: [203.0.113.2], ")));
            Wait.until(
                    "the status to follow beside a gateway that is invalid",
                    () -> classless.addresses().findValuesAsText("ip").equals(List.of("203.0.113.2")));

            edge.patch("services: {classless: false}");
            Wait.until(
                    "the address to be taken back", () -> classless.addresses().isEmpty());
            Wait.until("the port to close", () -> answerOn(edge, port).isEmpty());
            assertThat(foreign.resource().get()).isEqualTo(untouched);
        }
    }

    @Test
    void aTemplateThatIgnoresServicesMakesThemNotReady() {
        try (Edge edge = edge(LoopbackHost.start()).create()) {
            OldTemplate.create(edge, edge.name(), OldTemplate.onLoopback(edge));
            edge.patch(OldTemplate.spec(edge.name()));
            edge.awaitReady();
            assertRefused(edge, "game", on(port), "TemplateInvalid", "edge.services");
        }
    }

    @Test
    void theOlderServiceKeepsAPortAcrossARestartAndTheNextGetsItWhenThatGoes() {
        int metrics = Ports.reserve();
        try (Cluster cluster = Cluster.startPrivate();
                Operator operator = Operator.start(cluster, "--http-address=127.0.0.1", "--http-port=" + metrics);
                Edge edge = edge(LoopbackHost.start()).operator(operator).start();
                LoadBalancer older = new LoadBalancer(edge, "z-older", on(port))) {
            older.awaitReason("Live");
            try (LoadBalancer newer = new LoadBalancer(edge, "a-newer", on(port));
                    LoadBalancer mail = new LoadBalancer(edge, "mail", on(other))) {
                assertThat(newer.awaitReason("PortTaken")).contains("z-older");
                mail.awaitReason("Live");
                Wait.until(
                        "the metric",
                        () -> new Client("127.0.0.1", metrics, 0)
                                .http("any", "/metrics")
                                .body()
                                .contains("edgegateway_services{gateway=\"%s\",reason=\"Live\"} 2"
                                        .formatted(edge.name())));
                String version =
                        older.resource().get().at("/metadata/resourceVersion").asText();

                operator.stop();
                mail.resource().delete();
                operator.restart();
                Wait.until("the port to close", () -> answerOn(edge, other).isEmpty());
                assertThat(answerOn(edge, port)).startsWith("z-older@");
                assertThat(older.resource()
                                .get()
                                .at("/metadata/resourceVersion")
                                .asText())
                        .isEqualTo(version);

                older.resource().delete();
                newer.awaitReason("Live");
                assertThat(answerOn(edge, port)).startsWith("a-newer@");
            }
        }
    }
}
