package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Manual;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.Response;
import dev.edgegateway.lab.Wait;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class RoutesIT {
    private static final String CHALLENGE = "/.well-known/acme-challenge/token";

    @ParameterizedTest
    @EnumSource
    void routesSendTheirNamesToOtherMachinesAndChangeThemWithNoReload(HaproxyBuild haproxy) {
        LoopbackHost host = haproxy.dualStackHost();
        int v6Http = Ports.reserve();
        String routes = """
                routes:
                - name: nas
                  domains: [%%s]
                  servers: [{name: a, address: %s}, {name: b, address: %s}]
                  http: {targetPort: 5000}
                  https: {targetPort: 5001}
                - name: pve
                  domains: [pve.example.com]
                  servers: [{name: a, address: %1$s}]
                  http: {enabled: false}
                  https: {targetPort: 5001}
                  allowedSources: [127.0.0.8/30]
                - name: printer
                  domains: [.print.example.com]
                  servers: [{name: printer, address: "::1"}]
                  http: {targetPort: %d}
                  https: {enabled: false}
                  allowedSources: ["::1"]
                """.formatted(host.nodeAddress(50), host.nodeAddress(51), v6Http);
        try (Backend a = Backend.start("nas-a", host.nodeAddress(50), 5000, 5001);
                Backend b = Backend.start("nas-b", host.nodeAddress(51), 5000, 5001);
                Backend printer = Backend.start("printer", "::1", v6Http, Ports.reserve());
                Edge edge = Edge.builder()
                        .host(host)
                        .workers(1)
                        .spec(routes.formatted("nas.example.com"))
                        .start()) {
            edge.allowedDomain("all", ".example.com").awaitReady();
            Client v4 = edge.client();
            Client v6 = v4.to("::1");
            String worker = edge.nodes().workers().get(0).name();

            for (Client client : List.of(v4, v6)) {
                assertThat(client.https("NAS.example.com").backend()).isIn(a.name(), b.name());
                assertThat(client.http("nas.example.com").status()).isEqualTo(301);
                assertThat(client.http("nas.example.com.:80", CHALLENGE).backend())
                        .isIn(a.name(), b.name());
                assertThat(client.https("shop.example.com").backend()).isEqualTo(worker);
                assertRefused(client, "pve.example.com");
            }
            Client office = v4.from("127.0.0.9");
            assertThat(office.https("pve.example.com").backend()).isEqualTo(a.name());
            assertThat(office.http("pve.example.com").status()).isEqualTo(403);
            assertThat(v6.http("a.b.print.example.com").backend()).isEqualTo(printer.name());
            assertThat(v6.https("a.b.print.example.com").status()).isEqualTo(Response.NONE);
            assertRefused(v4, "a.b.print.example.com");
            assertThat(edge.allowedDomain("thief", "nas.example.com").awaitReason("NotPermitted"))
                    .contains("route nas");

            long pid = host.workerPid();
            edge.patch(routes.formatted("'*.files.example.com'"));
            edge.awaitReady();
            assertThat(v4.https("my.files.example.com").backend()).isIn(a.name(), b.name());
            assertThat(v4.https("nas.example.com").backend()).isEqualTo(worker);
            assertThat(host.workerPid()).isEqualTo(pid);

            edge.patch("http: {redirect: false}");
            edge.awaitReady();
            assertThat(v4.http("shop.example.com").backend()).isEqualTo(worker);
            assertThat(v4.http("my.files.example.com").status()).isEqualTo(301);

            a.stop();
            for (int i = 0; i < 4; i++) {
                assertThat(v4.https("my.files.example.com").backend()).isEqualTo(b.name());
            }
            assertThat(edge.gateway()
                            .awaitCondition("BackendsHealthy", "False")
                            .path("message")
                            .asText())
                    .contains("route/pve")
                    .doesNotContain("route/nas");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"Refuse", "Forward"})
    void aNameWhoseRouteTheRunningConfigLacksNeverReachesTheCluster(String unknownNames) {
        try (Edge edge = HaproxyBuild.THIS_MACHINE
                        .edge()
                        .workers(1)
                        .spec("unknownNames: " + unknownNames)
                        .start();
                Backend nas = Backend.start("nas", edge.host().nodeAddress(50), 5000, 5001)) {
            if (unknownNames.equals("Refuse")) {
                edge.allowedDomain("all", ".example.com");
            }
            edge.awaitServed("nas.example.com");

            edge.patch("""
                    extraConfig: "listen broken\\n    no-such-keyword\\n"
                    routes:
                    - name: nas
                      domains: [nas.example.com, .files.example.com]
                      servers: [{name: nas, address: %s}]
                      http: {targetPort: 5000}
                      https: {targetPort: 5001}
                    """.formatted(nas.address()));
            edge.awaitReason("ConfigInvalid");
            edge.awaitRefused("nas.example.com");
            for (Client client : List.of(edge.client(), edge.client().to("::1"))) {
                assertRefused(client, "nas.example.com");
                assertRefused(client, "a.b.files.example.com");
                assertThat(client.https("shop.example.com").served()).isTrue();
            }

            edge.patch("extraConfig: null");
            Wait.until(
                    "the route to serve",
                    () -> edge.client().https("nas.example.com").backend().equals(nas.name()));
        }
    }

    @Test
    void aPastedSiteIsRefusedOnOurPortAndServedThroughARoute() {
        try (Edge edge = Edge.builder().workers(1).spec("unknownNames: Forward").start()) {
            String site = """
                    extraConfig: |
                      frontend blog
                          mode http
                          bind %s
                          http-request return status 200 hdr x-blog %%[src]
                    """;
            long worker = edge.host().workerPid();
            edge.patch(site.formatted(edge.host().address() + ":" + edge.httpPort()));
            assertThat(edge.awaitReason("ConfigInvalid")).contains("frontend blog", "frontend http", "spec.routes");
            assertThat(edge.host().workerPid()).isEqualTo(worker);

            int port = Ports.reserve();
            edge.patch(site.formatted("127.0.0.1:" + port + " accept-proxy") + """
                    routes:
                    - name: blog
                      domains: [blog.example.com]
                      servers: [{name: local, address: 127.0.0.1}]
                      http: {targetPort: %d, proxyProtocol: V2}
                      https: {enabled: false}
                    """.formatted(port));
            edge.awaitReady();
            Client client = edge.client().from("127.0.0.9");
            assertThat(client.http("blog.example.com").header("X-Blog")).isEqualTo("127.0.0.9");
            assertThat(client.http("shop.example.com", CHALLENGE).served()).isTrue();
        }
    }

    @Test
    void theGuideKeepsASiteBesideTheClusters() {
        int port = Ports.reserve();
        try (Edge edge = Edge.builder().workers(1).start();
                Backend blog = Backend.start("blog", edge.host().nodeAddress(50), 2368, 0)) {
            edge.allowedDomain("shop", "shop.example.com").awaitReady();
            edge.patch(Manual.blocks("guides/routes.md", "Keep your own sites beside the cluster's", "yaml")
                    .get(0)
                    .replace("spec:\n", "")
                    .replace("8080", Integer.toString(port))
                    .replace("172.16.16.30", blog.address()));
            edge.awaitReady();

            assertThat(edge.client().http("blog.example.com").backend()).isEqualTo(blog.name());
            assertThat(edge.client().https("shop.example.com").backend())
                    .isEqualTo(edge.nodes().workers().get(0).name());
        }
    }

    private static void assertRefused(Client client, String name) {
        assertThat(client.http(name).status()).isEqualTo(403);
        assertThat(client.http(name, CHALLENGE).status()).isEqualTo(403);
        assertThat(client.https(name).status()).isEqualTo(Response.NONE);
    }
}
