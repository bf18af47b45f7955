package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.GatewayApiStandIns;
import dev.edgegateway.lab.Manual;
import dev.edgegateway.lab.RealCluster;
import java.util.List;

/** The guide that keeps an app on the LAN, on the real cluster. The test is the client outside, and the Node the one on the LAN. */
final class LanSteps {
    private static final String GUIDE = "guides/lan-only.md";
    private static final String HELLO = "Hello from the cluster";
    private static final String MISDIRECTED = "The Host differs from the SNI";
    private static final String PUBLIC_ADDRESS = "203.0.113.10";
    private static final String LAN_ADDRESS = "192.168.1.10";

    private final RealCluster cluster;
    private final Reader reader;
    private final JsonNode specBefore;

    LanSteps(RealCluster cluster, Reader reader) {
        this.cluster = cluster;
        this.reader = reader;
        specBefore = reader.gateway("pve").path("spec");
    }

    void anAnnotationKeepsANameToTheLan() {
        long worker = cluster.host().workerPid();
        assertThat(reader.follow(GUIDE, "Keep an app on the LAN")).contains("the LAN");

        awaitOnLan("wiki");
        assertThat(fromLan("hello")).contains(HELLO);
        assertThat(fromOutside("wiki", "wiki")).isEmpty();
        assertThat(cluster.client().http("wiki.example.com").status()).isEqualTo(403);
        assertThat(fromOutside("hello", "wiki")).contains(MISDIRECTED);
        reader.follow(GUIDE, "The Host check");
        assertThat(condition().path("reason").asText()).isEqualTo("HostChecked");
        assertThat(cluster.host().workerPid()).isEqualTo(worker);
    }

    /** The second Traefik serves one name by an Ingress and one by Gateway API, and neither has an annotation. */
    void aSecondTraefikGetsNoConnectionFromOutside() {
        String heading = "A controller for the LAN";
        reader.follow(GUIDE, heading);
        Manual.blocks(GUIDE, heading, "yaml").forEach(spec -> reader.change("pve", spec));
        reader.type("kubectl create ingress nas --class=lan '--rule=nas.example.com/*=hello:80'");
        cluster.apply(GatewayApiStandIns.route("photos", "lan", "hello"));

        for (String name : List.of("nas", "photos")) {
            awaitOnLan(name);
            assertThat(fromOutside(name, name)).isEmpty();
            cluster.await(
                    "the public Traefik not to know " + name,
                    () -> fromOutside("hello", name).contains("404"));
        }
        cluster.await(
                "the public name to answer both clients",
                () -> fromOutside("hello", "hello").contains(HELLO)
                        && fromLan("hello").contains(HELLO));
    }

    void aLimitedPathOfAPublicNameIsReported() {
        reader.type("kubectl create ingress part '--rule=hello.example.com/index.html=hello:80'"
                + " --annotation edgegateway.dev/expose=lan");
        cluster.await(
                "the path to be reported",
                () -> condition().path("message").asText().contains("https://hello.example.com/index.html"));
        assertThat(condition().path("reason").asText()).isEqualTo("HostNotChecked");
        reader.type("kubectl delete ingress part");
    }

    /** Gateways that were set up in these two ways give the LAN an address of its own. */
    void tcpPortsOrASecondGatewayServeAnAddressOfTheLan() {
        onHost("ip address add %s dev lo; ip address add %s dev lo".formatted(PUBLIC_ADDRESS, LAN_ADDRESS))
                .output();
        reader.change("pve", """
                spec:
                  hosts: [{name: pve, address: 172.16.16.1, user: edgegateway, secretName: pve-ssh, bindAddresses: [%s]}]
                  ingress: {classes: null}
                  gatewayApi: null
                  tcp:
                    - {name: lan, port: 443, targetPort: 31443, pool: Workers, bindAddresses: [%s], allowedSources: [192.168.1.0/24]}
                """.formatted(PUBLIC_ADDRESS, LAN_ADDRESS));
        cluster.await("the tcp port to serve", () -> at(LAN_ADDRESS, "nas").contains(HELLO));
        cluster.await(
                "the public address to refuse the name",
                () -> at(PUBLIC_ADDRESS, "nas").isEmpty());

        reader.change("pve", "spec: {tcp: []}");
        reader.type("""
                ssh-keygen -q -t ed25519 -N '' -f lan-key
                ssh root@pve.example.com 'cat >> .ssh/authorized_keys' < lan-key.pub
                ssh root@pve.example.com 'echo "172.16.16.1 $(cat /etc/ssh/ssh_host_ed25519_key.pub)"' > known_hosts
                kubectl -n edgegateway create secret generic pve-root --from-file=ssh-privatekey=lan-key --from-file=known_hosts
                """);
        cluster.apply("""
                apiVersion: edgegateway.dev/v1alpha1
                kind: EdgeGateway
                metadata: {name: lan}
                spec:
                  hosts:
                    - name: pve
                      address: 172.16.16.1
                      secretName: pve-root
                      bindAddresses: [%s]
                      paths: {configDir: /etc/haproxy-lan, runDir: /run/haproxy-lan}
                  allowedSources: [192.168.1.0/24]
                  ingress: {classNames: [lan]}
                  http: {targetPort: 31080}
                  https: {targetPort: 31443}
                  kubeApi: {enabled: false}
                  workers: {ignoreExcludeLabel: true}
                """.formatted(LAN_ADDRESS));
        reader.awaitReason("lan", "Serving");
        cluster.await(
                "the second gateway to serve", () -> at(LAN_ADDRESS, "nas").contains(HELLO));
        assertThat(at(LAN_ADDRESS, "hello")).isEmpty();
        assertThat(at(PUBLIC_ADDRESS, "hello")).contains(HELLO);
    }

    /** Puts back what the later steps of the story rely on. */
    void undo() {
        reader.type("""
                kubectl delete edgegateway lan
                ssh root@pve.example.com 'pid=$(cat /run/haproxy-lan/haproxy.pid); kill $pid; while kill -0 $pid; do sleep 0.1; done'
                kubectl delete --wait=false -f examples/lan
                """);
        cluster.kubectl(
                        "patch",
                        "edgegateway",
                        "pve",
                        "--type=json",
                        "--patch",
                        "[{\"op\": \"replace\", \"path\": \"/spec\", \"value\": " + specBefore + "}]")
                .output();
        reader.awaitReason("pve", "Serving");
    }

    private JsonNode condition() {
        return reader.gateway("pve")
                .at("/status/conditions")
                .valueStream()
                .filter(condition -> condition.path("type").asText().equals("PrivateNamesProtected"))
                .findFirst()
                .orElseThrow();
    }

    private void awaitOnLan(String name) {
        cluster.await(name + " to answer on the LAN", () -> fromLan(name).contains(HELLO));
    }

    /** Both clients ask the same address of the host. */
    private String fromLan(String name) {
        return cluster.inNodesNetwork(curl(cluster.host().address(), name, name) + " || true");
    }

    private String fromOutside(String sni, String host) {
        return Command.of("sh", "-c", curl(cluster.host().address(), sni, host))
                .run()
                .stdout();
    }

    /** What a client at this address of the host gets there. */
    private String at(String address, String name) {
        return onHost(curl(address, name, name) + " --interface " + address).stdout();
    }

    private static String curl(String address, String sni, String host) {
        return ("curl --disable --silent --insecure --noproxy '*' --max-time 5 --resolve %2$s.example.com:443:%1$s"
                        + " --header 'Host: %3$s.example.com' https://%2$s.example.com/")
                .formatted(address, sni, host);
    }

    /** The host lacks these programs, so this machine's run in its network. */
    private Command.Result onHost(String script) {
        return Command.of("nsenter", "--net=/run/netns/" + cluster.host().name(), "sh", "-ec", script)
                .run();
    }
}
