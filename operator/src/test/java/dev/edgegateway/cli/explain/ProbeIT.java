package dev.edgegateway.cli.explain;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.IpAddress;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real handshakes with a server on loopback. No name is looked up in DNS. */
class ProbeIT {
    private static final IpAddress LOOPBACK = new IpAddress("127.0.0.1");

    @TempDir
    static Path folder;

    private static HttpsServer server;
    private static String authority;

    @BeforeAll
    static void serve() throws IOException, GeneralSecurityException {
        Command.of("sh", "-ec", """
                cd "$0"
                openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=shop -keyout key -out crt -addext subjectAltName=DNS:shop.test
                openssl pkcs12 -export -inkey key -in crt -passout pass:lab -out store.p12
                """, folder).output();
        authority = Files.readString(folder.resolve("crt"));
        KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
        keys.init(KeyStore.getInstance(folder.resolve("store.p12").toFile(), "lab".toCharArray()), "lab".toCharArray());
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(keys.getKeyManagers(), null, null);
        server = HttpsServer.create(new InetSocketAddress(LOOPBACK.text(), 0), 0);
        server.setHttpsConfigurator(new HttpsConfigurator(context));
        server.createContext("/", exchange -> {
            exchange.sendResponseHeaders(
                    Integer.parseInt(exchange.getRequestURI().getPath().substring(1)), -1);
            exchange.close();
        });
        server.start();
    }

    @AfterAll
    static void stop() {
        server.stop(0);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            shop.test | 127.0.0.1 | /200 | true  | ok    answer       The ingress says 200
            shop.test | 127.0.0.1 | /404 | true  | FAIL  answer       The ingress says 404
            shop.test | 127.0.0.1 | /502 | true  | FAIL  answer       The ingress says 502
            shop.test | 127.0.0.1 | /200 | false | this machine does not trust it
            blog.test | 127.0.0.1 | /200 | true  | FAIL  certificate  The certificate is for "shop.test", and not for blog.test
            shop.test | 127.0.0.2 | /200 | true  | FAIL  DNS          DNS points elsewhere: to 127.0.0.2
            shop.test |           | /200 | true  | FAIL  DNS          DNS has no address
            """)
    void stopsAtTheFirstThingThatIsWrong(String name, String dns, String path, boolean trusted, String last)
            throws Exception {
        assertThat(lastLine(name, dns, path, trusted, server.getAddress().getPort(), Duration.ofSeconds(30)))
                .contains(last);
    }

    @Test
    void anEdgeThatRefusesOrSaysNothingIsNamed() throws Exception {
        try (ServerSocket mute = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            assertThat(lastLine("shop.test", "127.0.0.1", "/", true, mute.getLocalPort(), Duration.ofMillis(500)))
                    .contains("FAIL  edge", "it says nothing");
        }
        assertThat(lastLine("shop.test", "127.0.0.1", "/", true, Ports.reserve(), Duration.ofSeconds(30)))
                .contains("The edge does not answer", "connection refused");
    }

    private static String lastLine(String name, String dns, String path, boolean trusted, int port, Duration patience)
            throws Exception {
        SocketNetwork sockets = new SocketNetwork(trusted ? authority : null, patience);
        Network network = new Network() {
            @Override
            public List<IpAddress> resolve(String asked) {
                return Stream.ofNullable(asked.equals(name) ? dns : asked)
                        .map(IpAddress::new)
                        .toList();
            }

            @Override
            public RequestOutcome visit(IpAddress address, int to, boolean tls, DomainPattern host, String page) {
                return sockets.visit(address, to, tls, host, page);
            }
        };
        ExpectedEdge expected = new ExpectedEdge(
                true, List.of(LOOPBACK.text()), true, List.of(), 0, port, Audience.EVERYONE, null, null);
        List<Finding> findings =
                Probe.follow(network, DomainPattern.parse(name).toOptional().orElseThrow(), path, expected, null);
        assertThat(findings.subList(0, findings.size() - 1)).noneMatch(Finding::wrong);
        return findings.get(findings.size() - 1).line();
    }
}
