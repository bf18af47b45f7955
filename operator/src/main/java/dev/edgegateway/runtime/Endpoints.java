package dev.edgegateway.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;

/** Serves the probes and the metrics over HTTP. A failing host fails no probe, since a restart would not mend it. */
final class Endpoints {
    private final PrometheusMeterRegistry registry;
    private final BooleanSupplier ready;
    private final ThreadMonitor threads;

    Endpoints(PrometheusMeterRegistry registry, ThreadMonitor threads, BooleanSupplier ready) {
        this.threads = threads;
        this.registry = registry;
        this.ready = ready;
    }

    /** Serves until the process ends, or until the server that it gives is stopped. */
    HttpServer listen(InetSocketAddress address) throws IOException {
        // A client that stalls holds a thread. It must not hold up a probe, or hold the thread for ever.
        System.setProperty("sun.net.httpserver.maxReqTime", "10");
        System.setProperty("sun.net.httpserver.maxRspTime", "30");
        HttpServer server = HttpServer.create(address, 0);
        server.setExecutor(Executors.newCachedThreadPool());
        server.createContext("/", this::answer);
        new JvmMemoryMetrics().bindTo(registry);
        new UptimeMetrics().bindTo(registry);
        server.start();
        return server;
    }

    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            switch (exchange.getRequestURI().getPath()) {
                case "/healthz" -> {
                    List<String> faults = threads.faults();
                    send(
                            exchange,
                            faults.isEmpty() ? 200 : 503,
                            (faults.isEmpty() ? "ok" : String.join("\n", faults)) + "\n");
                }
                case "/readyz" -> {
                    boolean isReady = ready.getAsBoolean();
                    send(exchange, isReady ? 200 : 503, isReady ? "ok\n" : "waiting for the API server\n");
                }
                case "/metrics" -> send(exchange, 200, registry.scrape());
                default -> send(exchange, 404, "There are /healthz, /readyz and /metrics.\n");
            }
        }
    }

    private static void send(HttpExchange exchange, int status, String text) throws IOException {
        exchange.getResponseHeaders().set("Content-Type", "text/plain; version=0.0.4; charset=utf-8");
        if (exchange.getRequestMethod().equals("HEAD")) {
            exchange.sendResponseHeaders(status, -1);
            return;
        }
        byte[] body = text.getBytes(UTF_8);
        exchange.sendResponseHeaders(status, body.length);
        exchange.getResponseBody().write(body);
    }
}
