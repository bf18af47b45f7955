package dev.edgegateway.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.cluster.client.ApiServer;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.Relay;
import dev.edgegateway.lab.Wait;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ElectionIT {
    private final Cluster cluster = Cluster.shared();
    private final String namespace = "election-" + Ports.reserve();

    @Test
    void onlyTheHolderOfTheLeaseCanRenewIt() {
        cluster.createNamespace(namespace);
        try (Leadership leader = stand("a")) {
            Wait.until("a to lead", leader.won()::isDone);
            Instant called = Instant.now().truncatedTo(ChronoUnit.MICROS);
            assertThat(leader.renew()).isEmpty();
            assertThat(renewTime()).isAfterOrEqualTo(called);
            assertThat(IntStream.range(0, 8).parallel().mapToObj(i -> leader.renew()))
                    .allSatisfy(problem -> assertThat(problem).isEmpty());

            try (Leadership standby = stand("b")) {
                Wait.until("b to stand by", standby::sawLeader);
                assertThat(standby.renew()).isPresent();
            }

            cluster.client()
                    .leases()
                    .inNamespace(namespace)
                    .withName("edgegateway")
                    .patch(PatchContext.of(PatchType.JSON_MERGE), "{\"spec\": {\"holderIdentity\": \"c\"}}");
            Instant taken = renewTime();
            assertThat(leader.renew().map(Problem::reason)).contains(Reason.LEASE_NOT_RENEWED);
            assertThat(renewTime()).isEqualTo(taken);
        }
    }

    @Test
    void aReleasedLeaseIsNotRenewed() {
        cluster.createNamespace(namespace);
        Leadership leader = stand("a");
        Wait.until("a to lead", leader.won()::isDone);

        leader.close();

        assertThat(leader.renew()).isPresent();
    }

    @Test
    void aLeaderKeepsItsLeaseThroughSilentConnectionsAndLateAnswers() {
        cluster.createNamespace(namespace);
        try (Relay network = cluster.relay();
                Leadership leader =
                        new Leadership(through(network), new ThreadMonitor(), namespace, "a", Duration.ofSeconds(15))) {
            Wait.until("a to lead", leader.won()::isDone);
            network.forget();
            Instant forgotten = Instant.now();
            Wait.until("a renewal on a new connection", () -> renewTime().isAfter(forgotten));

            network.delayRoundTripsBy(Duration.ofMillis(3500));
            Instant afterTheDeadline = Instant.now().plusSeconds(11);
            Wait.until(
                    "the end of the deadline",
                    () -> leader.ended().isDone() || Instant.now().isAfter(afterTheDeadline));

            assertThat(leader.ended()).isNotDone();
            assertThat(leader.renew()).isEmpty();
            network.delayRoundTripsBy(Duration.ZERO);
        }
    }

    @Test
    void aLeaderCreatesADeletedLeaseAgain() {
        cluster.createNamespace(namespace);
        try (Leadership leader = stand("a")) {
            Wait.until("a to lead", leader.won()::isDone);
            Instant deleted = Instant.now().truncatedTo(ChronoUnit.MICROS);
            cluster.client()
                    .leases()
                    .inNamespace(namespace)
                    .withName("edgegateway")
                    .delete();

            Wait.until("a renewal", () -> leader.renew().isEmpty());

            assertThat(renewTime()).isAfterOrEqualTo(deleted);
        }
    }

    private ApiServer through(Relay network) {
        Config config = Config.fromKubeconfig(
                cluster.kubeconfigThrough(network, cluster.kubeconfig()).toFile());
        config.setHttp2Disable(true);
        config.setRequestRetryBackoffLimit(0);
        return new ApiServer(new KubernetesClientBuilder().withConfig(config).build());
    }

    private Leadership stand(String identity) {
        return new Leadership(
                new ApiServer(cluster.client()), new ThreadMonitor(), namespace, identity, Duration.ofMinutes(10));
    }

    private Instant renewTime() {
        return Instant.parse(cluster.get("/apis/coordination.k8s.io/v1/namespaces/" + namespace + "/leases/edgegateway")
                .at("/spec/renewTime")
                .asText());
    }
}
