package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Manual;
import dev.edgegateway.lab.RealCluster;

/** The guides that keep an app on the LAN, on the real cluster. */
final class LanSteps {
    private static final String LAN_ONLY = "guides/lan-only.md";
    private static final String TWO_GATEWAYS = "guides/public-and-lan.md";
    private static final String PUBLIC = "203.0.113.10";
    private static final String LAN = "192.168.1.10";
    private static final String HELLO = "Hello from the cluster";

    private final RealCluster cluster;
    private final Reader reader;

    LanSteps(RealCluster cluster, Reader reader) {
        this.cluster = cluster;
        this.reader = reader;
        onHost("ip address add %s dev lo; ip address add %s dev lo".formatted(PUBLIC, LAN))
                .output();
    }

    void aPrivateAppAnswersOnTheLanAndNotThroughAPublicName() {
        reader.follow(LAN_ONLY, "1. Give each controller its own class");
        reader.change(
                "pve",
                Manual.blocks(LAN_ONLY, "2. Lead the LAN to the second controller", "yaml")
                        .get(0));
        reader.follow(LAN_ONLY, "3. Give the app the private class");

        cluster.await(
                "the app to answer on the LAN", () -> get(LAN, "wiki", "wiki").contains(HELLO));
        cluster.await(
                "the public app to answer", () -> get(PUBLIC, "hello", "hello").contains(HELLO));
        assertThat(get(PUBLIC, "wiki", "wiki")).isEmpty();
        assertThat(get(PUBLIC, "hello", "wiki")).contains("404");
    }

    void aSecondGatewayServesTheLanFromTheSameHost() {
        reader.change("pve", "spec: {tcp: []}");
        reader.follow(TWO_GATEWAYS, "2. Give the operator a key for root");
        reader.type("echo '  workers: {ignoreExcludeLabel: true}' >>examples/lan/gateway.yaml");
        reader.follow(TWO_GATEWAYS, "3. Create the LAN gateway");
        reader.follow(TWO_GATEWAYS, "4. Start it at boot");

        cluster.await(
                "the app to answer on the LAN", () -> get(LAN, "wiki", "wiki").contains(HELLO));
        assertThat(get(LAN, "hello", "hello")).isEmpty();
        assertThat(get(PUBLIC, "hello", "hello")).contains(HELLO);

        reader.type("""
            kubectl delete edgegateway lan
            ssh root@pve.example.com 'pid=$(cat /run/haproxy-lan/haproxy.pid); kill $pid; while kill -0 $pid; do sleep 0.1; done; systemctl start haproxy-lan'
            """);
        cluster.await(
                "the unit's HAProxy to serve", () -> get(LAN, "wiki", "wiki").contains(HELLO));
        reader.type("ssh root@pve.example.com systemctl disable --now haproxy-lan");
    }

    /** Puts back what the later steps of the story rely on. */
    void undo() {
        reader.type("""
            kubectl -n traefik rollout undo daemonset/traefik
            kubectl delete --wait=false -f examples/lan/traefik.yaml
            kubectl patch edgegateway pve --type=json --patch '[{op: remove, path: /spec/hosts/0/bindAddresses}, {op: remove, path: /spec/ingress/classNames}]'
            """);
        reader.awaitReason("pve", "Serving");
    }

    /** What a client at this address of the host gets there over TLS. */
    private String get(String address, String sni, String host) {
        return onHost(
                        "curl --disable --silent --insecure --noproxy '*' --max-time 5 --interface %1$s --resolve %2$s.example.com:443:%1$s --header 'Host: %3$s.example.com' https://%2$s.example.com/"
                                .formatted(address, sni, host))
                .stdout();
    }

    /** The host lacks these programs, so this machine's run in its network. */
    private Command.Result onHost(String script) {
        return Command.of("nsenter", "--net=/run/netns/" + cluster.host().name(), "sh", "-ec", script)
                .run();
    }
}
