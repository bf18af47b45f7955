package dev.edgegateway.e2e;

import static dev.edgegateway.e2e.HostChecks.assertNoFailure;
import static dev.edgegateway.e2e.HostChecks.awaitEvent;
import static dev.edgegateway.e2e.HostChecks.serving;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.SystemdHost;
import org.junit.jupiter.api.Test;

/** Repairs that involve systemd, apt, or a lack of root. */
class DebianRepairIT {
    private static final String SHOP = "shop.test";

    @Test
    void asRootAWorkerKeepsItsJailAndAPurgeIsNotCalledReady() {
        SystemdHost host = SystemdHost.start(Debian.TRIXIE);
        DebianAdmin admin = new DebianAdmin(host);
        try (Edge edge = serving(Edge.builder().host(host), SHOP)) {
            Load load = edge.load(SHOP);
            admin.run("flock /etc/haproxy/edgegateway/.lock mv /var/lib/haproxy /var/lib/moved");
            edge.patch("maxConnections: 500");
            edge.awaitReady();
            assertThat(admin.run("stat -c %U /proc/" + host.workerPid())).isEqualTo("haproxy");
            assertThat(admin.run("readlink /proc/" + host.workerPid() + "/root"))
                    .isEqualTo("/var/lib/haproxy");
            assertNoFailure(load);

            admin.run("rm /run/haproxy/edgegateway.sock");
            edge.gateway().awaitEvent("Restarted");
            edge.awaitReady();

            admin.run(
                    "flock /etc/haproxy/edgegateway/.lock sh -c 'mv /var/cache/apt/archives/haproxy_*.deb /root; apt-get -qy purge haproxy'");
            edge.awaitReason("InstallFailed");
            assertThat(edge.client().https(SHOP).served()).isFalse();
            admin.run("mv /root/haproxy_*.deb /var/cache/apt/archives");
            edge.awaitReady();
            assertThat(edge.client().https(SHOP).served()).isTrue();
            assertThat(admin.run("stat -c %U /proc/" + host.workerPid())).isEqualTo("haproxy");
        }
    }

    @Test
    void withoutRootALostSocketIsRepairedAndRootsSecondHaproxyIsKeptOff() {
        SystemdHost host = SystemdHost.start(Debian.BOOKWORM);
        DebianAdmin admin = new DebianAdmin(host);
        admin.storeSetupScript(host.clientKey());
        admin.run("sh /root/setup.sh");
        host.logInAs("edgegateway");
        try (Edge edge = serving(Edge.builder().host(host), SHOP)) {
            admin.run("rm /run/haproxy/edgegateway.sock");
            edge.ingress("late", "late.test");
            edge.awaitServed("late.test");
            edge.gateway().awaitEvent("Restarted");
            edge.awaitReady();

            admin.run("kill -STOP " + host.workerPid());
            awaitEvent(edge, "Resumed", "stopped HAProxy's worker");
            edge.awaitReady();

            admin.run("chmod 0 " + DebianAdmin.HOME + "/state.json " + DebianAdmin.HOME + "/releases");
            edge.ingress("later", "later.test");
            edge.awaitServed("later.test");

            // Linux lets only sockets of one user share a port, so this one fails to start.
            host.exec("haproxy -D -f " + DebianAdmin.CONFIG);
            edge.ingress("last", "last.test");
            edge.awaitServed("last.test");
            edge.awaitReady();
            assertThat(admin.haproxyUsers().split(" ")).containsOnly("edgegateway");
        }
    }
}
