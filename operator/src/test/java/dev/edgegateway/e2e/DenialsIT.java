package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Connection;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.Wait;
import dev.edgegateway.lab.Yaml;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** deniedSources, which changes without a reload. UdpIT has the old workers and UDP. */
class DenialsIT {
    private static final String SHOP = "shop.test";
    private static final String DENIED = "127.0.7.7";

    @ParameterizedTest
    @EnumSource(HaproxyBuild.class)
    void aDeniedClientLosesItsConnectionsWithNoReloadAndOnlyOnThePortsThatAreGuarded(HaproxyBuild build)
            throws IOException {
        try (Edge edge = HostChecks.serving(build.edge().spec("http: {redirect: false}"), SHOP);
                Connection tunnel = edge.client().from(DENIED).connectTls(SHOP).upgrade(SHOP);
                Connection six = edge.client().to("::1").connectTls(SHOP).upgrade(SHOP);
                Connection api = api(edge).connectTls("kubernetes").upgrade("kubernetes");
                Connection bystander =
                        edge.client().from("127.0.8.7").connectTls(SHOP).upgrade(SHOP);
                Connection idle = edge.client().from(DENIED).connect()) {
            assertThat(idle.get(SHOP, "/").served()).isTrue();
            long worker = edge.host().workerPid();

            edge.patch("deniedSources: [127.0.7.0/24, '::1']");
            edge.awaitReady();
            assertThat(List.of(tunnel.echoes(), six.echoes(), api.echoes(), bystander.echoes()))
                    .containsExactly(false, false, true, true);
            assertThatThrownBy(() -> idle.get(SHOP, "/")).isInstanceOf(IOException.class);
            assertThat(edge.client().from(DENIED).https(SHOP).served()).isFalse();
            assertThat(edge.host().workerPid()).isEqualTo(worker);

            edge.host().runtime("clear map edgegateway/current/denied.map");
            HostChecks.awaitEvent(edge, "DriftRepaired", "denied.map");
            assertThat(edge.client().from(DENIED).https(SHOP).served()).isFalse();

            assertThat(api(edge).https("kubernetes").served()).isTrue();

            int port = Ports.reserve();
            Client tcp = new Client(edge.host().address(), 0, port);
            edge.patch("tcp: [{name: own, port: %d, targetPort: %d, pool: ControlPlanes}]"
                    .formatted(port, edge.kubeApiPort()));
            edge.awaitReady();
            assertThat(tcp.from("127.0.8.7").https("kubernetes").served()).isTrue();
            assertThat(tcp.from(DENIED).https("kubernetes").served()).isFalse();

            edge.patch("denyOnAllPorts: false");
            edge.awaitReady();
            assertThat(tcp.from(DENIED).https("kubernetes").served()).isTrue();
        }
    }

    private static Client api(Edge edge) {
        return new Client("127.0.0.1", 0, edge.kubeApiPort()).from(DENIED);
    }

    @Test
    void denialsGoOutWhileTheConfigCannotAndABadEntryLiftsNone() {
        LoopbackHost host = LoopbackHost.start();
        try (Edge edge = HostChecks.serving(Edge.builder().host(host), SHOP)) {
            Client client = edge.client().from(DENIED);
            edge.patch("extraConfig: \"backend broken\\n  no-such-keyword\"");
            edge.awaitReason("ConfigInvalid");
            List<String> many = IntStream.range(0, 1023)
                    .mapToObj(index -> "2001:db8:%x::/48".formatted(index + 1))
                    .collect(Collectors.toCollection(ArrayList::new));
            many.add(DENIED);
            edge.patch("deniedSources: " + Yaml.inline(many));
            Wait.until("the client to be denied", () -> !client.https(SHOP).served());

            edge.patch("{extraConfig: null, deniedSources: [127.0.7.7/24]}");
            edge.awaitReason("SpecInvalid");
            edge.ingress("later", "later.test");
            edge.awaitServed("later.test");
            assertThat(client.https(SHOP).served()).isFalse();

            edge.patch("suspend: true");
            edge.awaitReason("Suspended");
            host.killHaproxy();
            host.startHaproxy().output();
            edge.awaitServed(SHOP);
            assertThat(client.https(SHOP).served()).isFalse();
        }
    }
}
