package dev.edgegateway.host.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Router;
import dev.edgegateway.lab.TcpFlow;
import dev.edgegateway.lab.UdpFlow;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the kernel's helper says of its host, beside what traffic shows. */
class HelperFactsIT {
    private static final String NODE = Router.NODES.get(0);
    private static final String MAIL = "servers " + NODE + " none\nservice spread http:32000 any\ntcp 25 30025 any\n";

    /** The shape of what Docker and ufw set up. */
    private static final String IPTABLES = """
            -P FORWARD DROP
            -N DOCKER-USER
            -N before
            -A FORWARD -j DOCKER-USER
            -A DOCKER-USER -j RETURN
            -A FORWARD -o docker0 -m conntrack --ctstate RELATED,ESTABLISHED -j ACCEPT
            -A FORWARD -i docker0 ! -o docker0 -m comment --comment accept -j ACCEPT
            -A FORWARD -j before
            -A before -m conntrack --ctstate RELATED,ESTABLISHED -j ACCEPT
            -A before -p icmp --icmp-type 8 -j ACCEPT
            -A before -p tcp -m multiport --dports 80,443 -j ACCEPT
            """;

    @AutoClose
    private final Router router = Router.start(KernelProgram.HELPER);

    private String ask() {
        return TcpFlow.ask(router.client(1), router.address(), 25);
    }

    private List<String> facts(String kind) {
        return router.facts().stream()
                .filter(fact -> fact.startsWith(kind + " "))
                .toList();
    }

    private void nothingArrivesUntilTheRemedyIsRun(String cause, String command) {
        assertThat(ask()).isEmpty();
        assertThat(facts("blocked")).containsExactly("blocked tcp 25 0.0.0.0 " + cause + " " + command);
    }

    private void arrives() {
        assertThat(ask()).startsWith(NODE);
        assertThat(facts("blocked")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"iptables-legacy", "iptables-nft"})
    void aForwardChainThatDropsIsNamedWithTheRuleThatMendsIt(String iptables) {
        router.load(MAIL).output();
        router.run(IPTABLES.replaceAll("(?m)^-", iptables + " -"));
        String rule = " -I DOCKER-USER -m conntrack --ctstate DNAT -j ACCEPT";

        nothingArrivesUntilTheRemedyIsRun("firewall", iptables.replace("-nft", "") + rule);
        router.run(iptables + rule);
        arrives();

        router.run(iptables + " -D DOCKER-USER 1; " + iptables + " -A before -i eth0 -o lan -d 10.77.0.0/16 -j ACCEPT");
        arrives();
    }

    @Test
    void soIsOneOfNftablesThatDropsOnlyTheAnswers() {
        router.load(MAIL).output();
        router.run("""
                nft 'table inet own { chain inward { accept; }; chain through { type filter hook forward priority 0;
                iifname vmap { "eth0" : jump inward, "wg*" : accept }; ct state invalid drop; counter reject; }; }'""");
        String rule = "nft insert rule inet own through ct status dnat accept";

        nothingArrivesUntilTheRemedyIsRun("firewall", rule);
        router.run(rule);
        arrives();
    }

    @Test
    void forwardingCountsForEachInterface() {
        router.load(MAIL).output();
        router.run("cd /proc/sys/net/ipv4; echo 0 >ip_forward; echo 1 >conf/eth0/forwarding");

        nothingArrivesUntilTheRemedyIsRun("forwarding", "sysctl -w net.ipv4.conf.lan.forwarding=1");
        router.run("echo 1 >/proc/sys/net/ipv4/conf/lan/forwarding");
        arrives();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "iptables-legacy -t nat -A PREROUTING -i eth0 -d ADDRESS -p tcp --dport 25 -j DNAT --to VM:30025",
                "iptables-nft -t nat -N VMS; iptables-nft -t nat -A PREROUTING -d ADDRESS -m addrtype --dst-type LOCAL -j VMS;"
                        + " iptables-nft -t nat -A VMS ! -i lan -p tcp --dport 25 -j DNAT --to VM:30025",
                "nft 'table ip own { map vms { type inet_service : ipv4_addr . inet_service; elements = { 25 : VM . 30025 }; };"
                        + " chain in { type nat hook prerouting priority dstnat; ip daddr ADDRESS dnat ip to tcp dport map @vms;"
                        + " ip saddr 10.0.0.0/8 udp dport 53 redirect; }; }'"
            })
    void aPortThatTheOwnerForwardsStaysTheirs(String rules) {
        String vm = Router.NODES.get(2);
        router.run(rules.replace("ADDRESS", router.address())
                .replace("VM:", vm + ":")
                .replace("VM ", vm + " "));
        assertThat(facts("taken")).containsExactly("taken tcp " + router.address() + " 25");

        router.load(MAIL).output();

        assertThat(ask()).startsWith(vm);
        assertThat(TcpFlow.ask(router.client(1), router.secondAddress(), 25)).startsWith(NODE);
    }

    @Test
    void aNodeThatAnswersAnotherWayGetsTheHostsAddress() {
        router.runOnNodes("ip route delete default");

        router.load(MAIL).output();

        assertThat(router.facts()).contains("unrouted " + NODE);
        assertThat(ask()).isEqualTo(NODE + " 10.77.0.1");
    }

    @Test
    void aNewBridgeIsNoChangeButANewRuleIs() {
        assertThat(router.facts()).startsWith("intact", "version 2", "ssh-ports 22");
        router.load(MAIL + "udp 53 30053 any\n").output();
        router.run("ip link add vmbr7 up type bridge; ip address add 10.78.0.1/24 dev vmbr7");
        assertThat(UdpFlow.ask(router.client(1), router.address(), 53)).isNotEmpty();
        assertThat(router.facts()).contains("intact", "routed " + NODE);

        router.run("nft insert rule inet edgegateway prerouting drop");
        assertThat(router.facts()).startsWith("changed");
        router.load(MAIL + "udp 53 30053 any\n").output();
        arrives();
    }

    @Test
    void connectionTrackingGetsRoomUnlessTheAdministratorHasSetItsLimit() {
        router.write("conntrack-max", "2\n");
        router.write("etc/sysctl.conf", "net.netfilter.nf_conntrack_max = 2\n");
        router.load(MAIL).output();
        assertThat(router.read("conntrack-max")).isEqualTo("2\n");
        assertThat(facts("conntrack")).singleElement().asString().matches("conntrack \\d{3,}%");

        router.delete("etc/sysctl.conf");
        router.load(MAIL + "udp 53 30053 any\n").output();
        assertThat(router.read("conntrack-max")).isEqualTo("131072\n");
    }
}
