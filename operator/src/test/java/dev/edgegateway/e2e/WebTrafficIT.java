package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.HttpHead;
import dev.edgegateway.lab.Response;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What the built-in config does with requests, well-meant or not. */
@ParameterizedClass
@EnumSource(Debian.class)
class WebTrafficIT {
    private static final String CHALLENGE = "/.well-known/acme-challenge/to-ken_1";
    private static final Map<Debian, Edge> EDGES = new ConcurrentHashMap<>();

    @Parameter
    Debian release;

    @BeforeParameterizedClassInvocation
    static void start(Debian release) {
        Edge edge = Edge.builder()
                .host(HostChecks.builder(release).withIpv6().start())
                .start();
        EDGES.put(release, edge);
        edge.create("{apiVersion: edgegateway.dev/v1alpha1, kind: AllowedDomain, metadata: {name: plain},"
                        + " spec: {domains: [plain.test, '*.plain.deep.test', open.deep.test], plainHttp: true}}")
                .awaitReady();
        edge.allowedDomain(
                        "names",
                        "example.com",
                        "*.one.test",
                        ".deep.test",
                        "shut.plain.deep.test",
                        " UPPER.test. ",
                        "faß.de",
                        ".a.b.c.d.e.f.g.h")
                .awaitReady();
    }

    @AfterParameterizedClassInvocation
    static void stop(Debian release) {
        Optional.ofNullable(EDGES.remove(release)).ifPresent(Edge::close);
    }

    private Client client() {
        return EDGES.get(release).client();
    }

    @Test
    void eachKindOfEntryAdmitsItsNames() {
        for (String name : List.of(
                "example.com",
                "a.one.test",
                "a.deep.test",
                "a.b.c.d.e.f.g.h.i.j.deep.test",
                "upper.test",
                "xn--fa-hia.de",
                "x.y.a.b.c.d.e.f.g.h")) {
            assertThat(client().http(name).status()).as(name).isEqualTo(301);
            assertThat(client().https(name).served()).as(name).isTrue();
        }
    }

    @Test
    void lookAlikesAndNeighboursAreRefusedOnBothPorts() {
        for (String name : List.of(
                "evilexample.com",
                "sub.example.com",
                "example.com.evil.test",
                "com",
                "one.test",
                "a.b.one.test",
                "deep.test",
                "evildeep.test",
                "fass.de",
                "a.b.c.d.e.f.g.h",
                "*.one.test",
                ".deep.test",
                "..deep.test",
                "example.com..")) {
            assertThat(client().http(name).status()).as(name).isEqualTo(403);
            assertThat(client().http(name, CHALLENGE).status()).as(name).isEqualTo(403);
            assertThat(client().https(name).status()).as(name).isEqualTo(Response.NONE);
        }
        assertThat(client().https(Client.NO_SNI, "example.com", "/").status()).isEqualTo(Response.NONE);
    }

    @Test
    void caseAFinalDotAndAPortDoNotMatter() {
        for (String host : List.of("EXAMPLE.COM", "example.com.", "example.com:80", "Example.Com.:8080")) {
            assertThat(client().http(host, "/").header("Location")).as(host).isEqualTo(https("/"));
        }
        assertThat(client().https("EXAMPLE.COM").served()).isTrue();
        assertThat(client().https("example.com.").served()).isTrue();
    }

    @Test
    void aHostHeaderCannotSteerTheRedirect() {
        for (String host : List.of(
                "evil.test/example.com",
                "evil.test/.deep.test",
                "evil.test,example.com",
                "example.com,evil.test",
                "example.com:80@evil.test",
                "evil.test#.deep.test",
                "evil.test\\a.deep.test",
                "")) {
            assertThat(client().http(host).status()).as(host).isIn(400, 403);
        }
        assertThat(client().raw("GET / HTTP/1.1\r\nHost: evil.test\r\nHost: plain.test\r\n\r\n")
                        .status())
                .isIn(400, 403);
        assertThat(client().raw("GET / HTTP/1.1\r\nHost: plain.test\r\nHost: evil.test\r\n\r\n")
                        .status())
                .isIn(400, 403);
        assertThat(client().raw("GET http://evil.test/ HTTP/1.1\r\nHost: plain.test\r\n\r\n")
                        .status())
                .isIn(400, 403);
        assertThat(client().raw("GET / HTTP/1.0\r\n\r\n").status()).isEqualTo(403);
    }

    @Test
    void theRedirectKeepsPathQueryAndMethod() {
        assertThat(client().http("example.com", "/a%20b//c?x=1&y=%2F").header("Location"))
                .isEqualTo(https("/a%20b//c?x=1&y=%2F"));
        assertThat(client().request("HEAD", "example.com", "/").status()).isEqualTo(301);
        for (String method : List.of("POST", "PUT", "DELETE")) {
            Response response = client().request(method, "example.com", "/form?a=b", "Content-Length: 0");
            assertThat(response.status()).isEqualTo(308);
            assertThat(response.header("Location")).isEqualTo(https("/form?a=b"));
        }
    }

    @Test
    void onlyARealChallengePathGoesThroughInClearText() {
        assertThat(client().http("example.com", CHALLENGE).served()).isTrue();
        for (String rest : List.of(
                "../../admin", "..%2f..%2fadmin", "%2e%2e/admin", "token/../../../admin", "..", "", "a;/admin")) {
            assertThat(client().http("example.com", "/.well-known/acme-challenge/" + rest)
                            .status())
                    .as(rest)
                    .isEqualTo(301);
        }
    }

    @Test
    void theMostSpecificEntryDecidesOnTheRedirect() {
        assertThat(client().http("open.deep.test").served()).isTrue();
        assertThat(client().http("a.plain.deep.test").served()).isTrue();
        assertThat(client().http("shut.plain.deep.test").status()).isEqualTo(301);
        assertThat(client().http("a.b.plain.deep.test").status()).isEqualTo(301);
    }

    @Test
    void onlyTheEdgeSaysWhoTheClientIs() {
        HttpHead received = client().from("127.9.9.9")
                .http(
                        "plain.test",
                        "/",
                        "X-Forwarded-For: 6.6.6.6",
                        "x-real-ip: 6.6.6.6",
                        "X-Forwarded-Proto: https",
                        "Forwarded: for=6.6.6.6",
                        "X-Forwarded-Host: 6.6.6.6",
                        "X_Forwarded_For: 6.6.6.6",
                        "Proxy: 6.6.6.6",
                        "X-Mine: kept")
                .received();
        assertThat(received.toString()).doesNotContain("6.6.6.6");
        assertThat(received.headers("X-Forwarded-For")).containsExactly("127.9.9.9");
        assertThat(received.headers("X-Real-IP")).containsExactly("127.9.9.9");
        assertThat(received.headers("X-Forwarded-Proto")).containsExactly("http");
        assertThat(received.header("X-Mine")).isEqualTo("kept");
    }

    @Test
    void thirtyKibibytesOfCookiesPass() {
        String cookies = "a=" + "b".repeat(30 * 1024);

        assertThat(client().http("plain.test", "/", "Cookie: " + cookies)
                        .received()
                        .header("Cookie"))
                .isEqualTo(cookies);
        assertThat(client().http("example.com", "/", "Cookie: " + cookies).status())
                .isEqualTo(301);
    }

    @Test
    void ipv6ClientsAreServed() {
        assertThat(client().to("::1").http("plain.test").received().header("X-Real-IP"))
                .isEqualTo("::1");
        assertThat(client().to("::1").https("example.com").served()).isTrue();
    }

    @Test
    void aClientHelloInSeveralSegmentsIsAnswered() throws Exception {
        SSLEngine engine = SSLContext.getDefault().createSSLEngine();
        engine.setUseClientMode(true);
        SSLParameters parameters = engine.getSSLParameters();
        parameters.setServerNames(List.of(new SNIHostName("example.com")));
        engine.setSSLParameters(parameters);
        ByteBuffer hello = ByteBuffer.allocate(engine.getSession().getPacketBufferSize());
        engine.wrap(ByteBuffer.allocate(0), hello);
        Edge edge = EDGES.get(release);
        try (Socket socket = new Socket(edge.host().address(), edge.httpsPort())) {
            socket.setTcpNoDelay(true);
            socket.getOutputStream().write(hello.array(), 0, 20);
            Thread.sleep(200);
            socket.getOutputStream().write(hello.array(), 20, hello.position() - 20);
            assertThat(socket.getInputStream().read())
                    .as("the type of a handshake record")
                    .isEqualTo(22);
        }
    }

    @Test
    void theApiPortReachesAControlPlaneOnLoopbackOnly() {
        Edge edge = EDGES.get(release);
        Client api = new Client("127.0.0.1", edge.kubeApiPort(), edge.kubeApiPort());
        assertThat(api.https("kubernetes").backend())
                .isEqualTo(edge.nodes().controlPlanes().get(0).name());
        assertThat(api.to(edge.host().address()).https("kubernetes").status()).isEqualTo(Response.NONE);
    }

    private String https(String path) {
        return "https://example.com:" + EDGES.get(release).httpsPort() + path;
    }
}
