package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.Yaml;
import org.junit.jupiter.api.Test;

class PublishAddressIT {
    private static final String OURS = "[{ip: 203.0.113.10}, {hostname: edge.example.net}]";
    private static final String THEIRS = "[{ip: 192.0.2.1}]";

    @Test
    void publishesOnceLiveAndTakesBackOnlyWhatItWrote() {
        try (Edge edge = Edge.builder().withoutSecret().create()) {
            Resource shop = ingress(edge, "shop", "haproxy");
            Resource blog = ingress(edge, "soon-hidden", "haproxy");
            Resource overwritten = ingress(edge, "overwritten", "haproxy");
            Resource foreign = ingress(edge, "foreign", "haproxy");
            Resource otherClass = ingress(edge, "other", "nginx");
            writeAsAnotherController(edge, foreign);
            setAddresses(edge, "[203.0.113.10, Edge.Example.net.]");
            edge.patch("ingress: {classNames: [haproxy], publishAddress: true}");
            edge.awaitReason("SecretInvalid");
            // The same pass writes this status and the addresses.
            edge.allowedDomain("witness", "witness.example.com").awaitReason("Pending");
            assertThat(addresses(shop.get())).isEmpty();

            edge.cluster().apply(edge.host().secret());
            awaitAddresses(shop, OURS);
            assertThat(edge.client().https("shop.example.com").served()).isTrue();
            assertThat(foreign.awaitEvent("AddressNotPublished")).contains("Another controller");

            awaitAddresses(blog, OURS);
            blog.annotate("edgegateway.dev/expose", "false");
            awaitAddresses(blog, "[]");

            setAddresses(edge, "['2001:db8::1']");
            awaitAddresses(shop, "[{ip: '2001:db8::1'}]");
            awaitAddresses(overwritten, "[{ip: '2001:db8::1'}]");
            writeAsAnotherController(edge, overwritten);
            overwritten.awaitEvent("AddressNotPublished");

            edge.patch("ingress: {publishAddress: false}");
            awaitAddresses(shop, "[]");
            assertThat(addresses(foreign.get())).isEqualTo(list(THEIRS));
            assertThat(addresses(overwritten.get())).isEqualTo(list(THEIRS));
            assertThat(addresses(otherClass.get())).isEmpty();

            edge.patch("ingress: {publishAddress: true}");
            awaitAddresses(shop, "[{ip: '2001:db8::1'}]");
            edge.gateway().delete();
            awaitAddresses(shop, "[]");
        }
    }

    private static Resource ingress(Edge edge, String name, String className) {
        return edge.create("""
                apiVersion: networking.k8s.io/v1
                kind: Ingress
                metadata: {name: %1$s}
                spec: {ingressClassName: %2$s, rules: [{host: %1$s.example.com}]}
                """.formatted(name, className));
    }

    private static void setAddresses(Edge edge, String addresses) {
        edge.patch("hosts: [%s]"
                .formatted(Yaml.parse(edge.host().entry())
                        .set("publicAddresses", list(addresses))
                        .toString()));
    }

    private static void writeAsAnotherController(Edge edge, Resource ingress) {
        edge.cluster()
                .kubectl(
                        "patch",
                        "ingress",
                        ingress.name(),
                        "-n",
                        edge.name(),
                        "--subresource=status",
                        "--type=merge",
                        "--patch=" + Yaml.parse("status: {loadBalancer: {ingress: %s}}".formatted(THEIRS)))
                .output();
    }

    private static void awaitAddresses(Resource ingress, String expected) {
        JsonNode wanted = list(expected);
        ingress.await(
                "have the addresses " + expected,
                now -> wanted.isEmpty()
                        ? addresses(now).isEmpty()
                        : addresses(now).equals(wanted));
    }

    private static JsonNode addresses(JsonNode ingress) {
        return ingress.at("/status/loadBalancer/ingress");
    }

    private static JsonNode list(String yaml) {
        return Yaml.parse("list: " + yaml).path("list");
    }
}
