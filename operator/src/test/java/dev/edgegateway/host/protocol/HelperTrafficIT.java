package dev.edgegateway.host.protocol;

import static dev.edgegateway.lab.Router.NODES;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Daemon;
import dev.edgegateway.lab.Router;
import dev.edgegateway.lab.TcpFlow;
import dev.edgegateway.lab.UdpFlow;
import dev.edgegateway.lab.Wait;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What the kernel's helper does to traffic, with no operator. */
class HelperTrafficIT {
    private static final String ALL = "servers " + String.join(",", NODES) + " none\n";
    private static final String PORTS = "tcp 25 30025 any\nudp 53 30053 any\n";
    private static final String FIRST = NODES.get(0);
    private static final String SECOND = NODES.get(1);

    @AutoClose
    private final Router router = Router.start(KernelProgram.HELPER);

    private final String client = router.client(1);

    private void load(String forwards) {
        router.load(forwards).output();
    }

    private static String service(String mode, String sources) {
        return "service " + mode + " http:32000 " + sources + "\n";
    }

    private void runPodsOn(List<String> nodes) {
        nodes.forEach(node -> router.write("pod-" + node, ""));
    }

    private void awaitPassing(String... nodes) {
        String line = ("passing http:32000 " + String.join(" ", nodes)).strip();
        Wait.until(
                line, () -> router.facts().contains(line), () -> router.facts().toString());
    }

    private static String nodeOf(String answer) {
        return answer.split(" ")[0];
    }

    private String tcp(String source) {
        return TcpFlow.ask(source, router.address(), 25);
    }

    private String udp(String source) {
        return UdpFlow.ask(source, router.address(), 53);
    }

    @Test
    void theLastReleasesInputIsServedAndItsFlowsOutliveTheNewFormat() {
        load("53 30053 spread %s any %s/32\ndeny %s/32\n".formatted(FIRST, client, router.client(2)));
        assertThat(udp(router.client(3))).isEmpty();
        try (UdpFlow flow = new UdpFlow(client, router.address(), 53)) {
            assertThat(flow.ask()).isEqualTo(FIRST + " " + client);
            load("53 30053 spread " + SECOND + " any any\n");
            assertThat(flow.ask()).startsWith(SECOND);

            runPodsOn(NODES);
            load(ALL + service("spread", "any") + PORTS);
            assertThat(flow.ask()).startsWith(SECOND);
            load("");
            assertThat(flow.ask()).isEmpty();
        }
        assertThat(router.run("nft list ruleset")).isEmpty();
        Wait.until(
                "the watcher to end",
                () -> router.shell("flock -n /run/edgegateway-udp/watcher true")
                        .run()
                        .succeeded());
    }

    @Test
    void aStickyClientReachesOneNodeOverTcpAndUdpWithItsOwnAddressAlsoAfterABoot() {
        runPodsOn(NODES);
        load(ALL + service("sticky", "any") + PORTS);
        List<String> clients =
                IntStream.rangeClosed(1, 12).mapToObj(router::client).toList();
        List<String> answers = clients.stream().map(this::tcp).toList();

        assertThat(answers.stream().map(answer -> answer.split(" ")[1])).isEqualTo(clients);
        assertThat(clients.stream().map(this::udp)).isEqualTo(answers);
        assertThat(answers.stream().map(HelperTrafficIT::nodeOf).distinct()).hasSizeGreaterThan(1);

        router.powerOff();
        router.run("edgegateway-udp boot");
        assertThat(clients.stream().map(this::tcp)).isEqualTo(answers);

        router.delete("pod-" + FIRST);
        awaitPassing(SECOND, NODES.get(2));
        assertThat(clients.stream().map(this::tcp))
                .noneMatch(answer -> answer.isEmpty() || answer.startsWith(FIRST))
                .containsAll(answers.stream()
                        .filter(answer -> !answer.startsWith(FIRST))
                        .toList());
    }

    @Test
    void twoServicesShareAPortOnTwoAddresses() {
        load("servers " + FIRST + " none\n" + service("spread", "any") + PORTS + "servers " + SECOND + " none\n"
                + service("spread", client + "/32")
                + PORTS.replace("any", router.secondAddress()) + "tcp 2222 30025 " + router.secondAddress() + "\n");

        assertThat(List.of(tcp(client), udp(client))).allMatch(answer -> answer.startsWith(FIRST));
        assertThat(TcpFlow.ask(client, router.secondAddress(), 25)).startsWith(SECOND);
        assertThat(UdpFlow.ask(client, router.secondAddress(), 53)).startsWith(SECOND);
        assertThat(UdpFlow.ask(router.client(2), router.secondAddress(), 53)).isEmpty();
        assertThat(TcpFlow.ask(client, router.address(), 2222)).isEmpty();
    }

    @Test
    void aChangeOfCarrierCutsNoConnectionInEitherDirection() {
        String proxy =
                "exec perl -MIO::Socket::INET -e '$| = 1; $l = IO::Socket::INET->new(LocalPort => 25, Listen => 9); print qq(up\\n);"
                        + " while ($c = $l->accept) { next if fork; print $c qq(proxy\\n) while <$c>; exit }'";
        try (Daemon listener = Daemon.start("proxy-" + router.address(), router.shell(proxy));
                TcpFlow proxied = new TcpFlow(client, router.address(), 25);
                TcpFlow forwarded = new TcpFlow(client, router.address(), 25)) {
            listener.awaitLog("up");
            assertThat(proxied.ask()).isEqualTo("proxy");

            load(ALL + service("spread", "any") + "tcp 25 30025 any\n");
            assertThat(proxied.ask()).isEqualTo("proxy");
            assertThat(forwarded.ask()).endsWith(client);

            load(ALL + service("spread", "any") + "tcp 25 30025 any standby\n");
            assertThat(tcp(client)).isEqualTo("proxy");
            assertThat(forwarded.ask()).endsWith(client);

            load(ALL + service("spread", "none") + "tcp 25 30025 any standby\n");
            assertThat(forwarded.ask()).isEmpty();
        }
    }

    @Test
    void aDeadNodeGetsNoNewFlowAndItsOpenOneMoves() {
        runPodsOn(NODES);
        load(ALL + service("spread", "any") + PORTS);
        try (UdpFlow flow = new UdpFlow(client, router.address(), 53)) {
            String dead = nodeOf(flow.ask());
            router.runOnNodes("nft 'table ip dead { chain in { type filter hook input priority 0; ip daddr " + dead
                    + " drop; }; }'");

            Wait.until("the flow to move", () -> !flow.ask().isEmpty());

            assertThat(Stream.generate(() -> List.of(tcp(client), udp(client)))
                            .limit(12)
                            .flatMap(List::stream))
                    .noneMatch(answer -> answer.isEmpty() || answer.startsWith(dead));
            assertThat(router.facts()).startsWith("intact");
        }
    }

    @Test
    void openFlowsStayWhileTheirNodeAnswersAndTheReserveServesUntilAnotherCan() {
        runPodsOn(List.of(FIRST));
        load("servers %s %s\n".formatted(SECOND, FIRST) + service("spread", "any") + PORTS);
        try (UdpFlow game = new UdpFlow(client, router.address(), 53);
                TcpFlow session = new TcpFlow(client, router.address(), 25)) {
            assertThat(List.of(game.ask(), session.ask())).allMatch(answer -> answer.startsWith(FIRST));

            runPodsOn(List.of(SECOND));
            router.delete("pod-" + FIRST);
            awaitPassing(SECOND);
            assertThat(List.of(tcp(client), udp(client))).allMatch(answer -> answer.startsWith(SECOND));
            load("servers %s none\n".formatted(SECOND) + service("spread", "any") + PORTS);
            int checks = router.read("checks").length();
            Wait.until("two more checks", () -> {
                assertThat(List.of(game.ask(), session.ask())).allMatch(answer -> answer.startsWith(FIRST));
                return router.read("checks").length() >= checks + 2;
            });

            router.write("mute-" + FIRST, "");
            Wait.until("the flow to move", () -> game.ask().startsWith(SECOND));
            assertThat(session.ask()).startsWith(FIRST);
        }
    }

    @Test
    void aNarrowingOrADenialEndsThousandsOfFlowsInBothFamiliesAndNoOthers() {
        String servers = "servers " + FIRST + "," + Router.NODE_V6 + " none\n";
        String stranger = router.client(2);
        load(servers + service("spread", "any") + PORTS);
        Wait.until(
                "IPv6 to work",
                () -> !UdpFlow.ask(router.clientV6(), router.addressV6(), 53).isEmpty());
        IntStream.range(0, 3000).forEach(count -> udp(stranger));
        String ranges = IntStream.range(0, 8000)
                .mapToObj(index -> "100.%d.%d.0/25".formatted(64 + index / 256, index % 256))
                .collect(joining(","));
        try (TcpFlow staying = new TcpFlow(client, router.address(), 25);
                TcpFlow leaving = new TcpFlow(stranger, router.address(), 25);
                TcpFlow tcpV6 = new TcpFlow(router.clientV6(), router.addressV6(), 25);
                UdpFlow udpV6 = new UdpFlow(router.clientV6(), router.addressV6(), 53)) {
            assertThat(List.of(staying.ask(), leaving.ask(), tcpV6.ask(), udpV6.ask()))
                    .doesNotContain("");
            assertThat(flowsOf(stranger)).isGreaterThan(2500);

            String narrowed = servers + service("spread", ranges + "," + client + "/32,fd78::/16") + PORTS;
            load(narrowed);
            assertThat(flowsOf(stranger)).isZero();
            assertThat(List.of(leaving.ask(), udp(stranger))).containsOnly("");
            assertThat(List.of(staying.ask(), tcpV6.ask(), udpV6.ask())).doesNotContain("");

            load(narrowed + "deny " + router.clientV6() + "/128\n");
            assertThat(List.of(tcpV6.ask(), udpV6.ask())).containsOnly("");
            assertThat(staying.ask()).isNotEmpty();
        }
    }

    private long flowsOf(String source) {
        return router.run("cat /proc/net/nf_conntrack")
                .lines()
                .filter(line -> line.contains("src=" + source + " "))
                .count();
    }

    private static String nodes(int count) {
        return IntStream.range(0, count)
                .mapToObj(index -> "10.77.%d.%d".formatted(8 + index / 200, 1 + index % 200))
                .collect(joining(","));
    }

    @Test
    void twelveHundredNodesFitInAThousandFiles() {
        runPodsOn(List.of(FIRST));
        load("servers " + nodes(1200) + "," + FIRST + " none\n" + service("spread", "any") + PORTS);

        awaitPassing(FIRST);

        assertThat(router.facts())
                .filteredOn(fact -> fact.startsWith("routed "))
                .hasSize(1201);
        assertThat(tcp(client)).isEqualTo(FIRST + " " + client);
    }

    @Test
    void nodesWithoutPodsAreCheckedSeldom() {
        runPodsOn(List.of(FIRST));
        long start = System.nanoTime();
        load("servers " + nodes(50) + "," + FIRST + " none\n"
                + IntStream.range(0, 20)
                        .mapToObj(index -> "service spread http:%d any\ntcp %d 30025 any\n"
                                .formatted(32_000 + index, 20_000 + index))
                        .collect(joining()));

        Wait.until("a first check of each", () -> router.read("checks").length() >= 1020);
        Wait.until("five seconds of rest", () -> System.nanoTime() - start > 5e9);

        // A check that the load gave up on is repeated, so the first round may count twice.
        double seconds = (System.nanoTime() - start) / 1e9;
        assertThat((double) router.read("checks").length()).isLessThan(2 * 1020 + 100 * seconds);
        assertThat(TcpFlow.ask(client, router.address(), 20_019)).startsWith(FIRST);
    }
}
