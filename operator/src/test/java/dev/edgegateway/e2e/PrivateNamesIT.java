package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.ProxyProtocol;
import org.junit.jupiter.api.Test;

class PrivateNamesIT {
    private static final String CONDITION = "PrivateNamesProtected";
    private static final String SHOP = "shop.example.com";
    private static final String WIKI = "wiki.example.com";

    @Test
    void theConditionSaysWhatAClientGetsThroughAPublicName() {
        LoopbackHost host = LoopbackHost.start();
        try (Edge edge =
                Edge.builder().host(host).spec("https: {proxyProtocol: V2}").start()) {
            // The probe has to find the worker that runs the controller.
            edge.nodes().workers().get(0).stop();
            Backend controller = edge.nodes().workers().get(1);
            controller.expectProxyProtocol(ProxyProtocol.NONE, ProxyProtocol.V2);
            assertThat(await(edge, "True").path("reason").asText()).isEqualTo("NothingShared");

            edge.ingress("shop", SHOP);
            edge.ingress("wiki", WIKI).annotate("edgegateway.dev/expose", "false");
            edge.awaitServed(SHOP);
            assertThat(await(edge, "False").path("reason").asText()).isEqualTo("HostNotChecked");
            assertThat(edge.gateway().awaitEvent("HostNotChecked")).contains(WIKI + " through " + SHOP, "SNI");
            assertThat(edge.client().https(SHOP, WIKI, "/").status()).isEqualTo(200);
            assertThat(controller.probes()).isNotEmpty().allSatisfy(probe -> {
                assertThat(probe.head().line()).startsWith("HEAD / ");
                assertThat(probe.client().getHostAddress()).isEqualTo("192.0.0.8");
            });
            edge.awaitReady();

            controller.checkHost(true);
            edge.gateway().annotate("edgegateway.dev/reconcile-at", "1");
            assertThat(await(edge, "True").path("reason").asText()).isEqualTo("HostChecked");
            assertThat(edge.client().https(SHOP, WIKI, "/").status()).isEqualTo(421);
            assertThat(edge.client().https(SHOP).status()).isEqualTo(200);

            controller.stop();
            edge.gateway().annotate("edgegateway.dev/reconcile-at", "2");
            assertThat(await(edge, "Unknown").path("message").asText()).contains("no answer from the workers");
            assertThat(host.sshdLog()).containsOnlyOnce("Accepted publickey");
        }
    }

    private static JsonNode await(Edge edge, String status) {
        return edge.gateway().awaitCondition(CONDITION, status);
    }
}
