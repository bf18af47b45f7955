package dev.edgegateway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Yaml;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What render and explain make of Services in files, and so which Services a plan has. */
class ServiceCommandsTest {
    private static final String GATEWAY = """
        apiVersion: edgegateway.dev/v1alpha1
        kind: EdgeGateway
        metadata: {name: pve}
        spec:
          hosts: [{name: pve, address: 192.0.2.1, port: 2200, secretName: ssh, publicAddresses: [203.0.113.1]}]
          workers: {servers: [{name: a, address: 10.0.0.1}, {name: b, address: 10.0.0.2}]}
          kubeApi: {servers: [{name: c, address: 10.0.0.3}]}
          services: {ports: ["1-30000"], namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: games}}}
        """;

    private static String service(String name, String metadata, String spec) {
        return "\n---\n"
                + Yaml.merge(
                        Yaml.parse(
                                "{apiVersion: v1, kind: Service, metadata: {name: %s, namespace: games}, spec: {type: LoadBalancer, loadBalancerClass: edgegateway.dev/pve, ports: [{port: 25565, nodePort: 30001}]}}"
                                        .formatted(name)),
                        Yaml.parse("{metadata: {%s}, spec: {%s}}".formatted(metadata, spec)));
    }

    @Test
    void renderGivesTcpToTheConfigAndUdpToItsOwnFile() {
        String files = GATEWAY + "  deniedSources: [198.51.100.0/24]\n  denyOnAllPorts: true\n"
                + service(
                        "game",
                        "",
                        "sessionAffinity: ClientIP, loadBalancerSourceRanges: [' 10.1.2.3/8'], ports: [{port: 25565, nodePort: 30001}, {port: 25565, protocol: UDP, nodePort: 30002}]");

        assertThat(Run.withInput(files, "render", "-f", "-", "--only", "haproxy.cfg")
                        .output())
                .contains("bind 0.0.0.0:25565", "server a 10.0.0.1:30001", "balance source")
                .doesNotContain("30002");
        assertThat(Run.withInput(files, "render", "-f", "-", "--only", "udp.forwards")
                        .output())
                .isEqualTo(
                        "servers 10.0.0.1,10.0.0.2 none\nservice sticky tcp:30080 10.0.0.0/8\nudp 25565 30002 0.0.0.0\ndeny 198.51.100.0/24\n");
        assertThat(Run.withInput(files, "explain", "25565/udp", "-f", "-").output())
                .contains("Service games/game is served by EdgeGateway pve", "Only 10.0.0.0/8");
    }

    @Test
    void theExampleRendersBeforeAnyClusterHasGivenItNodePorts() {
        Run run = Run.withInput(GATEWAY.replace("games", "default"), "render", "-f", "-", "../examples/game-server");
        assertThat(run.output()).contains("bind 0.0.0.0:25565", "# ==> udp.forwards <==\nservers ", "\nudp 19132 ");
        assertThat(run.err()).contains("made-up");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        `` | ports: [{port: 30001}]                       | PortNotAllowed: TCP port 30001 is not in
        `` | ports: [{port: 2200}]                        | SSH port
        `` | ports: [{port: 5901}]                        | Proxmox
        `` | ports: [{port: 5405, protocol: UDP}]         | Proxmox
        `` | ports: [{port: 443}]                         | PortTaken
        `` | ports: [{port: 6443}]                        | PortTaken
        `` | ports: [{port: 25565}, {port: 80}]           | PortTaken
        `` | ports: [{port: 70000}]                       | ServiceInvalid
        `` | ports: []                                    | ServiceInvalid
        `` | loadBalancerSourceRanges: ["10.0.0.0/8 if"]  | ServiceInvalid
        `` | loadBalancerIP: 203.0.113.2                  | Unsupported
        `` | ipFamilies: [IPv6]                           | Unsupported
        annotations: {edgegateway.dev/proxy-protocol: v3} | `` | V1 or V2
        """)
    void aServiceThatIsRefusedOpensNoPortAndFailsTheCheck(String metadata, String spec, String cause) {
        Run run = Run.withInput(GATEWAY + service("game", metadata, spec), "render", "-f", "-");
        assertThat(run.refusal()).contains("Service games/game", cause);
        assertThat(run.out()).contains("frontend http").doesNotContain("service_games", "udp.forwards");
    }

    @Test
    void theProxyAnnotationIsKnownToRender() {
        Run run = Run.withInput(
                GATEWAY + service("game", "annotations: {edgegateway.dev/proxy-protocol: V1}", ""),
                "render",
                "-f",
                "-");
        assertThat(run.output()).contains(":30001 backup send-proxy\n");
        assertThat(run.err()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        ``                | loadBalancerClass: null                | It has no loadBalancerClass
        ``                | loadBalancerClass: edgegateway.dev/pve2 | this gateway's is edgegateway.dev/pve
        ``                | type: NodePort                         | not LoadBalancer
        namespace: others | ``                                     | namespaceSelector
        """)
    void explainSaysWhyAServiceIsNotOurs(String metadata, String spec, String cause) {
        Run run = Run.withInput(GATEWAY + service("game", metadata, spec), "explain", "svc/game", "-f", "-");
        assertThat(run.code()).isEqualTo(3);
        assertThat(run.out()).contains("is not served", cause);
    }
}
