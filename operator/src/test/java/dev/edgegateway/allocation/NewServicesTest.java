package dev.edgegateway.allocation;

import static dev.edgegateway.allocation.ScenarioHost.bind;
import static dev.edgegateway.allocation.ServiceScenario.HOST_A;
import static dev.edgegateway.allocation.ServiceScenario.HOST_B;
import static dev.edgegateway.allocation.ServiceScenario.ports;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.PortRanges;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How a Service that has no port yet is planned, fitted to a host and reported. */
class NewServicesTest {
    private final ServiceScenario edge = new ServiceScenario();

    @Test
    void tcpGoesToHaproxyAndUdpToTheKernel() {
        edge.service("games/game", ports("2000", "2001/UDP") + ", loadBalancerSourceRanges: [198.51.100.0/24]");

        assertThat(edge.host().config.binds()).contains(bind("0.0.0.0", 2000)).doesNotContain(bind("0.0.0.0", 2001));
        assertThat(edge.host().forwards)
                .isEqualTo(
                        "servers 10.0.0.1,10.0.0.2 none\nservice spread tcp:30080 198.51.100.0/24\nudp 2001 30001 0.0.0.0\n");
        assertThat(edge.says("games/game")).isEqualTo("Live: Gateway edge serves TCP port 2000, UDP port 2001.");
        assertThat(edge.status("games/game").addresses()).containsExactly("203.0.113.1");
    }

    @Test
    void theOlderOfTwoGetsAPortAndTheOtherGetsItWhenThatGoes() {
        edge.stage("one/z", "", ports("2000"));
        edge.stage("two/a", "", ports("2000"));
        edge.service("one/b", ports("2000"));

        assertThat(edge.host().open()).containsExactly("one/z 2000/TCP");
        assertThat(edge.says("one/b")).startsWith("PortTaken").contains("one/z");
        assertThat(edge.says("two/a")).startsWith("PortTaken").doesNotContain("one/z");

        edge.delete("one/z");

        assertThat(edge.host().open()).containsExactly("two/a 2000/TCP");
    }

    @Test
    void tcpAndUdpAreTwoPorts() {
        edge.service("one/a", ports("2000"));
        edge.service("two/b", ports("2000/UDP", "443/UDP"));

        assertThat(edge.host().open()).containsExactlyInAnyOrder("one/a 2000/TCP", "two/b 2000/UDP", "two/b 443/UDP");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            30001     | PortNotAllowed | services.ports
            2200      | PortNotAllowed | SSH port
            8006      | PortNotAllowed | Proxmox
            5405/UDP  | PortNotAllowed | Proxmox
            443       | PortTaken      | own listeners
            9000      | PortTaken      | extraConfig
            2001/SCTP | Unsupported    | SCTP
            3000      | PortInUse      | Another program
            3000/UDP  | PortInUse      | Another program
            20000/UDP | PortNotAllowed | --udp-ports
            """)
    void oneThatCannotHaveEveryPortGetsNone(String port, String reason, String cause) {
        edge.host().otherTcp.add(bind("::", 3000));
        edge.host().otherUdp.add(bind("0.0.0.0", 3000));
        edge.host().kernelPorts = PortRanges.parse("1-9999");
        edge.gateway("extraConfig: \"listen own\\n  bind :9000\"");

        edge.service("games/game", ports("2000", port));

        assertThat(edge.says("games/game")).startsWith(reason).contains(cause);
        assertThat(edge.status("games/game").addresses()).isEmpty();
        assertThat(edge.host().open()).isEmpty();
    }

    @Test
    void udpWaitsForForwardingToBeTurnedOn() {
        edge.host().routesV4 = false;
        edge.service("games/game", ports("2000/UDP"));
        assertThat(edge.says("games/game")).startsWith("UdpUnavailable").contains("net.ipv4.ip_forward");

        edge.host().routesV4 = true;
        edge.settle();

        assertThat(edge.says("games/game")).startsWith("Live");
    }

    @Test
    void aServiceWithTooManyPortsTakesNoRoomFromTheNext() {
        edge.stage(
                "one/big",
                "",
                ports(IntStream.range(10_000, 12_100).mapToObj(String::valueOf).toArray(String[]::new)));
        edge.service("two/small", ports("2000"));

        assertThat(edge.says("one/big")).startsWith("TooManyPorts");
        assertThat(edge.host().open()).containsExactly("two/small 2000/TCP");
    }

    @Test
    void aTemplateThatIgnoresServicesRefusesThemAndStillGoesOut() {
        edge.template("frontend web\n  bind :8080\n");
        edge.service("games/game", ports("2000"));

        assertThat(edge.says("games/game")).startsWith("TemplateInvalid").contains("edge.services");
        assertThat(edge.host().config.binds()).containsExactly(bind("0.0.0.0", 8080));
    }

    @Test
    void aHostsAddressAppearsOnlyOnceItHasThePort() {
        edge.gateway("hosts: [%s, %s]".formatted(HOST_A, HOST_B));
        edge.host("b").reachable = false;
        edge.service("games/game", ports("2000"));

        assertThat(edge.says("games/game")).startsWith("Pending");
        assertThat(edge.status("games/game").addresses()).containsExactly("203.0.113.1");

        edge.host("b").reachable = true;
        edge.settle();

        assertThat(edge.says("games/game")).startsWith("Live");
        assertThat(edge.status("games/game").addresses()).containsExactly("203.0.113.1", "203.0.113.2");
    }

    @Test
    void aStatusStandsUntilANewOperatorHasSeenTheHost() {
        edge.service("games/game", ports("2000"));
        Object before = edge.status("games/game");

        edge.host().reachable = false;
        edge.restart();

        assertThat(edge.status("games/game")).isEqualTo(before);
    }
}
