package dev.edgegateway.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Desk;
import dev.edgegateway.lab.GatewayApiStandIns;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.SshKey;
import dev.edgegateway.lab.Story;
import dev.edgegateway.lab.SystemdHost;
import dev.edgegateway.lab.UdpEcho;
import dev.edgegateway.lab.UdpFlow;
import dev.edgegateway.lab.Wait;
import java.util.Base64;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

/** A fresh Debian host, a cluster with one Node, and the desk from which init is run against them. */
@Story
abstract class InitFixture {
    static final String GATEWAY = "/apis/edgegateway.dev/v1alpha1/edgegateways/edge";
    static final String SECRET = "/api/v1/namespaces/edgegateway/secrets/edge-ssh";
    static final String SHOP = "shop.example.com";

    SystemdHost host;
    DebianAdmin admin;
    Cluster cluster;
    Operator operator;
    Desk desk;
    UdpEcho game;

    @BeforeAll
    void boot() {
        host = SystemdHost.start(Debian.BOOKWORM);
        admin = new DebianAdmin(host);
        cluster = Cluster.startPrivate();
        cluster.createNode("server", host.nodeAddress(1), Map.of("node-role.kubernetes.io/control-plane", "true"));
        cluster.apply(GatewayApiStandIns.crds());
        desk = new Desk(cluster.kubeconfig());
        desk.knows("pve", host);
        desk.knows("pve.example.com", host);
    }

    @AfterAll
    void shutDown() throws Exception {
        for (AutoCloseable fixture : new AutoCloseable[] {game, operator, cluster, host}) {
            if (fixture != null) {
                fixture.close();
            }
        }
    }

    /** The Service is named and labelled as Cilium does it. */
    void addGateway(String name, int nodePort) {
        cluster.apply("""
                apiVersion: gateway.networking.k8s.io/v1
                kind: Gateway
                metadata: {name: %1$s, namespace: default}
                spec: {gatewayClassName: cilium, listeners: [{name: https, port: 443, protocol: HTTPS}]}
                ---
                apiVersion: v1
                kind: Service
                metadata: {name: cilium-gateway-%1$s, namespace: default, labels: {io.cilium.gateway/owning-gateway: %1$s}}
                spec:
                  type: LoadBalancer
                  ports: [{name: http, port: 80, nodePort: %2$d}, {name: https, port: 443, nodePort: %3$d}]
                """.formatted(name, nodePort, nodePort + 1));
    }

    void addRoute(String name, String gateway, String expose) {
        cluster.apply("""
                apiVersion: gateway.networking.k8s.io/v1
                kind: HTTPRoute
                metadata: {name: %1$s, namespace: default, annotations: {edgegateway.dev/expose: "%3$s"}}
                spec: {parentRefs: [{name: %2$s}], hostnames: [%1$s.example.com]}
                """.formatted(name, gateway, expose));
        String accepted =
                "status: {parents: [{parentRef: {name: %s}, conditions: [{type: Accepted, status: 'True'}]}]}";
        cluster.kubectl(
                        "patch",
                        "httproute",
                        name,
                        "--subresource=status",
                        "--type=merge",
                        "-p",
                        accepted.formatted(gateway))
                .output();
    }

    Command init(Object... options) {
        return desk.edgegateway("init", "root@pve").arguments(options);
    }

    static String refusal(Command command) {
        Command.Result result = command.run();
        assertThat(result.exitCode()).as(result.stdout() + result.stderr()).isEqualTo(1);
        assertThat(result.stderr()).contains("error: ").doesNotContain("\tat ");
        return result.stderr();
    }

    void assertNothingIsMade() {
        assertThat(host.exec("id edgegateway").succeeded()).isFalse();
        assertThat(admin.has("/usr/sbin/haproxy")).isFalse();
        assertThat(cluster.get(SECRET).isMissingNode()).isTrue();
        assertThat(cluster.get(GATEWAY).isMissingNode()).isTrue();
    }

    void awaitGame() {
        Wait.until(
                "the game to answer",
                () -> UdpFlow.ask(host.nodeAddress(2), host.address(), 19_132).contains("game"));
    }

    Client client() {
        return new Client(host.address(), 80, 443);
    }

    SshKey key() {
        String encoded = cluster.get(SECRET).at("/data/ssh-privatekey").asText();
        return new SshKey(new String(Base64.getDecoder().decode(encoded), UTF_8), "", "");
    }

    boolean logsIn(SshKey key) {
        return admin.ssh("edgegateway", key, host.knownHosts(), "true", "").succeeded();
    }
}
