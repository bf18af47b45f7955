package dev.edgegateway.allocation;

import static dev.edgegateway.allocation.ServiceScenario.ports;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServiceAudiencesTest {
    private static final String CONTROLLER = "workers: {service: {namespace: web, name: traefik}}";
    private static final String PODS = "selector: {app: traefik}, ";

    private final ServiceScenario edge = new ServiceScenario();

    private String audienceOf(String name) {
        return edge.planning.plan().services().requests().stream()
                .filter(request -> request.name().toString().endsWith(name))
                .map(request -> request.audience().toString())
                .findFirst()
                .orElseThrow();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            []    | ""                                               | []               | everyone
            []    | edgegateway.dev/expose: lan                      | []               | the LAN
            []    | edgegateway.dev/expose: 'false'                  | []               | nobody
            []    | edgegateway.dev/expose: 'true'                   | [192.0.2.0/24]   | 192.0.2.0/24
            []    | edgegateway.dev/allowed-sources: 'lan,192.0.2.7' | []               | the LAN, 192.0.2.7/32
            [lan] | ""                                               | []               | the LAN
            [lan] | ""                                               | [192.0.2.0/24]   | 192.0.2.0/24
            [lan] | edgegateway.dev/expose: 'true'                   | []               | everyone
            """)
    void aServiceHasTheAudienceThatItStatesOrElseTheDefault(
            String byDefault, String annotations, String ranges, String expected) {
        edge.gateway("defaultAllowedSources: " + byDefault);
        edge.service("a/game", annotations, ports("7000", "7000/UDP") + ", loadBalancerSourceRanges: " + ranges);

        assertThat(audienceOf("a/game")).isEqualTo(expected);
    }

    @Test
    void aLimitedServiceThatDoesNotFitInMemoryIsNotOpened() {
        edge.service("a/game", "edgegateway.dev/expose: lan", ports("7000"));
        edge.outOfMemory = true;
        edge.settle();

        assertThat(audienceOf("a/game")).isEqualTo("nobody");
    }

    @Test
    void udp443ReachesTheControllersPodsOnlyWithHttp3AndThenWithinTheGatewaysFilters() {
        edge.service("web/traefik", PODS + ports("80", "443"));
        edge.gateway(CONTROLLER + ", allowedSources: [192.0.2.0/24], defaultAllowedSources: [0.0.0.0/0]");
        edge.service("web/quic", PODS + ports("443/UDP"));
        assertThat(edge.says("web/traefik")).startsWith("Live");
        assertThat(edge.says("web/quic")).startsWith("PortNotAllowed").contains("https.http3");

        edge.gateway("https: {http3: true}");
        assertThat(edge.says("web/quic")).startsWith("Live");
        assertThat(audienceOf("web/quic")).isEqualTo("192.0.2.0/24");
    }

    @Test
    void otherUdpOn443IsServed() {
        edge.service("web/traefik", PODS + ports("80", "443"));
        edge.gateway(CONTROLLER);
        edge.service("web/wireguard", "selector: {app: wireguard}, " + ports("443/UDP"));

        assertThat(edge.says("web/wireguard")).startsWith("Live");
    }
}
