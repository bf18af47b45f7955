package dev.edgegateway.allocation;

import static dev.edgegateway.allocation.ScenarioHost.bind;
import static dev.edgegateway.allocation.ServiceScenario.ports;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.HelperReport;
import dev.edgegateway.model.HelperReport.Blocked;
import dev.edgegateway.model.HelperReport.Taken;
import dev.edgegateway.model.HelperReport.Version;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.KernelForward;
import dev.edgegateway.model.PortRanges;
import dev.edgegateway.model.ServicePort;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which of HAProxy and the kernel carries a Service's TCP, and what its status says of the kernel. */
class CarriersTest {
    private static final String MAIL = "mail/smtp";
    private static final String LOCAL = ", externalTrafficPolicy: Local, healthCheckNodePort: 32000";
    private static final String SMTP = ports("25") + LOCAL;
    private static final String FORWARDING = "edgegateway.dev/forwarding: ";
    private static final String NOT_KEPT = "sees the edge's own address";
    private static final IpAddress FIRST = new IpAddress("10.0.0.1");
    private static final IpAddress SECOND = new IpAddress("10.0.0.2");

    private final ServiceScenario edge = new ServiceScenario();
    private final List<Taken> taken = new ArrayList<>();
    private final List<Blocked> blocked = new ArrayList<>();
    private final Map<IpAddress, Boolean> keepsSource = new HashMap<>();
    private Version version = Version.CURRENT;
    private String tcpPorts = "22-2999";
    private int tracked;

    @BeforeEach
    void report() {
        edge.host().helper = new HelperReport(
                version,
                PortRanges.parse(tcpPorts),
                PortRanges.parse("22"),
                tracked,
                List.copyOf(taken),
                Map.copyOf(keepsSource),
                Map.of("http:32000", Set.of(FIRST)),
                List.copyOf(blocked));
        edge.settle();
    }

    private String carrierOf(int port) {
        boolean proxied = edge.host().config.binds().contains(bind("0.0.0.0", port));
        boolean forwarded = KernelForward.parse(edge.host().forwards).stream()
                .anyMatch(forward -> forward.port().equals(KernelForward.port("tcp", "" + port)) && !forward.standby());
        return (proxied ? "Proxy" : "") + (forwarded ? "Kernel" : "");
    }

    @Test
    void theKernelCarriesALocalServiceAndTheConfigStaysAsItIs() {
        String config = edge.host().config.text();

        edge.service(MAIL, ports("25", "25/UDP") + LOCAL + ", sessionAffinity: ClientIP");

        assertThat(edge.host().forwards).isEqualTo("""
                servers 10.0.0.1,10.0.0.2 none
                service sticky http:32000 any
                tcp 25 30025 0.0.0.0
                udp 25 30025 0.0.0.0
                """);
        assertThat(edge.host().config.text()).isEqualTo(config);
        assertThat(edge.says(MAIL)).startsWith("Live").doesNotContain(NOT_KEPT);
    }

    @ParameterizedTest
    @CsvSource({
        "'', false, Proxy",
        "edgegateway.dev/forwarding: Kernel, false, Kernel",
        "edgegateway.dev/forwarding: Proxy, true, Proxy",
        "edgegateway.dev/proxy-protocol: V2, true, Proxy"
    })
    void theOwnerChoosesAndGetsNoWarning(String annotation, boolean local, String carrier) {
        edge.service(MAIL, annotation, ports("25") + (local ? LOCAL : ""));

        assertThat(carrierOf(25)).isEqualTo(carrier);
        assertThat(edge.says(MAIL)).startsWith("Live").doesNotContain(NOT_KEPT);
    }

    @ParameterizedTest
    @CsvSource({"22, for its own SSH", "3000, host-setup --tcp-ports"})
    void haproxyCarriesAPortThatTheHelperDoesNotTake(int port, String why) {
        edge.service(MAIL, ports("" + port) + LOCAL);

        assertThat(carrierOf(port)).isEqualTo("Proxy");
        assertThat(edge.host().forwards).isEmpty();
        assertThat(edge.says(MAIL)).startsWith("Live").contains(NOT_KEPT, why);
    }

    @Test
    void aServiceThatHaproxyHasStaysThereUntilItsOwnerAsks() {
        version = Version.OLD;
        report();
        edge.service(MAIL, ports("25", "25/UDP") + LOCAL);
        assertThat(edge.says(MAIL)).startsWith("Live").contains(NOT_KEPT, "To renew it");
        assertThat(edge.host().forwards).isEqualTo("25 30025 spread 10.0.0.1,10.0.0.2 any any\n");

        version = Version.CURRENT;
        report();
        edge.restart();
        assertThat(carrierOf(25)).isEqualTo("Proxy");
        assertThat(edge.says(MAIL)).contains(FORWARDING + "Kernel").doesNotContain("To renew it");

        edge.service(MAIL, FORWARDING + "kernel", SMTP);
        assertThat(carrierOf(25)).isEqualTo("Proxy");
        assertThat(edge.says(MAIL)).startsWith("ServiceInvalid").contains("neither Proxy nor Kernel");

        edge.service(MAIL, FORWARDING + "Kernel", SMTP);
        assertThat(carrierOf(25)).isEqualTo("Kernel");
        edge.service(MAIL, SMTP);
        assertThat(carrierOf(25)).isEqualTo("Kernel");
    }

    @Test
    void turningLocalOnAsksForTheKernelAndTurningItOffLeavesAStandby() {
        edge.service(MAIL, ports("25"));
        edge.service(MAIL, SMTP);
        assertThat(carrierOf(25)).isEqualTo("Kernel");

        edge.service(MAIL, ports("25") + ", loadBalancerSourceRanges: [198.51.100.0/24]");

        assertThat(carrierOf(25)).isEqualTo("Proxy");
        assertThat(edge.host().forwards).endsWith(" 198.51.100.0/24\ntcp 25 30025 0.0.0.0,:: standby\n");
    }

    @Test
    void haproxyStepsInWhileTheAddressCannotBeKept() {
        edge.service(MAIL, SMTP);
        keepsSource.putAll(Map.of(FIRST, false, SECOND, false));
        report();
        assertThat(carrierOf(25)).isEqualTo("Proxy");
        assertThat(edge.says(MAIL)).startsWith("Live").contains(NOT_KEPT, "router");

        keepsSource.put(SECOND, true);
        report();
        assertThat(carrierOf(25)).isEqualTo("Kernel");
        assertThat(edge.says(MAIL)).contains(NOT_KEPT);

        keepsSource.put(FIRST, true);
        report();
        assertThat(edge.says(MAIL)).doesNotContain(NOT_KEPT);

        tcpPorts = "2222";
        report();
        assertThat(carrierOf(25)).isEqualTo("Proxy");
        assertThat(edge.host().forwards).isEmpty();
    }

    @Test
    void theTcpOfAStickyServiceStaysWithItsUdpEvenThen() {
        keepsSource.putAll(Map.of(FIRST, false, SECOND, false));
        report();

        edge.service(MAIL, ports("25", "25/UDP") + LOCAL + ", sessionAffinity: ClientIP");

        assertThat(carrierOf(25)).isEqualTo("Kernel");
        assertThat(edge.says(MAIL)).startsWith("Live").contains(NOT_KEPT);
    }

    @Test
    void aForwardChainThatDropsLeavesUdpNotLiveAndMovesTcpToHaproxy() {
        edge.service(MAIL, SMTP);
        edge.service("games/game", ports("2000/UDP"));
        blocked.add(new Blocked(KernelForward.port("tcp", "25"), IpAddress.ANY_V4, true, "the rule"));
        blocked.add(new Blocked(KernelForward.port("udp", "2000"), IpAddress.ANY_V4, true, "the rule"));
        report();

        assertThat(carrierOf(25)).isEqualTo("Proxy");
        assertThat(edge.says(MAIL)).startsWith("Live").contains(NOT_KEPT, "`the rule`");
        assertThat(edge.says("games/game")).startsWith("ForwardBlocked").contains("`the rule`");
        assertThat(edge.status("games/game").addresses()).isEmpty();

        blocked.clear();
        report();
        assertThat(carrierOf(25)).isEqualTo("Kernel");
        assertThat(edge.says("games/game")).startsWith("Live");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", LOCAL})
    void aPortThatTheOwnerForwardsAtThePublicAddressIsInUse(String policy) {
        edge.host().addresses.add(new IpAddress("203.0.113.1"));
        taken.add(new Taken(ServicePort.Protocol.TCP, new IpAddress("203.0.113.1"), PortRanges.parse("25")));
        taken.add(new Taken(ServicePort.Protocol.TCP, new IpAddress("203.0.113.9"), PortRanges.parse("1-65535")));
        report();

        edge.service(MAIL, ports("25") + policy);
        edge.service("mail/submission", ports("587") + policy);

        assertThat(edge.says(MAIL)).startsWith("PortInUse").contains("DNAT");
        assertThat(carrierOf(25)).isEmpty();
        assertThat(edge.says("mail/submission")).startsWith("Live");
    }

    @Test
    void onlyACurrentHelperSharesAUdpPortBetweenAddresses() {
        version = Version.OLD;
        report();
        edge.host().addresses.add(new IpAddress("192.168.1.3"));
        edge.service("dns/one", "edgegateway.dev/address: 192.168.1.2", ports("53/UDP"));
        edge.service("dns/two", "edgegateway.dev/address: 192.168.1.3", ports("53/UDP"));
        assertThat(edge.says("dns/one")).startsWith("Live");
        assertThat(edge.says("dns/two")).startsWith("PortTaken").contains("To renew it");

        version = Version.CURRENT;
        report();

        assertThat(edge.says("dns/two")).startsWith("Live");
        assertThat(edge.host().forwards).contains("udp 53 30053 192.168.1.2\n", "udp 53 30053 192.168.1.3\n");
    }

    @Test
    void statusWarnsBeforeConnectionTrackingIsFull() {
        edge.service(MAIL, SMTP);
        assertThat(edge.says(MAIL)).doesNotContain("nf_conntrack_max");

        tracked = 80;
        report();

        assertThat(edge.says(MAIL)).startsWith("Live").contains("nf_conntrack_max");
    }
}
