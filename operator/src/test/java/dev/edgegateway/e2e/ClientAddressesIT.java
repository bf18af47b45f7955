package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Daemon;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.ProxyProtocol;
import dev.edgegateway.lab.Response;
import dev.edgegateway.lab.Wait;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The ingress controller here is a second HAProxy, so that a real parser judges the headers and the checks. */
@SuppressWarnings("try") // The ingress has only to run.
class ClientAddressesIT {
    private static final String NAME = "shop.example.com";
    private static final String CHALLENGE = "/.well-known/acme-challenge/token";
    private static final String IPV6 = "0:0:0:0:0:0:0:1";

    @ParameterizedTest
    @CsvSource({"THIS_MACHINE, V2, V1", "DEBIAN_13, V1, V2"})
    void theClientsAddressArrivesWhileChallengesStillPass(HaproxyBuild haproxy, String first, String second) {
        try (Edge edge = haproxy.edge()
                        .workers(1)
                        .spec("{http: {targetPort: 32080}, https: {targetPort: 31443, proxyProtocol: %s}}"
                                .formatted(first))
                        .create();
                Daemon ingress = ingressOn(edge.nodes().workers().get(0))) {
            edge.ingress("shop", NAME);
            edge.awaitServed(NAME);
            Client v4 = edge.client().from("127.0.0.9");
            Client v6 = edge.client().to("::1");

            assertThat(v4.https(NAME).header("X-Client")).isEqualTo("127.0.0.9");
            assertThat(v6.https(NAME).header("X-Client")).isEqualTo(IPV6);
            edge.gateway().awaitCondition("BackendsHealthy", "True");
            assertThat(v4.http(NAME, CHALLENGE).received().header("X-Forwarded-For"))
                    .isEqualTo("127.0.0.9");
            assertThat(v6.http(NAME, CHALLENGE).received().header("X-Forwarded-For"))
                    .isEqualTo("::1");

            edge.patch(
                    "{http: {targetPort: 31080, proxyProtocol: %s}, https: {proxyProtocol: %1$s}}".formatted(second));
            edge.awaitReady();
            assertThat(v4.https(NAME).header("X-Client")).isEqualTo("127.0.0.9");
            assertThat(v6.https(NAME).header("X-Client")).isEqualTo(IPV6);
            // In turn, so that a reused connection would show one client's address for the other.
            for (int i = 0; i < 2; i++) {
                assertThat(v4.http(NAME, CHALLENGE).header("X-Client")).isEqualTo("127.0.0.9");
                assertThat(v6.http(NAME, CHALLENGE).header("X-Client")).isEqualTo(IPV6);
            }
            awaitChecks(edge, "workers_http", "L7OK");
            awaitChecks(edge, "workers_https", "L6OK");
        }
    }

    @ParameterizedTest
    @CsvSource({"THIS_MACHINE, V1", "DEBIAN_13, V2"})
    void aBackendThatDoesNotExpectTheHeaderShowsInBackendsHealthy(HaproxyBuild haproxy, String version) {
        String spec = "{http: {targetPort: %d, proxyProtocol: %s}, https: {targetPort: %d, proxyProtocol: %2$s}}";
        try (Edge edge = haproxy.edge()
                        .workers(1)
                        .spec(spec.formatted(31080, version, 32443))
                        .create();
                Daemon ingress = ingressOn(edge.nodes().workers().get(0))) {
            edge.allowedDomain("shop", NAME).awaitReady();
            awaitChecks(edge, "workers_http", "L7OK");
            assertThat(edge.gateway()
                            .awaitCondition("BackendsHealthy", "False")
                            .path("message")
                            .asText())
                    .contains("workers", "proxyProtocol");
            assertThat(edge.client().https(NAME).status()).isEqualTo(Response.NONE);

            edge.patch(spec.formatted(31080, version, 31443));
            edge.gateway().awaitCondition("BackendsHealthy", "True");

            edge.patch(spec.formatted(32080, version, 31443));
            edge.gateway().awaitCondition("BackendsHealthy", "False");
            assertThat(edge.client().http(NAME, CHALLENGE).served()).isFalse();
            assertThat(edge.client().https(NAME).served()).isTrue();
        }
    }

    @Test
    void aRouteHasItsOwnSettingAndAServerThatInsistsOnSniKeepsItsTraffic() {
        LoopbackHost host = HaproxyBuild.THIS_MACHINE.dualStackHost();
        try (Backend other = Backend.start("other", host.nodeAddress(50), 30080, 30443);
                Daemon ingress = ingressOn(other);
                Edge edge = Edge.builder()
                        .host(host)
                        .workers(1)
                        .spec("""
                        routes:
                        - name: other
                          domains: [other.example.com]
                          servers: [{name: other, address: %s}]
                          http: {targetPort: 31080, proxyProtocol: V1}
                          https: {targetPort: 31444, proxyProtocol: V2}
                        """.formatted(other.address()))
                        .start()) {
            edge.allowedDomain("shop", NAME).awaitReady();
            edge.gateway().awaitCondition("BackendsHealthy", "False");

            Client v6 = edge.client().to("::1");
            assertThat(v6.https("other.example.com").header("X-Client")).isEqualTo(IPV6);
            assertThat(v6.http("other.example.com", CHALLENGE).header("X-Client"))
                    .isEqualTo(IPV6);
            assertThat(v6.https(NAME).header("X-Client")).startsWith("127.");
        }
    }

    @ParameterizedTest
    @EnumSource
    void whenEveryWorkerFailsItsCheckThoseWithAnOpenPortKeepTheTraffic(HaproxyBuild haproxy) {
        try (Edge edge = haproxy.edge()
                        .spec("{unknownNames: Forward, http: {targetPort: 32081}, https: {targetPort: 32444}}")
                        .create();
                Daemon ingress = ingressOn(edge.nodes().workers().get(0))) {
            edge.awaitReady();
            edge.gateway().awaitCondition("BackendsHealthy", "False");
            String closed = edge.nodes().workers().get(1).name() + ":backup";
            Wait.until(
                    "both ports to fall back on the one open worker",
                    () -> edge.host()
                            .runtime("show stat")
                            .lines()
                            .filter(row -> row.matches("workers_https?,(?!BACKEND).*"))
                            .allMatch(row ->
                                    row.contains(",DOWN,") == (row.contains(closed) || !row.contains(":backup"))),
                    () -> edge.host().runtime("show stat"));

            for (int i = 0; i < 4; i++) {
                assertThat(edge.client().https(NAME).served()).isTrue();
                assertThat(edge.client().http(NAME, CHALLENGE).served()).isTrue();
            }
        }
    }

    private static void awaitChecks(Edge edge, String backend, String result) {
        Wait.until(
                backend + " to pass its check",
                () -> edge.host()
                        .runtime("show stat")
                        .lines()
                        .anyMatch(row -> row.startsWith(backend + ",") && row.contains("," + result + ",")),
                () -> edge.host().runtime("show stat"));
    }

    /** Ports 31xxx expect the header and 32xxx do not. Each tells the backend whom it takes for the client. */
    private static Daemon ingressOn(Backend backend) {
        backend.expectProxyProtocol(ProxyProtocol.V1, ProxyProtocol.V1);
        Path config = Folders.write(Folders.temporary().resolve("ingress.cfg"), """
                defaults
                    timeout connect 30s
                    timeout client 30s
                    timeout server 30s
                listen http
                    mode http
                    bind %1$s:31080 accept-proxy
                    bind %1$s:32080
                    server app %1$s:30080 send-proxy
                listen strict_host
                    mode http
                    bind %1$s:32081
                    http-request deny deny_status 400 unless { hdr_end(host) example.com }
                    server app %1$s:30080 send-proxy
                listen https
                    bind %1$s:31443 accept-proxy
                    bind %1$s:32443
                    server app %1$s:30443 send-proxy
                listen strict_sni
                    bind %1$s:31444 accept-proxy
                    bind %1$s:32444
                    tcp-request inspect-delay 30s
                    tcp-request content reject unless { req.ssl_sni -m found }
                    server app %1$s:30443 send-proxy
                """.formatted(backend.address()));
        Daemon ingress = Daemon.start("ingress-" + backend.address(), Command.of("haproxy", "-db", "-f", config));
        ingress.await(
                "listen",
                () -> new Client(backend.address(), 32080, 0).http(NAME).served());
        return ingress;
    }
}
