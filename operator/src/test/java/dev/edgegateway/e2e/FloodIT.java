package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.LoadBalancer;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.Resource;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** More objects than fit in the memory that the chart gives the operator. */
class FloodIT {
    private static final String DOMAINS = "/apis/edgegateway.dev/v1alpha1/namespaces/%s/alloweddomains";
    private static final String CONFIG_MAPS = "/api/v1/namespaces/" + Operator.NAMESPACE + "/configmaps";
    private static final int OBJECTS = 120;

    @Test
    void theOperatorLivesStartsAgainAndServesTheOlderObjects() {
        try (Cluster cluster = Cluster.startPrivate();
                Operator operator = Operator.startWithin("512m", cluster);
                Edge edge = Edge.builder()
                        .operator(operator)
                        .workers(1)
                        .spec("resyncSeconds: 60")
                        .start()) {
            Resource older = edge.allowedDomain("before", "older.test");
            older.awaitReady();
            for (int i = 0; i < OBJECTS - 1; i++) {
                create(cluster, edge, i);
            }
            Resource newest =
                    edge.allowedDomain(objectName(OBJECTS), names(OBJECTS).toArray(String[]::new));
            assertThat(newest.awaitReason("TooManyNames")).contains("memory");
            edge.awaitServed(names(0).get(0));

            operator.kill();
            operator.restart();
            older.patchSpec("domains: [older.test, added.test]");
            older.awaitReady();
            assertThat(edge.client().https("added.test").served()).isTrue();
            assertThat(edge.client().https(names(0).get(0)).served()).isTrue();
            assertThat(edge.client().https(names(OBJECTS).get(0)).served()).isFalse();

            for (int i = OBJECTS - 2; i >= 0; i--) {
                cluster.client().raw(DOMAINS.formatted(edge.name()) + "/" + objectName(i), "DELETE", null);
            }
            newest.awaitReady();
            assertThat(edge.client().https(names(OBJECTS).get(4999)).served()).isTrue();

            aServiceWithoutRoomSaysSo(edge);
            aTemplateWithoutRoomSaysSo(edge);
            assertThat(operator.stop()).isZero();
        }
    }

    private static void aServiceWithoutRoomSaysSo(Edge edge) {
        int port = Ports.reserve();
        edge.patch("services: {ports: ['%d']}".formatted(port));
        String large = "spec: {ports: [{port: %d}], loadBalancerSourceRanges: %s}";
        // Each of these takes a little over 1 MB, and asks for a port that it will not get.
        for (int i = 0; i < 5; i++) {
            new LoadBalancer(edge, objectName(i), large.formatted(port + 1, ranges(20_000))).close();
        }
        try (LoadBalancer newest = new LoadBalancer(edge, objectName(5), large.formatted(port + 1, ranges(20_000)));
                LoadBalancer small = new LoadBalancer(edge, "small", "spec: {ports: [{port: %d}]}".formatted(port))) {
            assertThat(newest.awaitReason("TooManyPorts")).contains("memory");
            small.awaitReason("Live");

            edge.cluster()
                    .kubectl("-n", edge.name(), "delete", "service", objectName(0), objectName(1))
                    .output();
            newest.awaitReason("PortNotAllowed");
        }
    }

    private static List<String> ranges(int count) {
        return IntStream.range(0, count)
                .mapToObj(n -> "10.%d.%d.0/24".formatted(n / 256, n % 256))
                .toList();
    }

    private static void aTemplateWithoutRoomSaysSo(Edge edge) {
        for (int i = 0; i < 16; i++) {
            edge.cluster()
                    .client()
                    .raw(
                            CONFIG_MAPS,
                            "POST",
                            Map.of(
                                    "metadata",
                                    Map.of("name", objectName(i)),
                                    "data",
                                    Map.of("big", "x".repeat(1_000_000))));
        }
        edge.patch("template: {configMapName: %s}".formatted(objectName(15)));
        assertThat(edge.awaitReason("TemplateInvalid")).contains("no room");

        for (int i = 0; i < 8; i++) {
            edge.cluster().client().raw(CONFIG_MAPS + "/" + objectName(i), "DELETE", null);
        }
        edge.gateway()
                .await(
                        "read the ConfigMap",
                        gateway -> gateway.path("status").toString().contains("has no key"));
    }

    private static void create(Cluster cluster, Edge edge, int index) {
        cluster.client()
                .raw(
                        DOMAINS.formatted(edge.name()),
                        "POST",
                        Map.of(
                                "apiVersion",
                                "edgegateway.dev/v1alpha1",
                                "kind",
                                "AllowedDomain",
                                "metadata",
                                Map.of("name", objectName(index)),
                                "spec",
                                Map.of("domains", names(index))));
    }

    /** Objects of the same second are in order of their names. */
    private static String objectName(int index) {
        return "flood-%03d".formatted(index);
    }

    private static List<String> names(int index) {
        String zone = "." + objectName(index) + ".customers.storefronts.example.test";
        return IntStream.range(0, 5000).mapToObj(n -> "shop-" + n + zone).toList();
    }
}
