package dev.edgegateway.cli.init;

import static dev.edgegateway.cli.init.FakeCluster.controller;
import static dev.edgegateway.cli.init.FakeCluster.ingress;
import static dev.edgegateway.cli.init.FakeCluster.ingressClass;
import static dev.edgegateway.cli.init.FakeCluster.object;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.edgegateway.model.BadInput;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What init says of the cluster's names before it asks, and where it stops for them. */
class NameReviewTest {
    private static final String SHOP = ingress("shop", "", "{rules: [{host: shop.example.com}]}");

    @Test
    void itListsThePublicNamesThePrivateOnesAndThoseLeftOut() throws BadInput {
        InitPlan plan = cluster(
                        SHOP,
                        ingress("nas", "", "{rules: [{host: nas.home.arpa}]}"),
                        ingress("wiki", "", "{ingressClassName: traefik-internal, rules: [{host: wiki.example.com}]}"),
                        ingress("vpn", "", "{ingressClassName: tailscale, rules: [{host: vpn.example.com}]}"))
                .init();

        assertThat(plan.findings())
                .containsSequence(
                        "These names become public:",
                        "  shop.example.com",
                        "These names are kept to the LAN or to other sources:",
                        "  nas.home.arpa: open to the LAN, because of its name, which cannot be in the public DNS",
                        "  wiki.example.com: open to the LAN, because of the allowedSources of its controller",
                        "These names are left out:",
                        "  vpn.example.com, of Ingress apps/vpn: its class is not in the gateway's ingress.classNames");
        assertThat(plan.exposures()).isEmpty();
    }

    @Test
    void aDefaultOfTheLanPublishesNothingUnasked() throws BadInput {
        FakeCluster cluster = cluster(SHOP, ingress("admin", "", "{rules: [{http: {}}]}"));

        assertThat(cluster.spec("--default-allowed-sources=lan").path("defaultAllowedSources"))
                .hasToString("[\"lan\"]");
        assertThat(cluster.init("--default-allowed-sources=lan").findings()).contains("No name becomes public.");
        assertThat(cluster.init("--default-allowed-sources=lan").exposures()).isEmpty();
        assertThatThrownBy(() -> cluster.init("--default-allowed-sources=lan,office"))
                .hasMessageContaining("office");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                              | {rules: [{http: {}}]}                                     | true
            ''                              | {defaultBackend: {}}                                      | true
            ''                              | {rules: [{host: a.example.com}, {http: {}}]}              | true
            edgegateway.dev/expose: "false" | {rules: [{http: {}}]}                                     | true
            edgegateway.dev/expose: lan     | {rules: [{http: {}}]}                                     | true
            edgegateway.dev/expose: "true"  | {rules: [{http: {}}]}                                     | false
            ''                              | {ingressClassName: traefik-internal, rules: [{http: {}}]} | false
            ''                              | {ingressClassName: tailscale, defaultBackend: {}}         | false
            """)
    void anIngressWithoutAHostStopsItAtAPublicController(String annotations, String spec, boolean stops)
            throws BadInput {
        List<String> exposures =
                cluster(ingress("admin", annotations, spec)).init().exposures();

        assertThat(exposures)
                .hasSize(stops ? 1 : 0)
                .allMatch(line -> line.startsWith("Ingress apps/admin has a rule without a host"));
    }

    @ParameterizedTest
    @CsvSource({"websecure, 1", "traefik, 0"})
    void soDoesARouteOfTraefikOnAWebPort(String entryPoint, int exposures) throws BadInput {
        String dashboard = object(
                "traefik.io/v1alpha1",
                "IngressRoute",
                "a/dashboard",
                "",
                "{entryPoints: [" + entryPoint + "], routes: [{match: 'PathPrefix(`/api`)'}]}");

        assertThat(cluster(dashboard).init().exposures()).hasSize(exposures);
    }

    @Test
    void anExposureThatIsAcceptedBecomesAWarning() throws BadInput {
        FakeCluster cluster = cluster(SHOP);
        cluster.leak = Optional.of("Strangers can reach it.");
        assertThat(cluster.init().exposures()).containsExactly("Strangers can reach it.");

        InitPlan accepted = cluster.init("--accept-exposure");

        assertThat(accepted.exposures()).isEmpty();
        assertThat(accepted.warnings()).containsExactly("Strangers can reach it.");
    }

    private static FakeCluster cluster(String... objects) {
        return new FakeCluster(Stream.concat(
                        Stream.of(
                                controller("a/traefik", "traefik", 31_000),
                                ingressClass("traefik", "traefik.io/ingress-controller", true),
                                controller("a/traefik-internal", "traefik", 32_000),
                                ingressClass("traefik-internal", "traefik.io/ingress-controller", false)),
                        Stream.of(objects))
                .toArray(String[]::new));
    }
}
