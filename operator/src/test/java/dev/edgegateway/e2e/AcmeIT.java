package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Pebble;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.Wait;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** Pebble is the CA, and lego plays cert-manager. */
class AcmeIT {
    private final Path folder = Folders.temporary();

    @Test
    void aCertificateIsIssuedThroughTheHttpPortOnlyForAnAdmittedName() throws IOException {
        int solverPort = Ports.reserve();
        HttpServer solver = serveChallenges(solverPort);
        try (Edge edge = Edge.builder()
                        .workers(0)
                        .spec("http: {targetPort: %d}".formatted(solverPort))
                        .spec("workers: {nodeSelector: null, servers: [{name: solver, address: 127.0.0.1}]}")
                        .start();
                Pebble pebble = new Pebble("127.0.0.1", edge.host().address(), edge.httpPort())) {
            edge.ingress("podinfo", "podinfo.example.com");
            Wait.until(
                    "the redirect",
                    () -> edge.client().http("podinfo.example.com").status() == 301);

            order(pebble, "podinfo.example.com").output();
            assertThat(Command.of(
                                    "openssl",
                                    "x509",
                                    "-noout",
                                    "-text",
                                    "-in",
                                    folder.resolve("certificates/podinfo.example.com.crt"))
                            .output())
                    .contains("Pebble Intermediate CA", "DNS:podinfo.example.com");

            Command.Result refused = order(pebble, "unlisted.example.com");
            assertThat(refused.succeeded()).isFalse();
            assertThat(refused.stdout() + refused.stderr()).contains("unauthorized", "returned 403");
        } finally {
            solver.stop(0);
        }
    }

    private Command.Result order(Pebble pebble, String name) {
        return Command.of("lego", "--server=" + pebble.directory(), "--path", folder, "--accept-tos")
                .arguments("--email=admin@example.com", "--domains", name, "--http", "--http.webroot", folder, "run")
                .environment("LEGO_CA_CERTIFICATES", pebble.serverCertificate())
                .run();
    }

    /** Lego's own listener is open only during a challenge, and would fail the edge's checks before it. */
    private HttpServer serveChallenges(int port) throws IOException {
        HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", port), 0);
        server.createContext("/.well-known/acme-challenge/", exchange -> {
            try (exchange) {
                byte[] token = Files.readAllBytes(
                        Path.of(folder + exchange.getRequestURI().getPath()));
                exchange.sendResponseHeaders(200, token.length);
                exchange.getResponseBody().write(token);
            }
        });
        server.start();
        return server;
    }
}
