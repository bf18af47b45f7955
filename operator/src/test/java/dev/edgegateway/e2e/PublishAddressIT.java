package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.LoadBalancer;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.SystemdHost;
import dev.edgegateway.lab.Yaml;
import java.util.List;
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
            edge.patch("deletionPolicy: Restore");
            edge.awaitReady();
            edge.gateway().delete();
            awaitAddresses(shop, "[]");
        }
    }

    @Test
    void theAddressFollowsTheHostAndOutlivesARetainedGateway() {
        SystemdHost host = SystemdHost.start();
        host.ip("address add 203.0.113.10 dev lo");
        try (Edge edge = Edge.builder()
                        .host(host)
                        .spec(
                                "{resyncSeconds: 3600, ingress: {classNames: [haproxy], publishAddress: true}, services: {ports: ['2222']}}")
                        .start();
                LoadBalancer git = new LoadBalancer(edge, "git", "spec: {ports: [{port: 2222}]}")) {
            Resource shop = ingress(edge, "shop", "haproxy");
            List<Resource> both = List.of(shop, git.resource());
            both.forEach(object -> awaitIps(object, "203.0.113.10"));

            host.ip("address add 203.0.113.11 dev lo");
            host.ip("address add 2001:db8::10 dev lo nodad preferred_lft 0");
            host.ip("address delete 203.0.113.10/32 dev lo");
            both.forEach(object -> awaitIps(object, "203.0.113.11"));

            bindTo(edge, "203.0.113.99");
            assertThat(edge.awaitReason("AddressMissing")).contains("203.0.113.99");
            both.forEach(object -> assertThat(ips(object.get())).containsExactly("203.0.113.11"));

            bindTo(edge, "203.0.113.11");
            edge.awaitReady();
            host.ip("address delete 203.0.113.11/32 dev lo");
            assertThat(edge.awaitReason("AddressMissing")).contains("203.0.113.11");
            host.ip("address add 203.0.113.11 dev lo");
            edge.awaitReady();
            both.forEach(object -> awaitIps(object, "203.0.113.11"));

            edge.gateway().delete();
            git.resource()
                    .await(
                            "lose its conditions",
                            now -> now.at("/status/conditions").isEmpty());
            // The same pass writes this status and the addresses.
            edge.allowedDomain("witness", "witness.example.com").awaitReason("NoGateway");
            both.forEach(object -> assertThat(ips(object.get())).containsExactly("203.0.113.11"));
        }
    }

    private static void bindTo(Edge edge, String address) {
        edge.patch("hosts: [%s]"
                .formatted(Yaml.parse(edge.host().entry())
                        .set("bindAddresses", list("[" + address + "]"))
                        .toString()));
    }

    private static void awaitIps(Resource object, String address) {
        object.await("have the address " + address, now -> ips(now).equals(List.of(address)));
    }

    private static List<String> ips(JsonNode object) {
        return addresses(object).findValuesAsText("ip");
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
