package dev.edgegateway.allocation;

import static dev.edgegateway.allocation.ScenarioHost.bind;
import static dev.edgegateway.allocation.ServiceScenario.HOST_A;
import static dev.edgegateway.allocation.ServiceScenario.HOST_B;
import static dev.edgegateway.allocation.ServiceScenario.ports;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.Bind;
import dev.edgegateway.model.IpAddress;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** On which of a host's addresses a Service is served, and which of them its status lists. */
class AddressesTest {
    private static final String DNS = "net/dns";
    private static final String LAN = "192.168.1.2";
    private static final String PUBLIC = "203.0.113.1";
    private static final String AT = "edgegateway.dev/address: ";
    private static final String BOTH = ports("53", "53/UDP");

    private final ServiceScenario edge = new ServiceScenario();

    @BeforeEach
    void giveTheHostItsPublicAddress() {
        edge.host().addresses.add(new IpAddress(PUBLIC));
    }

    private List<Bind> bindsOn(int port) {
        return edge.host().config.binds().stream()
                .filter(bind -> bind.port().number() == port)
                .toList();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "edgegateway.dev/address",
                "lbipam.cilium.io/ips",
                "io.cilium/lb-ipam-ips",
                "metallb.io/loadBalancerIPs",
                "metallb.universe.tf/loadBalancerIPs",
                "kube-vip.io/loadbalancerIPs",
                ""
            })
    void aServiceIsServedAloneAtTheAddressThatItAsksFor(String annotation) {
        edge.service(
                DNS,
                annotation.isEmpty() ? "" : annotation + ": " + LAN,
                BOTH + (annotation.isEmpty() ? ", loadBalancerIP: " + LAN : ""));

        assertThat(bindsOn(53)).containsExactly(bind(LAN, 53));
        assertThat(edge.host().forwards).contains(" " + LAN + "\n");
        assertThat(edge.status(DNS).addresses()).containsExactly(LAN);
        assertThat(edge.status(DNS).isLive()).isTrue();
    }

    @Test
    void twoServicesShareAPortAtTwoAddressesAndCanSwapThem() {
        edge.service(DNS, AT + LAN, BOTH);
        edge.service("other/dns", AT + PUBLIC, BOTH);
        edge.service("late/dns", BOTH);

        assertThat(edge.host().open()).hasSize(4);
        assertThat(edge.says("late/dns")).startsWith("PortTaken");

        edge.stage(DNS, AT + PUBLIC, BOTH);
        edge.service("other/dns", AT + LAN, BOTH);

        assertThat(edge.status(DNS).addresses()).containsExactly(PUBLIC);
        assertThat(edge.status("other/dns").addresses()).containsExactly(LAN);
        assertThat(edge.status(DNS).isLive() && edge.status("other/dns").isLive())
                .isTrue();
    }

    @Test
    void aServiceThatCannotMoveStaysAndListsWhereItAnswers() {
        edge.service(DNS, AT + LAN, BOTH);
        edge.service("other/dns", AT + PUBLIC, BOTH);

        edge.service(DNS, AT + PUBLIC, BOTH);

        assertThat(edge.says(DNS)).startsWith("PortTaken").contains("still serves");
        assertThat(edge.status(DNS).addresses()).containsExactly(LAN);
    }

    @Test
    void aServiceThatAsksForAPrivateAddressStopsBeingPublicEvenIfTheHostLacksThat() {
        edge.service(DNS, BOTH);

        edge.service(DNS, "lbipam.cilium.io/ips: 192.168.1.50", BOTH);

        assertThat(edge.host().open()).isEmpty();
        assertThat(edge.says(DNS)).startsWith("Unsupported").contains("192.168.1.50");
    }

    @Test
    void anAddressThatTheHostLosesLeavesTheStatusAndComesBack() {
        edge.service(DNS, AT + LAN, BOTH);

        edge.host().addresses.remove(new IpAddress(LAN));
        edge.settle();
        assertThat(bindsOn(53)).isEmpty();
        assertThat(edge.status(DNS).addresses()).isEmpty();

        edge.host().addresses.add(new IpAddress(LAN));
        edge.settle();
        assertThat(edge.status(DNS).addresses()).containsExactly(LAN);
    }

    @Test
    void theAddressOfOneHostIsNoFaultOfTheOther() {
        edge.host("b").addresses.clear();
        edge.gateway("hosts: [%s, %s]".formatted(HOST_A, HOST_B));
        edge.service(DNS, BOTH);

        edge.service(DNS, "loadBalancerIP: 203.0.113.2, " + BOTH);

        assertThat(edge.host("a").open()).isEmpty();
        assertThat(edge.host("b").config.binds()).contains(bind("0.0.0.0", 53));
        assertThat(edge.status(DNS).addresses()).containsExactly("203.0.113.2");
        assertThat(edge.status(DNS).isLive()).isTrue();
    }

    @Test
    void aPortThatAProgramHasOnLoopbackIsServedOnTheOtherAddressesAlsoWhileThatRestarts() {
        edge.host().otherTcp.addAll(List.of(bind("127.0.0.1", 25), bind("::1", 25)));
        edge.service("mail/smtp", ports("25"));
        assertThat(bindsOn(25)).containsExactly(bind(LAN, 25), bind(PUBLIC, 25));

        edge.host().otherTcp.clear();
        edge.host().addresses.add(new IpAddress("2001:db8::1"));
        edge.restart();

        assertThat(bindsOn(25)).containsExactly(bind(LAN, 25), bind(PUBLIC, 25), bind("2001:db8::1", 25));
        assertThat(edge.status("mail/smtp").addresses()).containsExactly(PUBLIC);
    }

    @Test
    void port22IsServedOnceSshdHasLeftIt() {
        edge.host().otherTcp.add(bind("0.0.0.0", 22));
        edge.service("git/ssh", ports("22"));
        assertThat(edge.says("git/ssh")).startsWith("PortInUse");

        edge.host().otherTcp.clear();
        edge.settle();

        assertThat(edge.says("git/ssh")).startsWith("Live");
    }

    @Test
    void anIpv6AddressIsListedOnlyWhereEveryPortAnswersThere() {
        edge.gateway(
                "hosts: [{name: a, address: a.test, secretName: s, publicAddresses: [%s, '2001:db8::1', Edge.Example.com.]}]"
                        .formatted(PUBLIC));
        edge.service(DNS, BOTH);
        edge.service("git/ssh", ports("2222"));

        assertThat(edge.status(DNS).addresses()).containsExactly(PUBLIC, "edge.example.com");
        assertThat(edge.status("git/ssh").addresses()).containsExactly("2001:db8::1", PUBLIC, "edge.example.com");
    }

    @Test
    void withNoPublicAddressesTheHostsOwnPublicOnesAreListedAndFollowed() {
        List.of("100.64.0.7", "169.254.0.7", "fd00::7", "fe80::7", "2001:db8::7")
                .forEach(address -> edge.host().addresses.add(new IpAddress(address)));
        edge.gateway("hosts: [{name: a, address: a.test, secretName: s}]");
        edge.service(DNS, ports("53"));
        assertThat(edge.status(DNS).addresses()).containsExactly("2001:db8::7", PUBLIC);

        edge.host().reachable = false;
        edge.restart();
        assertThat(edge.status(DNS).addresses()).containsExactly("2001:db8::7", PUBLIC);

        edge.host().addresses.remove(new IpAddress(PUBLIC));
        edge.host().addresses.add(new IpAddress("203.0.113.9"));
        edge.host().reachable = true;
        edge.settle();
        assertThat(edge.status(DNS).addresses()).containsExactly("2001:db8::7", "203.0.113.9");
    }

    @Test
    void aPublicAddressThatMovesBetweenHostsIsListedAloneAndANameInPlaceOfAll() {
        edge.gateway("hosts: [{name: a, address: a.test, secretName: s, floatingAddresses: [203.0.113.50]}]");
        edge.service(DNS, ports("53"));
        assertThat(edge.status(DNS).addresses()).containsExactly("203.0.113.50");

        edge.gateway("hosts: [{name: a, address: a.test, secretName: s, publicAddresses: [home.example.com]}]");
        assertThat(edge.status(DNS).addresses()).containsExactly("home.example.com");
    }

    @Test
    void aBindAddressThatTheHostHasLostIsNotListed() {
        edge.gateway(
                "hosts: [{name: a, address: a.test, secretName: s, bindAddresses: [%1$s], publicAddresses: [%1$s]}]"
                        .formatted(PUBLIC));
        edge.service(DNS, ports("53"));
        assertThat(edge.status(DNS).addresses()).containsExactly(PUBLIC);

        edge.host().addresses.remove(new IpAddress(PUBLIC));
        edge.settle();
        assertThat(edge.status(DNS).addresses()).isEmpty();
    }

    @Test
    void aPublicAddressThatTheGatewayDoesNotBindIsNotListed() {
        edge.gateway(
                "hosts: [{name: a, address: a.test, secretName: s, bindAddresses: [%1$s], publicAddresses: [%1$s, %2$s]}]"
                        .formatted(PUBLIC, LAN));

        edge.service(DNS, BOTH);

        assertThat(edge.status(DNS).addresses()).containsExactly(PUBLIC);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "workers: {service: {namespace: ingress, name: traefik}}",
                "http: {targetPort: 30080}, https: {targetPort: 30043}"
            })
    void theIngressControllersServiceGetsTheAddressAndItsOtherPort(String way) {
        edge.stage("ingress/traefik", "", ports("80", "443", "2222"));
        edge.gateway(way + ", services: {ports: ['443', '2222']}");

        assertThat(edge.says("ingress/traefik")).startsWith("Live");
        assertThat(edge.status("ingress/traefik").addresses()).containsExactly(PUBLIC);
        assertThat(edge.host().config.text())
                .contains("service_ingress_traefik_2222")
                .doesNotContain("traefik_443");

        edge.service("ingress/traefik", ports("80", "443", "2222", "443/UDP"));

        assertThat(edge.says("ingress/traefik")).startsWith("PortNotAllowed").contains("HTTP/3");
        assertThat(edge.status("ingress/traefik").addresses()).containsExactly(PUBLIC);
        assertThat(edge.host().forwards).isEmpty();
    }

    @Test
    void theProxyHeaderGoesOnlyToThePortsThatAreNamed() {
        edge.service(
                "mail/smtp",
                "edgegateway.dev/proxy-protocol: V2, edgegateway.dev/proxy-protocol-ports: '25, imaps'",
                "ports: [{port: 25, nodePort: 30025}, {name: imaps, port: 993, nodePort: 30993}, {port: 587, nodePort: 30587}]");

        assertThat(edge.host().config.text().lines().filter(line -> line.contains("send-proxy-v2")))
                .allMatch(line -> line.contains(":30025 ") || line.contains(":30993 "))
                .hasSize(8);
        assertThat(edge.host().config.text()).contains("set-dst-port int(30587)");
    }

    @Test
    void aMistypedAddressLeavesAServiceAtTheOneThatItHad() {
        edge.gateway("hosts: [{name: a, address: a.test, secretName: s, publicAddresses: [%s, edge.example.com]}]"
                .formatted(PUBLIC));
        edge.service(DNS, AT + LAN, BOTH);

        edge.service(DNS, AT + "192.168.1", BOTH);

        assertThat(bindsOn(53)).containsExactly(bind(LAN, 53));
        assertThat(edge.status(DNS).addresses()).containsExactly(LAN);
    }
}
