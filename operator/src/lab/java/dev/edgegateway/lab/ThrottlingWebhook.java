package dev.edgegateway.lab;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** An admission webhook that makes the API server answer 429, with Retry-After, to writes of an AllowedDomain's status. */
public final class ThrottlingWebhook implements AutoCloseable {
    private final Cluster cluster;
    private final HttpsServer server;
    private final Duration wait;
    private final List<Instant> refusals = new CopyOnWriteArrayList<>();
    private volatile boolean called;

    /** Returns once the API server calls it. */
    public ThrottlingWebhook(Cluster cluster, Duration wait) throws IOException {
        this.cluster = cluster;
        this.wait = wait;
        server = HttpsServer.create(new InetSocketAddress("127.0.0.1", Ports.reserve()), 0);
        server.setHttpsConfigurator(new HttpsConfigurator(Tls.server()));
        server.createContext("/", this::answer);
        server.start();
        cluster.apply(
                """
                {apiVersion: admissionregistration.k8s.io/v1, kind: ValidatingWebhookConfiguration, metadata: {name: throttle},
                 webhooks: [{name: throttle.example.com, admissionReviewVersions: [v1], sideEffects: None,
                             clientConfig: {url: 'https://127.0.0.1:%d/', caBundle: %s},
                             rules: [{apiGroups: ['*'], apiVersions: ['*'], operations: ['*'],
                                      resources: [alloweddomains/status, configmaps]}]}]}
                """.formatted(server.getAddress().getPort(), Base64.getEncoder().encodeToString(Tls.certificate())));
        Wait.until("the webhook to be called", () -> {
            cluster.kubectl("create", "configmap", "witness", "--dry-run=server");
            return called;
        });
    }

    /** When each write was refused. */
    public List<Instant> refusals() {
        return List.copyOf(refusals);
    }

    private void answer(HttpExchange exchange) throws IOException {
        JsonNode request =
                new ObjectMapper().readTree(exchange.getRequestBody()).path("request");
        boolean refused = request.has("subResource");
        if (refused) {
            refusals.add(Instant.now());
        }
        called = true;
        byte[] review = Yaml.parse("""
                {apiVersion: admission.k8s.io/v1, kind: AdmissionReview,
                 response: {uid: %s, allowed: %s, status: {code: 429, message: busy, details: {retryAfterSeconds: %d}}}}
                """.formatted(request.path("uid"), !refused, wait.toSeconds()))
                .toString()
                .getBytes(StandardCharsets.UTF_8);
        try (exchange) {
            exchange.getResponseHeaders().add("Content-Type", "application/json");
            exchange.sendResponseHeaders(200, review.length);
            exchange.getResponseBody().write(review);
        }
    }

    @Override
    public void close() {
        cluster.kubectl("delete", "validatingwebhookconfiguration", "throttle").output();
        server.stop(0);
    }
}
