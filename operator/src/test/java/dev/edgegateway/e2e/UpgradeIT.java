package dev.edgegateway.e2e;

import static dev.edgegateway.e2e.HostChecks.resync;
import static dev.edgegateway.e2e.HostChecks.serving;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Connection;
import dev.edgegateway.lab.Daemon;
import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Host;
import dev.edgegateway.lab.LastRelease;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.LoadBalancer;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.SystemdHost;
import dev.edgegateway.lab.Wait;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What the last release set up and stored goes on working. */
class UpgradeIT {
    private static final String SHOP = "shop.test";

    /** /etc/haproxy of a host that commit 2d5fde0 managed as root, with the ownerId "released" and three configs. */
    private static final String FOLDER = "operator/src/test/fixtures/host-folder-2d5fde0.tar.gz";

    @Test
    void hostsWithAndWithoutRootMoveToThisVersionAndBackUnderTraffic() throws IOException {
        Path released = LastRelease.folder();
        SystemdHost asRoot = SystemdHost.start(Debian.TRIXIE);
        SystemdHost withoutRoot = SystemdHost.start(Debian.BOOKWORM);
        withoutRoot
                .exec(jar(released, "host-setup", "--public-key", "-")
                        .input(withoutRoot.clientKey().publicKey())
                        .output())
                .output();
        withoutRoot.logInAs("edgegateway");

        try (Cluster cluster = Cluster.startPrivate();
                Operator operator = Operator.start(cluster)) {
            operator.stop();
            cluster.kubectl("apply", "--server-side", "--filename", released.resolve("crds"))
                    .output();
            Command run = jar(released, "run", "--namespace", Operator.NAMESPACE)
                    .environment("KUBECONFIG", cluster.kubeconfig());
            try (Daemon old = Daemon.start("released-" + Ports.reserve(), run);
                    Edge one = serving(
                            Edge.builder().operator(operator).host(asRoot).spec("ownerId: released"), SHOP);
                    Edge two = serving(
                            Edge.builder().operator(operator).host(withoutRoot).spec("services: {ports: ['2000']}"),
                            SHOP)) {
                List<Edge> edges = List.of(one, two);
                List<List<String>> stored =
                        edges.stream().map(UpgradeIT::storeThreeConfigs).toList();
                List<Load> loads = edges.stream().map(edge -> edge.load(SHOP)).toList();

                LoadBalancer older = new LoadBalancer(
                        two, "older", "spec: {type: NodePort, loadBalancerClass: null, ports: [{port: 2000}]}");
                LoadBalancer game = new LoadBalancer(two, "game", "spec: {ports: [{port: 2000}]}");
                game.awaitReason("Live");
                Client player = new Client(withoutRoot.address(), 2000, 0);
                Connection playing = player.connect().upgrade("any");

                old.stop();
                older.resource()
                        .patchSpec("{type: LoadBalancer, loadBalancerClass: edgegateway.dev/%s}".formatted(two.name()));
                cluster.kubectl("apply", "--server-side", "--filename=crds").output();
                operator.restart();
                edges.forEach(edge -> admit(edge, "upgraded"));
                older.awaitReason("PortTaken");
                game.awaitReason("Live");
                try (older;
                        game;
                        playing) {
                    assertThat(player.http("any").backend()).startsWith("game@");
                    assertThat(playing.echoes()).isTrue();
                }

                for (int i = 0; i < edges.size(); i++) {
                    assertListedAndRolledBackTo(edges.get(i), stored.get(i));
                }

                operator.stop();
                old.start();
                edges.forEach(edge -> admit(edge, "downgraded"));
                loads.forEach(HostChecks::assertNoFailure);
                assertThat(operator.log()).doesNotContain("Repaired", "Restarted", "took over");
            }
        }
    }

    @Test
    void theFolderThatAnEarlierReleaseWroteOpensWhole() throws IOException {
        SystemdHost host = SystemdHost.start();
        String archive = Base64.getEncoder().encodeToString(Files.readAllBytes(Folders.REPOSITORY.resolve(FOLDER)));
        host.exec(
                        "apt-get -qy --no-install-recommends install haproxy; echo %s | base64 -d | tar -xzC /etc/haproxy; systemctl restart haproxy"
                                .formatted(archive))
                .output();
        List<String> stored = host.exec("ls " + DebianAdmin.HOME + "/releases")
                .output()
                .lines()
                .toList();
        assertThat(stored).hasSize(3);

        try (Edge edge = serving(Edge.builder().host(host).spec("ownerId: released"), SHOP)) {
            Wait.until(
                    "edgegateway-host",
                    () -> host.exec("command -v edgegateway-host").succeeded());
            assertThat(edge.events()).extracting(event -> event.getReason()).doesNotContain("DriftRepaired", "Adopted");
            assertListedAndRolledBackTo(edge, stored);
        }
    }

    /** Gives the revisions, less the current one, which goes with the next change of names. */
    private static List<String> storeThreeConfigs(Edge edge) {
        for (int limit = 501; limit <= 502; limit++) {
            edge.patch("maxConnections: " + limit);
            edge.awaitReady();
        }
        List<String> older = edge.host()
                .exec("edgegateway-host list")
                .output()
                .lines()
                .skip(2)
                .map(line -> line.strip().split(" ")[0])
                .toList();
        assertThat(older).hasSize(2);
        return older;
    }

    private static void assertListedAndRolledBackTo(Edge edge, List<String> revisions) {
        Host host = edge.host();
        assertThat(host.exec("cat " + DebianAdmin.HOME + "/host.pl").output())
                .as("this version's program")
                .contains("sub claim", "package Server");
        assertThat(host.exec("edgegateway-host list").output()).contains(revisions);
        for (String revision : revisions) {
            assertThat(host.exec("edgegateway-host rollback " + revision).output())
                    .contains("Rolled back to " + revision);
            assertThat(revision).startsWith(host.info("description"));
        }
        edge.awaitReason("RolledBack");
        host.exec("edgegateway-host resume").output();
        edge.awaitReady();
    }

    private static void admit(Edge edge, String label) {
        edge.ingress(label, label + ".test");
        resync(edge);
        edge.awaitServed(label + ".test");
        edge.awaitReady();
    }

    private static Command jar(Path released, Object... arguments) {
        return Command.of(
                        System.getProperty("java.home") + "/bin/java",
                        "@config/jvm.options",
                        "-jar",
                        released.resolve("edgegateway.jar"))
                .arguments(arguments);
    }
}
