package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Connection;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.HttpHead;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.ProxyProtocol;
import dev.edgegateway.lab.Response;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Those who come to port 80 and are no browser: a CDN, an ACME validator, an old device. */
class PlainHttpIT {
    private static final String NAME = "shop.example.com";
    private static final String CHALLENGE = "/.well-known/acme-challenge/token";
    private static final String HTTPS = "X-Forwarded-Proto: https";
    private static final String CDN = "127.0.0.9";
    private static final Map<String, String> CLIENT_BY_HEADER = Map.of(
            "192.0.2.1", "192.0.2.1",
            "6.6.6.6, 192.0.2.2, 198.51.100.1,2001:db8:cd::1", "192.0.2.2",
            "6.6.6.6\r\nX-Forwarded-For: 2001:db8::3", "2001:db8::3",
            "6.6.6.6:\", 192.0.2.4", "192.0.2.4",
            "192.0.2.5:4711", "192.0.2.5",
            "6.6.6.6, unknown, 198.51.100.1", "198.51.100.1",
            "198.51.100.2, 198.51.100.1", "198.51.100.2",
            "", CDN);

    @ParameterizedTest
    @EnumSource
    void onlyATrustedProxySaysWhoTheClientIsAndThatItCameOverTls(HaproxyBuild haproxy) throws IOException {
        try (Edge edge = haproxy.edge().workers(1).spec("""
                unknownNames: Forward
                trustedProxies: [127.0.0.9, 198.51.100.0/24, "2001:db8:cd::/48"]
                deniedSources: [203.0.113.66]
                """).start()) {
            Client cdn = edge.client().from(CDN);
            // On one connection, as a CDN sends the requests of many clients.
            try (Connection shared = cdn.connect()) {
                for (Map.Entry<String, String> header : CLIENT_BY_HEADER.entrySet()) {
                    HttpHead received = shared.get(NAME, "/", HTTPS, "X-Forwarded-For: " + header.getKey())
                            .received();
                    assertThat(List.of(received.header("X-Forwarded-For"), received.header("X-Real-IP")))
                            .as(header.getKey())
                            .containsOnly(header.getValue());
                    assertThat(received.header("X-Forwarded-Proto")).isEqualTo("https");
                }
                assertThat(shared.get(NAME, "/", "X-Forwarded-Proto: http").status())
                        .isEqualTo(301);
            }
            assertThat(cdn.http(NAME, "/", HTTPS, "X-Forwarded-For: 203.0.113.66")
                            .status())
                    .isEqualTo(403);

            Client other = edge.client().from("127.0.0.10");
            assertThat(other.http(NAME, "/", HTTPS).status()).isEqualTo(301);
            HttpHead received = other.http(NAME, CHALLENGE, HTTPS, "X-Forwarded-For: 6.6.6.6, " + CDN)
                    .received();
            assertThat(received.header("X-Forwarded-For")).isEqualTo("127.0.0.10");
            assertThat(received.header("X-Forwarded-Proto")).isEqualTo("http");

            edge.nodes().workers().get(0).expectProxyProtocol(ProxyProtocol.V2, ProxyProtocol.NONE);
            edge.patch("http: {proxyProtocol: V2}");
            edge.awaitReady();
            try (Connection shared = cdn.connect()) {
                for (String client : List.of("192.0.2.1", "192.0.2.2", "2001:db8:0:0:0:0:0:3")) {
                    assertThat(shared.get(NAME, "/", HTTPS, "X-Forwarded-For: " + client)
                                    .header("X-Client"))
                            .isEqualTo(client);
                }
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void aChallengeAloneGetsPastAllowedSources(HaproxyBuild haproxy) throws IOException {
        try (Edge edge = haproxy.edge().workers(1).spec("""
                        allowedSources: [127.0.0.8/31]
                        deniedSources: [127.0.0.66]
                        http: {acmeFromAnywhere: true, redirect: false}
                        """).create();
                Backend nas = Backend.start("nas", edge.host().nodeAddress(50), 5000, 5001)) {
            edge.patch("""
                    routes:
                    - name: nas
                      domains: [nas.example.com]
                      servers: [{name: nas, address: %s}]
                      http: {targetPort: 5000}
                      https: {enabled: false}
                      allowedSources: [127.0.0.8]
                    """.formatted(nas.address()));
            edge.awaitReady();
            edge.allowedDomain("shop", NAME).awaitReady();
            Client allowed = edge.client().from("127.0.0.9");
            Client validator = edge.client().from("127.0.0.20");

            assertThat(allowed.http(NAME).served()).isTrue();
            assertThat(allowed.http("nas.example.com").status()).isEqualTo(403);
            assertThat(validator.http("nas.example.com", CHALLENGE).backend()).isEqualTo("nas");
            assertThat(validator.http("unknown.test", CHALLENGE).status()).isEqualTo(403);
            try (Connection kept = validator.connect()) {
                assertThat(kept.get(NAME, CHALLENGE).served()).isTrue();
                assertThatIOException().isThrownBy(() -> kept.get(NAME, "/"));
            }
            assertThat(List.of(
                            validator.http("unknown.test"),
                            validator.http(NAME, CHALLENGE + "/../../../admin"),
                            validator.request("POST", NAME, CHALLENGE, "Content-Length: 0"),
                            validator.http(NAME, CHALLENGE, "Connection: Upgrade", "Upgrade: echo"),
                            validator.https(NAME),
                            validator.from("127.0.0.66").http(NAME, CHALLENGE)))
                    .extracting(Response::status)
                    .containsOnly(Response.NONE);
        }
    }

    @Test
    void aDeviceGetsHeaderNamesInItsOwnCaseThroughALoopbackListener() {
        int loopback = Ports.reserve();
        try (Edge edge = Edge.builder().workers(1).create()) {
            edge.patch("""
                    extraConfig: |
                      global
                          h1-case-adjust soapaction SOAPAction
                      listen printer
                          mode http
                          bind 127.0.0.1:%d
                          option h1-case-adjust-bogus-server
                          server printer %s:30080
                    routes:
                    - name: printer
                      domains: [printer.example.com]
                      servers: [{name: local, address: 127.0.0.1}]
                      http: {targetPort: %1$d}
                      https: {enabled: false}
                    """.formatted(loopback, edge.nodes().workers().get(0).address()));
            edge.awaitReady();

            assertThat(edge.client()
                            .http("printer.example.com", "/", "SOAPAction: print", "X-Other: 1")
                            .received()
                            .lines())
                    .contains("SOAPAction: print", "x-other: 1");
        }
    }
}
