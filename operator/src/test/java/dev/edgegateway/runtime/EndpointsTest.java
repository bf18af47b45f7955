package dev.edgegateway.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import dev.edgegateway.runtime.threads.ThreadProgress;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class EndpointsTest {
    @Test
    void livenessFailsWhileAThreadHangsAndOnceOneHasDied() throws IOException, InterruptedException {
        ThreadMonitor threads = new ThreadMonitor();
        HttpServer server = new Endpoints(new PrometheusMeterRegistry(PrometheusConfig.DEFAULT), threads, () -> true)
                .listen(new InetSocketAddress("127.0.0.1", 0));
        try (ThreadProgress progress = threads.register("slow")) {
            assertThat(healthz(server)).isEqualTo("200 ok");

            progress.busy(Duration.ZERO);
            assertThat(healthz(server)).startsWith("503").contains("slow");
            progress.idle();
            assertThat(healthz(server)).isEqualTo("200 ok");

            threads.start("doomed", unused -> {
                        throw new LinkageError("on purpose");
                    })
                    .join();
            assertThat(healthz(server)).startsWith("503").contains("doomed", "LinkageError");
        } finally {
            server.stop(0);
        }
    }

    private static String healthz(HttpServer server) throws IOException, InterruptedException {
        HttpResponse<String> response = HttpClient.newHttpClient()
                .send(
                        HttpRequest.newBuilder(URI.create("http://127.0.0.1:"
                                        + server.getAddress().getPort() + "/healthz"))
                                .build(),
                        HttpResponse.BodyHandlers.ofString());
        return response.statusCode() + " " + response.body().strip();
    }
}
