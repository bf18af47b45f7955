package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Connection;
import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.LoadBalancer;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.ProxyNodes;
import dev.edgegateway.lab.UdpFlow;
import dev.edgegateway.lab.Wait;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** Services that the kernel carries on a Debian host, as root and without. The host routes only for the Nodes of {@link MailSteps}. */
class UdpIT {
    static final int PORT = 19_132;
    static final String HELPER = "/usr/local/sbin/edgegateway-udp";

    @Nested
    class AsRootOnDebian12 extends Story {
        AsRootOnDebian12() {
            super(Debian.BOOKWORM);
        }

        @Override
        void prepare() {
            edge = gateway().start();
            createService();
            assertThat(game.awaitReason("UdpUnavailable")).contains("nft");
            admin.run("apt-get -qy --no-install-recommends install nftables");
        }

        @Test
        @Order(6)
        void servicesTakeChosenAddressesAndMakeWayForAProgramOnLoopback() {
            String second = "192.0.2.77";
            admin.run("apt-get -qy --no-install-recommends install iproute2");
            admin.run(
                    "ip address add %s dev lo; systemd-run perl -MIO::Socket::INET -e 'sleep for IO::Socket::INET->new(LocalAddr => q(127.0.0.1:25), Listen => 5)'"
                            .formatted(second));
            Wait.until(
                    "the host's own mail program",
                    () -> admin.run("cat /proc/net/tcp").contains("0100007F:0019"));
            edge.patch("services: {ports: ['25', '53', '%d', '20000']}".formatted(PORT));
            try (LoadBalancer mail = new LoadBalancer(edge, "mail", "spec: {ports: [{port: 25}]}");
                    LoadBalancer outer = new LoadBalancer(
                            edge,
                            "outer",
                            "spec: {loadBalancerIP: %s, ports: [{port: 53}]}".formatted(host.address()));
                    LoadBalancer inner = new LoadBalancer(edge, "inner", """
                            metadata: {annotations: {edgegateway.dev/address: %s}}
                            spec: {ports: [{name: t, port: 53}, {name: u, port: 53, protocol: UDP}]}""".formatted(second))) {
                List.of(mail, outer, inner).forEach(service -> service.awaitReason("Live"));

                assertThat(new Client(host.address(), 25, 0).http("any").backend())
                        .startsWith("mail@");
                assertThat(new Client(host.address(), 53, 0).http("any").backend())
                        .startsWith("outer@");
                assertThat(admin.run(
                                "perl -MIO::Socket::INET -e '$s = IO::Socket::INET->new(q(%s:53)); print $s qq(GET / HTTP/1.0\\r\\nHost: any\\r\\n\\r\\n); alarm 10; while (<$s>) { print; last if /^\\r/ }'"
                                        .formatted(second)))
                        .contains("inner@");
                assertThat(admin.run(askFromInside(second, 53))).contains("worker");
                assertThat(UdpFlow.ask(host.nodeAddress(9), host.address(), 53)).isEmpty();
                assertThat(inner.addresses().findValuesAsText("ip")).containsExactly(second);
            }
        }

        @Test
        @Order(10)
        void aConversionInheritsNoPortAndRestoreTakesTheTableAway() {
            admin.storeSetupScript(host.clientKey());
            assertThat(host.exec("sh /root/setup.sh").stderr()).contains("--udp-ports");
            assertThat(ask()).isNotEmpty();

            deleteWithRestore("Restored");
            assertThat(admin.run("nft list tables")).doesNotContain("edgegateway");
            assertThat(admin.has(HELPER)).isFalse();
            assertThat(ask()).isEmpty();
        }
    }

    @Nested
    class WithoutRootOnDebian13 extends Story {
        WithoutRootOnDebian13() {
            super(Debian.TRIXIE);
        }

        @Override
        void prepare() {
            setUp();
            host.logInAs("edgegateway");
            edge = gateway().start();
            createService();
            assertThat(game.awaitReason("UdpUnavailable")).contains("--udp-ports");
            setUp("--udp-ports", PORT + ",20000-20100," + MailSteps.PORT, "--tcp-ports", "22," + MailSteps.PORT);
            setUp();
        }

        @Override
        void renewTheHelper() {
            assertThat(game.resource().awaitEvent("HelperOutdated")).contains("To renew it");
            game.awaitReason("Live");
            assertThat(ask()).isNotEmpty();
            setUp();
        }

        @Test
        @Order(9)
        void namesDoNotWaitForAHelperThatIsHeldUp() {
            new HelperSteps(edge, host, admin, game).namesDoNotWaitForIt();
        }

        private void setUp(Object... options) {
            String script = Operator.command("host-setup", "--public-key", "-")
                    .arguments(options)
                    .input(host.clientKey().publicKey())
                    .output();
            admin.ssh("root", host.clientKey(), host.knownHosts(), "sh", script).output();
        }

        @Test
        @Order(10)
        void theHelperTakesOnlyRootsPortsAndPlainAddresses() {
            new HelperSteps(edge, host, admin, game).itTakesOnlyRootsPortsAndPlainAddresses();
        }

        @Test
        @Order(11)
        void undoTakesTheHelperAndTheTableAway() {
            admin.ssh(
                            "root",
                            host.clientKey(),
                            host.knownHosts(),
                            "sh",
                            Operator.command("host-setup", "--undo").output())
                    .output();
            assertThat(
                            admin.run(
                                    "nft list tables; find /etc /usr/local /var/lib -name 'edgegateway-udp*' -o -path '/etc/sudoers.d/edge*'"))
                    .doesNotContain("edgegateway");
        }
    }

    abstract static class Story extends DebianStory {
        LoadBalancer game;
        /** The address of the worker that is not stopped. */
        String survivor;

        Story(Debian release) {
            super(release);
        }

        /** Makes the edge and the Service, and gives the host all that UDP needs but forwarding. */
        abstract void prepare();

        Edge.Builder gateway() {
            return Edge.builder().host(host).spec("services: {ports: ['53', '%d', '20000']}".formatted(PORT));
        }

        void createService() {
            game = new LoadBalancer(
                    edge,
                    "game",
                    "spec: {ports: [{name: t, port: %1$d}, {name: u, port: %1$d, protocol: UDP}]}".formatted(PORT));
        }

        @AfterAll
        void stopTheService() {
            if (game != null) {
                game.close();
            }
        }

        private String player() {
            return host.nodeAddress(9);
        }

        String ask() {
            return UdpFlow.ask(player(), host.address(), PORT);
        }

        private void awaitAnswer() {
            Wait.until(
                    "an answer over UDP",
                    () -> !ask().isEmpty(),
                    () -> host.exec("nft list ruleset").stdout()
                            + game.resource().describe());
        }

        @Test
        @Order(1)
        void theServiceSaysWhatTheHostLacksAndIsServedOnceItHasThat() {
            admin.run("echo 0 >/proc/sys/net/ipv4/ip_forward");
            prepare();
            game.resource()
                    .await(
                            "ask for forwarding",
                            now -> now.at("/status/conditions/0/message")
                                    .asText()
                                    .contains("net.ipv4.ip_forward"));
            assertThat(admin.run("cat /proc/sys/net/ipv4/ip_forward")).isEqualTo("0");

            admin.run(
                    "nft add table ip theirs; echo 1 >/proc/sys/net/ipv4/ip_forward; echo net.ipv4.ip_forward=1 >/etc/sysctl.d/forward.conf");
            game.awaitReason("Live");
            assertThat(ask()).endsWith(" " + host.address());
            assertThat(Stream.generate(this::ask).limit(40).distinct()).hasSize(2);
            assertThat(admin.run("nft list tables")).contains("theirs");
            assertThat(admin.run("nft list set inet edgegateway routed_ip")).doesNotContain("elements");
            assertThat(admin.run(askFromInside(host.address(), PORT))).contains("worker");
            admit("shop");
        }

        @Test
        @Order(2)
        void aDeniedClientLosesItsFlowAndItsConnectionsAlsoInAnOldWorker() throws IOException {
            Client tcp = new Client(host.address(), PORT, 0);
            try (Connection web = edge.client().from(player()).connectTls(SHOP).upgrade(SHOP);
                    Connection playing = tcp.from(player()).connect().upgrade("any");
                    Connection bystander =
                            tcp.from(host.nodeAddress(10)).connect().upgrade("any");
                    UdpFlow flow = new UdpFlow(player(), host.address(), PORT)) {
                assertThat(flow.ask()).isNotEmpty();
                long worker = host.workerPid();
                assertThat(web.echoes() && playing.echoes()).isTrue();

                edge.patch("deniedSources: [%s]".formatted(player()));
                edge.awaitReady();
                assertThat(List.of(web.echoes(), playing.echoes(), bystander.echoes()))
                        .containsExactly(false, false, true);
                assertThat(flow.ask()).isEmpty();
                assertThat(tcp.from(player()).http("any").served()).isFalse();
                assertThat(UdpFlow.ask(host.nodeAddress(10), host.address(), PORT))
                        .isNotEmpty();
                assertThat(host.workerPid()).isEqualTo(worker);

                edge.patch("deniedSources: []");
                edge.awaitReady();
                assertThat(flow.ask()).isNotEmpty();
            }
        }

        @Test
        @Order(3)
        void anOpenFlowLeavesADeadWorkerWithNoReload() {
            try (UdpFlow flow = new UdpFlow(player(), host.address(), PORT)) {
                String first = flow.ask();
                Backend dead = edge.nodes().workers().stream()
                        .filter(node -> first.startsWith(node.name() + " "))
                        .findFirst()
                        .orElseThrow();
                long worker = host.workerPid();
                survivor = edge.nodes().workers().stream()
                        .filter(node -> node != dead)
                        .findFirst()
                        .orElseThrow()
                        .address();
                dead.stop();
                game.stopOn(dead);
                Wait.until("the flow to move", () -> !flow.ask().isEmpty());
                assertThat(Stream.generate(this::ask).limit(20))
                        .allMatch(answer -> answer.contains("worker") && !answer.equals(first));
                assertThat(host.workerPid()).isEqualTo(worker);
            }
        }

        @Test
        @Order(4)
        void aFlushedTableIsRepairedAndARollbackClosesANewerPort() {
            admin.run("nft flush ruleset");
            awaitRepair("nftables");
            awaitAnswer();

            try (LoadBalancer newer = new LoadBalancer(
                    edge, "newer", "spec: {ports: [{name: t, port: 20000}, {name: u, port: 20000, protocol: UDP}]}")) {
                newer.awaitReason("Live");
                assertThat(UdpFlow.ask(player(), host.address(), 20_000)).isNotEmpty();
                admin.run("edgegateway-host rollback");
                assertThat(UdpFlow.ask(player(), host.address(), 20_000)).isEmpty();
                assertThat(ask()).isNotEmpty();
                newer.awaitReason("Pending");
                admin.run("edgegateway-host resume");
                newer.awaitReason("Live");
            }
        }

        @Test
        @Order(5)
        void theForwardsComeBackAtBootWithNoOperator() {
            edge.patch("suspend: true");
            edge.awaitReason("Suspended");
            host.shutDown();
            host.powerOn();
            awaitAnswer();
            edge.patch("suspend: false");
            edge.awaitReady();
        }

        @Test
        @Order(7)
        void theLastReleasesHelperServesUntilItIsRenewedAndNoFlowIsLost() {
            new HelperSteps(edge, host, admin, game)
                    .theLastReleasesServesUntilItIsRenewed(survivor, this::renewTheHelper);
        }

        /** As root the operator does this by itself. */
        void renewTheHelper() {}

        @Test
        @Order(8)
        void theKernelCarriesALocalServiceToNodesThatItRoutesFor() throws Exception {
            edge.patch("services: {ports: ['53', '%d', '20000', '%d']}".formatted(PORT, MailSteps.PORT));
            try (ProxyNodes nodes = new ProxyNodes(edge, host)) {
                MailSteps mail = new MailSteps(edge, host, nodes);
                mail.aClientReachesOnePodUnderItsOwnAddressWithNoReload();
                mail.aChangeOfCarrierCutsNoConnection();
                mail.afterARebootTheHostFollowsThePodsWithNoOperator();
                if (release == Debian.TRIXIE) {
                    mail.statusNamesAForwardChainThatDropsAndAPortThatTheOwnerForwards();
                }
                mail.leave();
            }
            awaitAnswer();
        }
    }

    /** A shell command that prints the answer to one datagram. */
    static String askFromInside(String address, int port) {
        return "perl -MIO::Socket::INET -e 'alarm 10; $s = IO::Socket::INET->new(Proto => q(udp), PeerAddr => q(%s:%d)); $s->send(1); $s->recv($a, 99); print $a'"
                .formatted(address, port);
    }
}
