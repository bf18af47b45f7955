package dev.edgegateway.cli.status;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgegateway.model.ServerState;
import dev.edgegateway.status.Heartbeat;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StatusScreenTest {
    private static final Instant NOW = Instant.parse("2026-03-02T12:00:00Z");
    private static final Overview.Operator AT_WORK = new Overview.Operator(true, "edgegateway", NOW.toString());

    @Test
    void aLargeClusterFitsOneScreenAndKeepsWhatIsWrong() {
        List<Overview.Server> servers = IntStream.range(0, 500)
                .mapToObj(i -> new Overview.Server(
                        "w" + i,
                        "10.0.0.1",
                        List.of("workers"),
                        i == 400 ? "down" : "up",
                        i == 400 ? "port 80: L4CON" : null,
                        1))
                .toList();
        Overview overview = overview(servers, 300);

        assertThat(StatusScreen.of(overview, false, NOW))
                .hasSizeLessThanOrEqualTo(28)
                .anyMatch(line -> line.matches(" +w400 .*down, port 80: L4CON"));
        assertThat(StatusScreen.of(overview, true, NOW)).hasSizeGreaterThan(800);
    }

    @Test
    void limitedNamesAndADoubtAboutThemAreShown() {
        assertThat(StatusScreen.of(overview(List.of(), 0), false, NOW))
                .contains("  Open only to the LAN: a.lan", "  Private names may be reachable. HostNotChecked: why");
    }

    @Test
    void aClusterThatIsAllDownFitsOneScreenToo() {
        List<Overview.Server> servers = IntStream.range(0, 100)
                .mapToObj(
                        i -> new Overview.Server("w" + i, "10.0.0.1", List.of("workers"), "down", "port 80: L4CON", 0))
                .toList();

        List<String> screen = StatusScreen.of(overview(servers, 0), false, NOW);

        assertThat(screen).hasSizeLessThanOrEqualTo(28);
        assertThat(String.join(" ", screen))
                .contains(servers.stream().map(Overview.Server::name).toList());
    }

    @Test
    void aLeaseThatRanOutMeansNoOperatorAndItsCountsAreDropped() {
        Heartbeat heartbeat = new Heartbeat(Map.of(
                "g", Map.of("h", List.of(new ServerState("w", "10.0.0.1", List.of("workers"), null, 3)))));
        List<JsonNode> leases = List.of(new ObjectMapper()
                .valueToTree(Map.of(
                        "metadata",
                                Map.of(
                                        "namespace",
                                        "edge",
                                        "annotations",
                                        Map.of(Heartbeat.ANNOTATION, heartbeat.text())),
                        "spec", Map.of("renewTime", NOW.toString(), "leaseDurationSeconds", 40))));

        assertThat(OperatorPresence.of(leases, NOW.plusSeconds(39)).heartbeat()).isEqualTo(heartbeat);
        OperatorPresence late = OperatorPresence.of(leases, NOW.plusSeconds(600));
        assertThat(late.heartbeat()).isEqualTo(Heartbeat.EMPTY);
        assertThat(StatusScreen.of(new Overview(late.operator(), List.of()), false, NOW.plusSeconds(600))
                        .get(0))
                .startsWith("No operator is at work; the last was seen 10 min ago.");
    }

    @Test
    void aBulletinThatIsTooLongKeepsTheServersThatStandOut() {
        List<ServerState> servers = IntStream.range(0, 9000)
                .mapToObj(i ->
                        new ServerState("worker-" + i, "10.0.0.1", List.of("workers"), i == 8000 ? "L4CON" : null, 0))
                .toList();

        String text = new Heartbeat(Map.of("g", Map.of("h", servers))).text();

        assertThat(text).hasSizeLessThan(256 << 10);
        assertThat(Heartbeat.parse(text).of("g", "h").orElseThrow()).contains(servers.get(8000));
    }

    private static Overview overview(List<Overview.Server> servers, int refusals) {
        Overview.Host host = new Overview.Host(
                "h", true, null, null, "r", "3.0", List.of(new Overview.Pool("workers", 1, servers.size())), servers);
        return new Overview(
                AT_WORK,
                List.of(new Overview.Gateway(
                        "g",
                        true,
                        "Serving",
                        "",
                        true,
                        "id",
                        1,
                        List.of(new Overview.Limited("the LAN", List.of("a.lan"))),
                        "HostNotChecked: why",
                        List.of(host),
                        Collections.nCopies(
                                refusals, new Overview.Refused("Ingress", "ns", "a", "NotPermitted", "why")))));
    }
}
