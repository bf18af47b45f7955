package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Host;
import dev.edgegateway.lab.KeepalivedPair;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.LoadBalancer;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Story;
import dev.edgegateway.lab.SystemdHost;
import dev.edgegateway.lab.UdpFlow;
import dev.edgegateway.lab.Wait;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** The guide for two hosts with one address. The benchmark measures how long a move takes. */
@Story
class KeepalivedIT {
    private KeepalivedPair pair;
    private Edge edge;
    private LoadBalancer game;

    @BeforeAll
    void boot() {
        pair = new KeepalivedPair(Operator.shared(), "{}");
        edge = pair.edge();
        game = new LoadBalancer(
                edge, "game", "spec: {ports: [{name: t, port: 25565}, {name: u, port: 19132, protocol: UDP}]}");
    }

    @AfterAll
    void shutDown() {
        if (game != null) {
            game.close();
        }
        if (pair != null) {
            pair.close();
        }
    }

    @Test
    @Order(1)
    void bothHostsAreReadyThoughNeitherHasTheAddress() {
        edge.awaitReady();
        game.awaitReason("Live");
        assertThat(game.addresses().findValuesAsText("ip")).containsExactly("203.0.113.1");
        assertThat(pair.holders()).isEmpty();

        pair.startKeepalived();
        awaitEveryPort();
        edge.awaitReady();
    }

    @Test
    @Order(2)
    void aReloadMovesNothingAndFailsNoRequest() {
        SystemdHost holder = pair.awaitStandby();
        List<Long> workers = pair.hosts().stream().map(Host::workerPid).toList();
        List<String> moves = moves();

        try (Load load = Load.start(client(), KeepalivedPair.NAME)) {
            edge.patch("timeouts: {client: 77s}");
            edge.awaitReady();
            assertThat(load.stop().failures()).isEmpty();
        }

        for (int index = 0; index < workers.size(); index++) {
            assertThat(pair.hosts().get(index).workerPid()).isNotEqualTo(workers.get(index));
        }
        assertThat(pair.holders()).containsExactly(holder);
        assertThat(moves()).isEqualTo(moves);
    }

    @Test
    @Order(3)
    void theAddressLeavesAStoppedHaproxyAndStaysAwayWhenThatIsBack() {
        SystemdHost first = pair.awaitStandby();
        first.exec("systemctl stop haproxy").output();
        awaitMoveFrom(first);

        first.exec("systemctl start haproxy").output();
        assertThat(pair.awaitStandby()).isNotSameAs(first);
        edge.awaitReady();
    }

    @Test
    @Order(4)
    void theAddressLeavesAHaproxyThatCrashesAndCannotStart() {
        SystemdHost first = pair.awaitStandby();
        first.exec("chmod a-x /usr/sbin/haproxy; systemctl kill --signal KILL haproxy || true")
                .output();
        awaitMoveFrom(first);

        first.exec("chmod a+x /usr/sbin/haproxy; systemctl reset-failed haproxy; systemctl start haproxy")
                .output();
        assertThat(pair.awaitStandby()).isNotSameAs(first);
    }

    @Test
    @Order(5)
    void theStandbyIsRepairedAndRolledBackWithoutTheAddress() {
        SystemdHost standby = otherThan(pair.awaitStandby());
        standby.exec("rm /run/haproxy/edgegateway.sock").output();
        Wait.until(
                "HAProxy's socket to be back",
                () -> standby.exec("test -S /run/haproxy/edgegateway.sock").succeeded(),
                edge.gateway()::describe);
        edge.awaitReady();

        assertThat(standby.exec("edgegateway-host rollback; edgegateway-host resume")
                        .output())
                .contains("Rolled back");
        Wait.until(
                "the newest config",
                () -> standby.exec("grep 'timeout client 77s' " + DebianAdmin.CONFIG)
                        .succeeded());
        edge.awaitReady();
    }

    @Test
    @Order(6)
    void theAddressLeavesADeadHostWhichComesBackAsTheStandby() {
        SystemdHost first = pair.awaitStandby();
        first.cutPower();
        awaitMoveFrom(first);
        edge.ingress("later", "later.example.com");
        Wait.until("a new name", () -> client().https("later.example.com").served());

        first.powerOn();
        assertThat(pair.awaitStandby()).isNotSameAs(first);
        edge.awaitReady();
    }

    private void awaitMoveFrom(SystemdHost host) {
        Wait.until("the address to move", () -> pair.holders().equals(List.of(otherThan(host))), pair::describe);
        awaitEveryPort();
    }

    private void awaitEveryPort() {
        Client api = new Client(pair.address(), 0, edge.kubeApiPort());
        Wait.until("port 443", () -> client().https(KeepalivedPair.NAME).served());
        assertThat(client().http(KeepalivedPair.NAME).status()).isEqualTo(301);
        assertThat(api.https("kubernetes").backend())
                .isEqualTo(edge.nodes().controlPlanes().get(0).name());
        assertThat(new Client(pair.address(), 25_565, 0).http("any").backend()).startsWith("game@");
        assertThat(UdpFlow.ask(edge.host().nodeAddress(6), pair.address(), 19_132))
                .contains("worker");
    }

    private List<String> moves() {
        return pair.hosts().stream()
                .map(host -> host.exec("journalctl --sync; journalctl -u keepalived | grep Entering")
                        .output())
                .toList();
    }

    private SystemdHost otherThan(SystemdHost host) {
        return pair.hosts().get(1 - pair.hosts().indexOf(host));
    }

    private Client client() {
        return edge.client().to(pair.address());
    }
}
