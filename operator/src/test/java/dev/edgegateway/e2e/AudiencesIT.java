package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Connection;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.LoadBalancer;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.Response;
import dev.edgegateway.lab.Wait;
import dev.edgegateway.lab.Yaml;
import dev.edgegateway.render.ConfigRenderer;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Who may reach a name. The LAN is 127.0.7.0/24 here, and the other addresses of loopback stand for the internet. */
class AudiencesIT {
    private static final String SHOP = "audiences.example";
    private static final String ADMIN = "admin." + SHOP;
    private static final String CHALLENGE = "/.well-known/acme-challenge/token";
    private static final String INSIDE = "127.0.7.7";
    private static final String OFFICE = "127.0.9.130";
    private static final String OUTSIDE = "127.0.8.7";

    private static void annotate(Resource object, String annotations) {
        object.patch("metadata: {annotations: {%s}}".formatted(annotations));
    }

    /** Which of a client on the LAN, one in the office, one outside and one over IPv6 the edge serves. */
    private static List<Boolean> served(Edge edge, String name) {
        return Stream.of(
                        edge.client().from(INSIDE),
                        edge.client().from(OFFICE),
                        edge.client().from(OUTSIDE),
                        edge.client().to("::1"))
                .map(client -> {
                    boolean served = client.https(name).served();
                    Response plain = client.http(name);
                    assertThat(plain.status()).as("%s", plain).isIn(served ? List.of(200, 301) : List.of(403));
                    return served;
                })
                .toList();
    }

    private static void awaitServed(Edge edge, String name, Boolean... expected) {
        Wait.until(
                name + " to be served to " + List.of(expected),
                () -> Stream.of(
                                edge.client().from(INSIDE),
                                edge.client().from(OFFICE),
                                edge.client().from(OUTSIDE),
                                edge.client().to("::1"))
                        .map(client -> client.https(name).served())
                        .toList()
                        .equals(List.of(expected)));
        assertThat(served(edge, name)).containsExactly(expected);
    }

    @ParameterizedTest
    @EnumSource(HaproxyBuild.class)
    void aChangeOfAudienceTakesNoReloadAndEndsOnlyTheConnectionsThatLostTheirRight(HaproxyBuild build)
            throws IOException {
        try (Edge edge =
                HostChecks.serving(build.edge().spec("{lanSources: [127.0.7.0/24], http: {redirect: false}}"), SHOP)) {
            edge.allowedDomain("all", "*." + SHOP);
            Resource admin = edge.ingress("admin", ADMIN);
            edge.awaitServed(ADMIN);
            long worker = edge.host().workerPid();
            Client outside = edge.client().from(OUTSIDE);
            try (Connection stranger = outside.connectTls(ADMIN).upgrade(ADMIN);
                    Connection plain = outside.connect().upgrade(ADMIN);
                    Connection six = edge.client().to("::1").connectTls(ADMIN).upgrade(ADMIN);
                    Connection shopper = outside.connectTls(SHOP).upgrade(SHOP);
                    Connection owner =
                            edge.client().from(INSIDE).connectTls(ADMIN).upgrade(ADMIN)) {
                annotate(admin, "edgegateway.dev/expose: lan");
                awaitServed(edge, ADMIN, true, false, false, false);
                Wait.until("the stranger's connection to end", () -> !stranger.echoes());
                assertThat(List.of(plain.echoes(), six.echoes(), shopper.echoes(), owner.echoes()))
                        .containsExactly(false, false, true, true);
                assertThat(outside.http(ADMIN, CHALLENGE).served()).isTrue();
                assertThat(outside.http(ADMIN, CHALLENGE + "/../../admin").status())
                        .isEqualTo(403);
                assertThat(outside.http(ADMIN, CHALLENGE, "Upgrade: echo", "Connection: Upgrade")
                                .status())
                        .isEqualTo(403);

                annotate(
                        admin,
                        "edgegateway.dev/expose: null, edgegateway.dev/allowed-sources: 'lan, 127.0.9.128/25, ::1'");
                awaitServed(edge, ADMIN, true, true, false, true);
                assertThat(owner.echoes()).isTrue();

                edge.patch("lanSources: [127.0.8.0/22]");
                awaitServed(edge, ADMIN, false, true, true, true);
                Wait.until("the former owner's connection to end", () -> !owner.echoes());
            }
            try (Connection last = outside.connectTls(ADMIN).upgrade(ADMIN)) {
                annotate(admin, "edgegateway.dev/expose: 'false'");
                awaitServed(edge, ADMIN, false, false, false, false);
                Wait.until("the last connection to end", () -> !last.echoes());
            }
            assertThat(served(edge, "other." + SHOP)).containsOnly(true);
            assertThat(edge.host().workerPid()).isEqualTo(worker);
            assertThat(edge.events()).noneMatch(event -> event.getReason().equals("DriftRepaired"));
        }
    }

    @Test
    void privateNamesStayPrivateUnderForwardAndInTemplatesThatKnowNoAudiences() {
        try (Edge edge = HostChecks.serving(
                HaproxyBuild.THIS_MACHINE.edge().spec("{lanSources: [127.0.7.0/24], unknownNames: Forward}"), SHOP)) {
            edge.ingress("storage", "longhorn.local");
            annotate(edge.ingress("admin", ADMIN), "nginx.ingress.kubernetes.io/whitelist-source-range: 127.0.9.0/24");
            annotate(edge.ingress("hidden", "hidden." + SHOP), "edgegateway.dev/expose: 'false'");
            awaitServed(edge, "longhorn.local", true, false, false, false);
            awaitServed(edge, ADMIN, false, true, false, false);
            awaitServed(edge, "hidden." + SHOP, false, false, false, false);
            assertThat(served(edge, "unknown.test")).containsOnly(true);

            String blind = ConfigRenderer.BUILT_IN.replaceAll("(?m)^.*in_audience.*\n", "");
            edge.create(
                    "{apiVersion: v1, kind: ConfigMap, metadata: {name: %s, namespace: %s}, data: {haproxy.cfg.tftpl: %s}}"
                            .formatted(edge.name(), Operator.NAMESPACE, Yaml.inline(blind)));
            edge.patch("template: {configMapName: %s}".formatted(edge.name()));
            HostChecks.awaitEvent(edge, "AudiencesNotUsed", "longhorn.local");
            awaitServed(edge, "longhorn.local", false, false, false, false);
            assertThat(served(edge, ADMIN)).containsOnly(false);
            assertThat(served(edge, SHOP)).containsOnly(true);
        }
    }

    @Test
    void aServiceChangesItsAudienceWithNoReloadToo() throws IOException {
        int port = Ports.reserve();
        try (Edge edge = Edge.builder()
                        .spec("{lanSources: [127.0.7.0/24], services: {ports: ['%d']}}".formatted(port))
                        .start();
                LoadBalancer game = new LoadBalancer(edge, "game", "spec: {ports: [{port: %d}]}".formatted(port))) {
            game.awaitReason("Live");
            long worker = edge.host().workerPid();
            Client outside = new Client(edge.host().address(), port, 0).from("127.0.8.7");
            try (Connection stranger = outside.connect().upgrade("any");
                    Connection owner = new Client(edge.host().address(), port, 0)
                            .from("127.0.7.7")
                            .connect()
                            .upgrade("any")) {
                game.resource().patch("metadata: {annotations: {edgegateway.dev/expose: lan}}");
                Wait.until("the stranger's connection to end", () -> !stranger.echoes());
                assertThat(outside.http("any").served()).isFalse();
                assertThat(owner.echoes()).isTrue();

                game.resource()
                        .patch("{metadata: {annotations: null}, spec: {loadBalancerSourceRanges: [127.0.8.0/23]}}");
                Wait.until("the other connection to end", () -> !owner.echoes());
                assertThat(outside.http("any").served()).isTrue();
            }
            assertThat(edge.host().workerPid()).isEqualTo(worker);
        }
    }

    @Test
    void narrowingTheGatewaysOwnListEndsTheConnectionsThatAnOldWorkerHolds() throws IOException {
        try (Edge edge = HostChecks.serving(Edge.builder().spec("lanSources: [127.0.7.0/24]"), SHOP);
                Connection stranger =
                        edge.client().from(OUTSIDE).connectTls(SHOP).upgrade(SHOP);
                Connection owner = edge.client().from(INSIDE).connectTls(SHOP).upgrade(SHOP)) {
            edge.patch("allowedSources: [lan]");
            edge.awaitReady();

            assertThat(List.of(stranger.echoes(), owner.echoes())).containsExactly(false, true);
        }
    }
}
