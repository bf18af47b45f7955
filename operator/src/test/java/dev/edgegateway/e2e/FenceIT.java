package dev.edgegateway.e2e;

import static dev.edgegateway.e2e.HostChecks.assertNoFailure;
import static dev.edgegateway.e2e.HostChecks.fingerprint;
import static dev.edgegateway.e2e.HostChecks.holdsFor;
import static dev.edgegateway.e2e.HostChecks.serving;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Daemon;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Relay;
import dev.edgegateway.lab.Wait;
import dev.edgegateway.lab.Yaml;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** A writer that has been replaced changes nothing on the host. */
class FenceIT {
    @Test
    void aFrozenLeaderThatWakesIsRefusedAlsoByAHostThatANewClusterHasTakenOn() {
        // With this Lease, the leader does not end by itself when it wakes.
        try (Cluster cluster = Cluster.startPrivate();
                Operator frozen = new Replica("a", "leaseSeconds=600").lead(cluster);
                Edge edge = serving(Edge.builder().operator(frozen).spec("ownerId: ours"), "shop.test")) {
            String spec = edge.gateway().get().path("spec").toString();
            signal("STOP", frozen);
            cluster.stop();
            try (Cluster rebuilt = Cluster.startPrivate();
                    Operator successor = new Replica("b", "leaseSeconds=600").lead(rebuilt)) {
                rebuilt.apply(edge.host().secret());
                rebuilt.apply("""
                        {apiVersion: edgegateway.dev/v1alpha1, kind: AllowedDomain, metadata: {name: a, namespace: default}, spec: {domains: [new.test]}}
                        ---
                        {apiVersion: edgegateway.dev/v1alpha1, kind: EdgeGateway, metadata: {name: rebuilt}, spec: %s}
                        """.formatted(spec));
                edge.awaitServed("new.test");

                try (Load load = edge.load("new.test")) {
                    int seen = frozen.log().length();
                    signal("CONT", frozen);
                    holdsFor(
                            Duration.ofSeconds(8), () -> load.soFar().failures().isEmpty());
                    assertThat(frozen.log().substring(seen)).doesNotContain("names in");
                    assertThat(successor.log()).doesNotContain("Repaired");
                }
                assertThat(frozen.log()).contains("has claimed it");
            } finally {
                frozen.kill();
                cluster.start();
            }
        }
    }

    @Test
    void aStandbyThatHasTakenOverKeepsItsNamesWhenTheLeaderWakes() {
        try (Cluster cluster = Cluster.startPrivate();
                Operator frozen = new Replica("a", "leaseSeconds=15").lead(cluster);
                Daemon standby = new Replica("b", "leaseSeconds=15").start(cluster);
                Edge edge = serving(Edge.builder().operator(frozen), "shop.test")) {
            standby.awaitLog("Standing by");
            signal("STOP", frozen);
            edge.ingress("new", "new.test");
            edge.awaitServed("new.test");

            Load load = edge.load("new.test");
            signal("CONT", frozen);
            Wait.until("the old leader to give up", () -> frozen.log().contains("Lost the Lease"), frozen::log);
            assertNoFailure(load);
            assertThat(standby.log()).doesNotContain("Repaired");
        }
    }

    @Test
    void aWorkerThatIsStoppedDuringItsLoginShipsNothing() {
        LoopbackHost host = LoopbackHost.builder().behindRelay().start();
        try (Edge edge = serving(Edge.builder().host(host).spec("resyncSeconds: 600"), "shop.test");
                Relay slow = Relay.start(host.address(), host.sshPort())) {
            edge.cluster()
                    .apply(host.secret(
                            host.clientKey(),
                            host.knownHosts() + host.knownHosts().replace(":" + host.sshPort(), ":" + slow.port())));
            slow.stall();
            edge.patch("{maxConnections: 501, hosts: [%s]}"
                    .formatted(Yaml.parse(host.entry()).put("port", slow.port())));
            Wait.until("the slow login", () -> slow.connections() > 0);

            edge.patch("{maxConnections: 502, hosts: [%s]}"
                    .formatted(Yaml.parse(host.entry()).put("name", "renamed")));
            edge.awaitReady();
            long worker = host.workerPid();
            String files =
                    fingerprint(host) + host.exec("cat etc/edgegateway/writer").output();
            slow.resume();

            holdsFor(Duration.ofSeconds(4), () -> host.workerPid() == worker);
            assertThat(host.info("Maxconn")).isEqualTo("502");
            assertThat(fingerprint(host)
                            + host.exec("cat etc/edgegateway/writer").output())
                    .isEqualTo(files);
        }
    }

    private static void signal(String signal, Operator operator) {
        Command.of("sh", "-c", "kill -" + signal + " " + operator.pid()).output();
    }
}
