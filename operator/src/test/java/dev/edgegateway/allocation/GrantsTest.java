package dev.edgegateway.allocation;

import static dev.edgegateway.allocation.ScenarioHost.bind;
import static dev.edgegateway.allocation.ServiceScenario.HOST_A;
import static dev.edgegateway.allocation.ServiceScenario.HOST_B;
import static dev.edgegateway.allocation.ServiceScenario.ports;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.converge.WorkerHost;
import dev.edgegateway.model.EdgePlan;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.ServicePlan;
import dev.edgegateway.status.ServiceStatuses;
import dev.edgegateway.view.ServiceStatus;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A port that is served stays served. */
class GrantsTest {
    static final String GAME = "games/game";
    static final String BOTH = ports("2000", "2000/UDP");
    private static final String PROXY = "edgegateway.dev/proxy-protocol: ";
    static final String OFFICE = ", loadBalancerSourceRanges: [198.51.100.0/24]";

    private final ServiceScenario edge = new ServiceScenario();

    static void assertGameIsServed(ServiceScenario edge) {
        assertThat(edge.host().open()).contains(GAME + " 2000/TCP", GAME + " 2000/UDP");
        assertThat(edge.host().config.binds()).contains(bind("0.0.0.0", 2000));
        assertThat(edge.host().forwards)
                .startsWith("servers 10.0.0.1,10.0.0.2 none\nservice spread ")
                .contains("\nudp 2000 30000 0.0.0.0\n");
        assertThat(edge.status(GAME).addresses()).contains("203.0.113.1");
    }

    @ParameterizedTest
    @CsvSource({"30001, PortNotAllowed", "443, PortTaken", "2002/SCTP, Unsupported", "3000, PortInUse"})
    void aNewPortThatIsRefusedLeavesTheOthers(String port, String reason) {
        edge.host().otherTcp.add(bind("0.0.0.0", 3000));
        edge.service(GAME, BOTH);

        edge.service(GAME, ports("2000", "2000/UDP", "2001", port));

        assertGameIsServed(edge);
        assertThat(edge.host().open()).contains(GAME + " 2001/TCP").hasSize(3);
        assertThat(edge.says(GAME)).startsWith(reason).contains(port.split("/")[0]);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                PROXY + "v3",
                PROXY + "V2, edgegateway.dev/proxy-protocol-ports: '2oOO'",
                PROXY + "V2, edgegateway.dev/address: 203.0.113",
                PROXY + "V2, edgegateway.dev/address: 203.0.113.9"
            })
    void aMistypedAnnotationLeavesTheServiceAsItWasButForItsSources(String annotations) {
        edge.service(GAME, PROXY + "V1", BOTH);

        edge.stage(GAME, annotations, BOTH + OFFICE);
        edge.restart();

        assertGameIsServed(edge);
        assertThat(edge.status(GAME).isLive()).isFalse();
        assertThat(edge.host().withSources(edge.host().config.text())).contains(" send-proxy\n", "198.51.100.0");
        assertThat(edge.host().forwards).contains("198.51.100.0/24");
    }

    @Test
    void anOlderServiceDoesNotTakeALivePortEvenOnANewHostOrAfterARestart() {
        edge.service("other/old", "type: NodePort, " + BOTH);
        edge.service(GAME, BOTH);

        edge.stage("other/old", "", BOTH);
        edge.restart();
        edge.gateway("hosts: [%s, %s]".formatted(HOST_A, HOST_B));

        assertGameIsServed(edge);
        assertThat(edge.host("b").open()).isEqualTo(edge.host().open());
        assertThat(edge.says("other/old")).startsWith("PortTaken");
    }

    @Test
    void aRefusedServiceHoldsNoFreePort() {
        edge.host().otherTcp.add(bind("0.0.0.0", 3000));
        edge.service("other/old", ports("2000", "3000"));

        edge.service(GAME, BOTH);

        assertGameIsServed(edge);
    }

    @Test
    void aGrantOutlastsAProgramThatHasThePortForAWhile() {
        edge.service("other/old", ports("2001"));
        edge.service(GAME, BOTH);
        edge.host().otherTcp.add(bind("203.0.113.1", 2000));
        edge.service("other/old", ports("2001", "2000"));
        assertThat(edge.host().open()).containsExactlyInAnyOrder(GAME + " 2000/UDP", "other/old 2001/TCP");
        assertThat(edge.says(GAME)).startsWith("PortInUse");

        edge.host().otherTcp.clear();
        edge.restart();

        assertGameIsServed(edge);
    }

    @Test
    void nearTheLimitNeitherNodesNorSourceRangesCloseAPort() {
        for (int service = 0; service < 21; service++) {
            edge.stage("many/s" + service, "", hundredPorts(service));
        }
        edge.settle();
        Object open = edge.host().open();
        long lines = edge.host().config.text().lines().count();
        assertThat(edge.says("many/s20")).startsWith("TooManyPorts");

        edge.gateway(IntStream.range(1, 11)
                .mapToObj("{name: w%1$d, address: 10.0.0.%1$d}"::formatted)
                .collect(joining(", ", "workers: {servers: [", "]}")));

        assertThat(edge.host().open()).isEqualTo(open);
        assertThat(edge.host().config.text().lines().count()).isBetween(lines + 1, lines + 100);

        edge.service(
                "many/s0",
                hundredPorts(0)
                        + IntStream.range(0, 50)
                                .mapToObj("10.%d.0.0/24"::formatted)
                                .collect(joining(", ", ", loadBalancerSourceRanges: [", "]")));

        assertThat(edge.host().open()).isEqualTo(open);
    }

    private static String hundredPorts(int service) {
        return ports(IntStream.range(0, 100)
                .mapToObj(port -> "" + (10_000 + 100 * service + port))
                .toArray(String[]::new));
    }

    @ParameterizedTest
    @ValueSource(strings = {"'2001:db8::3'", "127.0.1.1"})
    void aNodeThatCannotServeIsLeftOut(String address) {
        edge.service(GAME, BOTH + ", ipFamilies: [IPv4]");

        edge.gateway("workers: {servers: [{name: w1, address: 10.0.0.1}, {name: w2, address: 10.0.0.2},"
                + " {name: odd, address: %s}]}".formatted(address));

        assertGameIsServed(edge);
        assertThat(edge.says(GAME)).startsWith("Live");
        assertThat(edge.host().config.text().replaceFirst("(?s).*?\n\\w+ service", ""))
                .doesNotContain("server odd");
    }

    @Test
    void aSecondHostThatCannotHaveThePortCostsTheFirstNothing() {
        edge.service(GAME, BOTH);
        edge.host("b").otherTcp.add(bind("0.0.0.0", 2000));

        edge.gateway("hosts: [%s, %s]".formatted(HOST_A, HOST_B));

        assertGameIsServed(edge);
        assertThat(edge.status(GAME).addresses()).containsExactly("203.0.113.1");
        assertThat(edge.says(GAME)).startsWith("PortInUse");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "services: {ports: ['9-1']}",
                "extraConfig: 'no section', hosts: [{name: a, address: a.test, secretName: s, publicAddresses: [203.0.113.1], bindAddresses: [192.0.2.99]}]",
                "template: {configMapName: missing}"
            })
    void whileTheGatewayIsRefusedTrafficGoesOnAndDeletionsAndNarrowingsTakeEffect(String mistake) {
        edge.service(GAME, BOTH);
        edge.service("games/gone", ports("2001", "2001/UDP"));
        edge.gateway(mistake);
        edge.restart();

        edge.delete("games/gone");
        edge.service(GAME, BOTH + OFFICE);

        assertGameIsServed(edge);
        assertThat(edge.host().config.binds()).doesNotContain(bind("0.0.0.0", 2001));
        assertThat(edge.host().withSources(edge.host().config.text()))
                .contains("198.51.100.0")
                .doesNotContain(":2001");
        assertThat(edge.host().forwards)
                .endsWith(" 198.51.100.0/24\nudp 2000 30000 0.0.0.0\n")
                .doesNotContain("2001 ");
    }

    @Test
    void aPublicAddressThatNoStatusCanHoldIsAMistakeInTheGateway() {
        edge.service(GAME, BOTH);

        edge.gateway(
                "hosts: [{name: a, address: a.test, secretName: s, publicAddresses: [my_edge.example.com, 203.0.113.1]}]");

        assertThat(edge.planning.plan().config().failure().map(Problem::reason)).contains(Reason.SPEC_INVALID);
        assertThat(edge.status(GAME).addresses()).containsExactly("203.0.113.1");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "services: {ports: ['3000']}",
                "services: {namespaceSelector: {matchLabels: {a: b}}}",
                "tcp: [{name: own, port: 2000, pool: Workers}]"
            })
    void aGrantEndsWhenTheGatewayStopsAllowingIt(String edit) {
        edge.service(GAME, ports("2000"));

        edge.gateway(edit);

        assertThat(edge.host().open()).isEmpty();
        assertThat(edge.status(GAME).addresses()).isEmpty();
    }

    @Test
    void whileReloadsAreRationedOnlyTheTcpOfServicesWaitsAndTheGatewayStaysReady() {
        WorkerHost host = new WorkerHost();
        ServiceScenario busy = new ServiceScenario(() -> host);
        busy.service(GAME, BOTH);
        host.patience = Duration.ZERO;
        for (int port = 2001; port < 2010; port++) {
            busy.service("games/s" + port, ports("" + port));
            assertThat(host.reason()).isNull();
        }
        int reloads = host.reloads();
        assertThat(busy.says("games/s2009")).startsWith("Pending");

        busy.service("games/udp", ports("3000/UDP"));
        busy.service(GAME, BOTH + OFFICE);

        assertThat(busy.says("games/udp")).startsWith("Live");
        assertThat(busy.host().forwards).contains("198.51.100.0/24");
        assertThat(busy.status(GAME).addresses()).containsExactly("203.0.113.1");
        assertThat(host.reloads()).isEqualTo(reloads);
        assertThat(host.reason()).isNull();
    }

    @Test
    void aServiceThatIsCutToAStubKeepsItsPortsAndOneWithSourceRangesLetsNobodyIn() {
        edge.service(GAME, BOTH);
        edge.service("games/office", ports("2001") + OFFICE);

        edge.outOfMemory = true;
        edge.service("games/late", ports("2002"));

        assertGameIsServed(edge);
        assertThat(edge.host().config.services())
                .map(ExposedService::allowedSources)
                .containsExactly(List.of(), ExposedService.NOBODY);
        assertThat(edge.says("games/late")).startsWith("TooManyPorts");
    }

    @Test
    void aPushTakesNoPortFromAServiceThatItsFilesLack() {
        edge.service(GAME, BOTH);
        ServiceScenario files = new ServiceScenario();
        files.service("other/rival", ports("2000"));
        files.service("other/new", ports("2001"));
        EdgePlan plan = files.planning.plan();

        edge.host()
                .converge(
                        files.state.goal(),
                        new EdgePlan(
                                plan.config(),
                                plan.names(),
                                plan.denials(),
                                new ServicePlan(
                                        plan.services().requests(),
                                        plan.services().reported(),
                                        false,
                                        true)),
                        files.planning.hosts().get("a").toOptional().orElseThrow());

        assertThat(edge.host().open()).containsExactly(GAME + " 2000/TCP", GAME + " 2000/UDP", "other/new 2001/TCP");
    }

    @Test
    void theAddressOfAGatewayThatCannotBePlannedStaysBesideThoseOfAnother() {
        edge.gateway("hosts: [%s, %s]".formatted(HOST_A, HOST_B));
        edge.service(GAME, BOTH);
        ServiceStatus both = edge.status(GAME);

        edge.gateway("hosts: [%s], services: {ports: ['3000']}".formatted(HOST_A));

        assertThat(ServiceStatuses.keepingOthers(edge.status(GAME), both, List.of(edge.state))
                        .addresses())
                .containsExactly("203.0.113.2");
    }
}
