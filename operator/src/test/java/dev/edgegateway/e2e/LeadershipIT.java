package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Chart;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Daemon;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Relay;
import dev.edgegateway.lab.Wait;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class LeadershipIT {
    private static final String LEASE = "/apis/coordination.k8s.io/v1/namespaces/edgegateway/leases/edgegateway";
    private static final String AT_WORK = "Watching the cluster";

    @Test
    void aStandbyTakesOverAndALeaderWithoutTheLeaseEnds() {
        // Only a release can take the Lease from b, since it would expire after ten minutes.
        Replica b = new Replica("b", "leaseSeconds=600");
        Replica c = new Replica("c", "leaseSeconds=10");
        try (Cluster cluster = Cluster.startPrivate();
                Operator first = new Replica("a", "leaseSeconds=10").lead(cluster);
                Daemon second = b.start(cluster);
                Edge edge = Edge.builder().operator(first).start()) {
            long haproxy = edge.host().workerPid();
            second.awaitLog("Standing by, as a holds the Lease");
            assertThat(b.get("/healthz").status()).isEqualTo(200);
            assertThat(b.get("/readyz").status()).isEqualTo(200);
            assertThat(b.metrics()).contains("edgegateway_leader 0").doesNotContain("edgegateway_ready");
            assertThat(second.log()).doesNotContain(AT_WORK);

            first.kill();
            edge.ingress("shop", "shop.example.com");
            edge.awaitServed("shop.example.com");
            assertThat(holder(cluster)).isEqualTo("b");
            Wait.until("b to say that it leads", () -> b.metrics().contains("edgegateway_leader 1"));

            try (Daemon third = c.start(cluster)) {
                third.awaitLog("Standing by, as b holds the Lease");
                assertThat(second.stop()).as("the exit code after SIGTERM").isZero();
                assertThat(second.log()).contains("Released the Lease").doesNotContain("ERROR");
                edge.ingress("blog", "blog.example.com");
                edge.awaitServed("blog.example.com");
                assertThat(holder(cluster)).isEqualTo("c");
                assertThat(edge.host().workerPid())
                        .as("no hand-over reloads HAProxy")
                        .isEqualTo(haproxy);

                cluster.kubectl(
                                "patch",
                                "lease",
                                "edgegateway",
                                "-n",
                                Operator.NAMESPACE,
                                "--type=merge",
                                "--patch={\"spec\": {\"holderIdentity\": \"d\"}}")
                        .output();
                assertEndsForWantOfTheLease(third);
                assertThat(holder(cluster)).isEqualTo("d");
                assertThat(edge.client().https("blog.example.com").served()).isTrue();
                assertACutOffLeaderEndsAndThenWaits(cluster, c, third);
            }
        }
    }

    private static void assertACutOffLeaderEndsAndThenWaits(Cluster cluster, Replica replica, Daemon pod) {
        cluster.kubectl("delete", "lease", "edgegateway", "-n", Operator.NAMESPACE)
                .output();
        pod.start();
        pod.awaitLog(AT_WORK);
        cluster.stop();
        try {
            assertEndsForWantOfTheLease(pod);
            assertThat(pod.log().substring(pod.log().lastIndexOf(AT_WORK)).lines())
                    .noneMatch(line -> line.startsWith("\tat "))
                    .filteredOn(line -> line.contains("WARN"))
                    .extracting(line -> line.substring(line.indexOf("WARN")))
                    .isNotEmpty()
                    .doesNotHaveDuplicates();
            pod.start();
            pod.awaitLog("Cannot use the Lease edgegateway, and will try again: cannot connect");
            assertThat(replica.get("/healthz").status()).isEqualTo(200);
            assertThat(replica.get("/readyz").status()).isEqualTo(503);
        } finally {
            cluster.start();
        }
        Wait.until("it to be ready", () -> replica.get("/readyz").status() == 200, () -> pod.tail(""));
    }

    @Test
    void workGoesOnUnderTheChartsSettingsWhileEveryAnswerIsLate() {
        try (Cluster cluster = Cluster.startPrivate();
                Relay slow = cluster.relay()) {
            Path kubeconfig = cluster.kubeconfigThrough(slow, Chart.account(cluster));
            slow.delayRoundTripsBy(Duration.ofMillis(3500));
            try (Operator operator = new Replica("a", "replicaCount=1").lead(cluster, kubeconfig);
                    Edge edge = Edge.builder().operator(operator).start()) {
                edge.ingress("shop", "shop.example.com");

                edge.awaitServed("shop.example.com");

                assertThat(holder(cluster)).isEqualTo("a");
                assertThat(operator.log()).doesNotContain("Lost the Lease", "Cannot use the Lease");
            }
        }
    }

    @Test
    void aMistakenFlagIsNamed() {
        Command.Result result = Operator.command("run", "--namespace=x", "--log-format=xml")
                .environment("KUBECONFIG", Cluster.shared().kubeconfig())
                .run();

        assertThat(result.exitCode()).isEqualTo(2);
        assertThat(result.stderr()).contains("--log-format is text or json, not xml");
    }

    @Test
    void anAccountWithoutRightsEndsTheOperatorWithTheCause() {
        Cluster cluster = Cluster.shared();
        cluster.apply("{apiVersion: v1, kind: ServiceAccount, metadata: {name: no-rights, namespace: default}}");

        Command.Result result = Operator.command("run", "--namespace=default")
                .environment("KUBECONFIG", cluster.kubeconfigFor("default", "no-rights"))
                .run();

        assertThat(result.exitCode()).isEqualTo(1);
        assertThat(result.stderr()).contains("Cannot watch the cluster", "no-rights", "cannot list");
    }

    private static void assertEndsForWantOfTheLease(Daemon leader) {
        Wait.until("the leader to end", () -> !leader.process().isAlive(), () -> leader.tail(""));
        assertThat(leader.stop()).isEqualTo(1);
        assertThat(leader.log()).contains("Lost the Lease");
    }

    private static String holder(Cluster cluster) {
        return cluster.get(LEASE).at("/spec/holderIdentity").asText();
    }
}
