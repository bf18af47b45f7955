package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.GamePod;
import dev.edgegateway.lab.Manual;
import dev.edgegateway.lab.RealCluster;
import dev.edgegateway.lab.SystemdHost;
import dev.edgegateway.lab.Wait;
import java.util.List;

/** The guide to a VPS, on the real cluster. The cluster's own host plays the carrier's NAT, and the Pod of the game runs already. */
final class VpsSteps implements AutoCloseable {
    private static final String GUIDE = "guides/vps.md";

    private final RealCluster cluster;
    private final Reader reader;
    private final SystemdHost vps = SystemdHost.start(Debian.BOOKWORM);

    VpsSteps(RealCluster cluster, Reader reader) {
        this.cluster = cluster;
        this.reader = reader;
    }

    void followTheGuide(String name) {
        cluster.reachThroughNat(vps, "203.0.113.1");
        cluster.desk().knows("vps", vps);

        // Where the kernel has no WireGuard, wg-quick uses this program. It is named wireguard in some releases.
        vps.exec(
                        "hostname vps; apt-get -qy --no-install-recommends install wireguard-go iproute2; command -v wireguard-go || ln -s wireguard /usr/bin/wireguard-go")
                .output();

        assertThat(vps.exec("ip route get " + RealCluster.NODE_ADDRESS).stderr())
                .contains("unreachable");
        reader.follow(GUIDE, "1. Install WireGuard");
        // The Node has no systemd, so it runs the command of that unit.
        reader.type(Manual.blocks(GUIDE, "2. Connect each Node", "sh")
                .get(0)
                .replace(
                        "node-1 systemctl enable --now wg-quick@wg0",
                        "node-1 'wg-quick up wg0 >/var/log/wireguard.log 2>&1'"));
        // The cluster's host stands in for a second Node, whose arrival must leave the first one's tunnel alone.
        cluster.host()
                .exec("apt-get -qy --no-install-recommends install wireguard-tools")
                .output();
        reader.type("examples/wireguard/add-node root@vps root@pve.example.com 172.16.16.12 10.99.0.12");
        assertThat(vps.exec("wg show wg0 peers").output().lines()).hasSize(2);
        assertThat(reader.follow(GUIDE, "3. Make the VPS a gateway")).contains("is Ready");
        reader.type("sed s,/pve,/vps, examples/game-server/service.yaml | kubectl apply -f -");
        awaitEverything(name);
        cluster.await(
                "the Service to show the VPS's own address",
                () -> cluster.get("service", "minecraft")
                        .at("/status/loadBalancer/ingress")
                        .findValuesAsText("ip")
                        .equals(List.of("203.0.113.1")));
        assertThat(vps.sshdLog()).contains("Accepted publickey for edgegateway from 10.99.0.11");
    }

    void aChangeMadeWhileTheTunnelIsCutArrivesWhenItIsBack() {
        cluster.host().exec("echo 0 >/proc/sys/net/ipv4/ip_forward").output();
        reader.type("kubectl create ingress meanwhile '--rule=meanwhile.example.com/*=echo:80'");
        reader.awaitReason("vps", "HostUnreachable");
        assertThat(GamePod.overUdp(vps.nodeAddress(5), vps.address())).isEmpty();

        cluster.host().exec("echo 1 >/proc/sys/net/ipv4/ip_forward").output();
        awaitEverything("meanwhile.example.com");
    }

    void everythingComesBackAfterAReboot(String name) {
        vps.shutDown();
        vps.powerOn();
        awaitEverything(name);
    }

    private void awaitEverything(String name) {
        String client = vps.nodeAddress(5);
        Wait.until(
                "a name, TCP and UDP to be answered through the VPS",
                () -> GamePod.overUdp(client, vps.address()).startsWith("game ")
                        && GamePod.overTcp(client, vps.address()).startsWith("game ")
                        && Command.of(
                                        "curl",
                                        "--disable",
                                        "--silent",
                                        "--noproxy",
                                        "*",
                                        "--max-time",
                                        "5",
                                        "--cacert",
                                        cluster.desk().home().resolve("tls.crt"),
                                        "--resolve",
                                        name + ":443:" + vps.address(),
                                        "https://" + name + "/")
                                .run()
                                .stdout()
                                .startsWith("GET / "),
                () -> vps.exec("wg; nft list ruleset").stdout() + cluster.describe());
        reader.awaitReason("vps", "Serving");
    }

    @Override
    public void close() {
        vps.close();
    }
}
