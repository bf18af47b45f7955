package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.GamePod;
import dev.edgegateway.lab.Manual;
import dev.edgegateway.lab.RealCluster;
import dev.edgegateway.lab.SystemdHost;
import dev.edgegateway.lab.UdpEcho;
import dev.edgegateway.lab.Wait;

/** The guide to a game server, on the real cluster, whose host is the router of its Node. */
final class GameServerSteps {
    private static final String GUIDE = "guides/game-server.md";

    private final RealCluster cluster;
    private final Reader reader;
    private final SystemdHost host;
    private final String player;

    GameServerSteps(RealCluster cluster, Reader reader) {
        this.cluster = cluster;
        this.reader = reader;
        host = cluster.host();
        player = host.nodeAddress(5);
    }

    void followTheGuide() {
        GamePod.start(cluster);
        // The host's own addresses are all private or for benchmarks.
        host.ip("address add 203.0.113.1/32 dev lo");
        assertThat(reader.follow(GUIDE, "1. Choose the ports that Services may take"))
                .contains("forward the TCP and UDP ports", "19132", "20000-20100", "25565");
        assertThat(reader.follow(GUIDE, "2. Create the Service"))
                .contains("203.0.113.1", "is served by EdgeGateway pve");
        host.ip("address delete 203.0.113.1/32 dev lo");
        awaitBothPorts();
    }

    void localKeepsTheClientsAddressAndSourceRangesKeepOthersOut() {
        patch("{externalTrafficPolicy: Local}");
        cluster.await(
                "the client's address to arrive",
                () -> GamePod.overUdp(player, host.address()).equals("game " + player));
        awaitBothPorts();
        assertThat(cluster.inNodesNetwork(UdpIT.askFromInside(host.address(), GamePod.UDP)))
                .startsWith("game ");

        patch("{loadBalancerSourceRanges: [%s/32]}".formatted(player));
        String stranger = host.nodeAddress(6);
        cluster.await(
                "another client to be kept out",
                () -> GamePod.overUdp(stranger, host.address()).isEmpty()
                        && GamePod.overTcp(stranger, host.address()).isEmpty());
        awaitBothPorts();
    }

    void udpThatTheHostOnlyRoutesIsUntouched() {
        // The test has no route to the Nodes' network, so the host has to put its own address in, as it would for the
        // internet.
        host.exec(
                        "nft 'add table ip wan; add chain ip wan out { type nat hook postrouting priority 100; }; add rule ip wan out ip saddr 172.16.16.0/24 oifname eth0 masquerade'")
                .output();
        String elsewhere = host.nodeAddress(7);
        try (UdpEcho unused = new UdpEcho("elsewhere", elsewhere, GamePod.UDP)) {
            assertThat(cluster.inNodesNetwork(UdpIT.askFromInside(elsewhere, GamePod.UDP)))
                    .startsWith("elsewhere ");
        }
    }

    void aFlushAndARebootAreSurvived() {
        host.exec("nft flush ruleset").output();
        awaitBothPorts();

        cluster.kubectl("patch", "edgegateway", "pve", "--type=merge", "--patch", "spec: {suspend: true}")
                .output();
        reader.awaitReason("pve", "Suspended");
        host.exec("echo net.ipv4.ip_forward=1 >/etc/sysctl.d/forward.conf").output();
        host.shutDown();
        host.powerOn();
        awaitBothPorts();
        assertThat(GamePod.overUdp(player, host.address())).isEqualTo("game " + player);
    }

    /** The gateway is suspended when this begins. */
    void theSameWorksAsRoot() {
        host.exec(
                        "cat /var/lib/edgegateway/.ssh/authorized_keys >>/root/.ssh/authorized_keys; /usr/local/sbin/edgegateway-udp load </dev/null\n"
                                + Manual.blocks("guides/without-root.md", "Going back to root", "sh")
                                        .get(0))
                .output();
        assertThat(GamePod.overUdp(player, host.address())).isEmpty();
        cluster.kubectl(
                        "patch",
                        "edgegateway",
                        "pve",
                        "--type=json",
                        "--patch",
                        "[{op: replace, path: /spec/hosts/0/user, value: root}, {op: replace, path: /spec/suspend, value: false}]")
                .output();
        awaitBothPorts();
        assertThat(new DebianAdmin(host).haproxyUsers()).startsWith("root ");

        cluster.kubectl("delete", "service", "minecraft").output();
        cluster.await(
                "the ports to close",
                () -> !host.exec("nft list table inet edgegateway").succeeded());
        assertThat(GamePod.overTcp(player, host.address())).isEmpty();
    }

    private void patch(String spec) {
        cluster.kubectl("patch", "service", "minecraft", "--type=merge", "--patch", "spec: " + spec)
                .output();
    }

    private void awaitBothPorts() {
        Wait.until(
                "the Pod to answer over TCP and UDP",
                () -> GamePod.overTcp(player, host.address()).startsWith("game ")
                        && GamePod.overUdp(player, host.address()).startsWith("game "),
                () -> host.exec("nft list ruleset").stdout() + cluster.describe());
    }
}
