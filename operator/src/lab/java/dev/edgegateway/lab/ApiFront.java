package dev.edgegateway.lab;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.client.internal.SSLUtils;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.net.URL;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import javax.net.ssl.SSLContext;

/** A plain-HTTP proxy in front of the API server. Unlike a {@link Relay}, it can read what passes. */
public final class ApiFront implements AutoCloseable {
    private static final String BUSY =
            "HTTP/1.1 429 Too Many Requests\r\nRetry-After: 1\r\nContent-Length: 0\r\nConnection: close\r\n\r\n";

    private final int port = Ports.reserve();
    private final TcpServer server = new TcpServer("127.0.0.1", port, this::serve);
    private final URL target;
    private final SSLContext tls;
    private final Duration busyFor;
    private final AtomicReference<Instant> firstRequest = new AtomicReference<>();
    private final AtomicInteger putOff = new AtomicInteger();
    private final AtomicInteger webSockets = new AtomicInteger();
    private volatile int silencedWebSockets;

    /** @param busyFor how long it answers 429, counted from the first request */
    public ApiFront(Cluster cluster, Duration busyFor) {
        this.busyFor = busyFor;
        target = cluster.client().getMasterUrl();
        try {
            tls = SSLContext.getInstance("TLS");
            tls.init(null, SSLUtils.trustManagers(cluster.client().getConfiguration()), null);
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException(e);
        }
        server.start();
    }

    /** Copies a kubeconfig that has a token, and points the copy at this proxy. */
    public Path kubeconfig(Path original) {
        ObjectNode config = Yaml.parse(Folders.read(original));
        ((ObjectNode) config.at("/clusters/0")).putObject("cluster").put("server", "http://127.0.0.1:" + port);
        return Folders.write(Folders.temporary().resolve("kubeconfig"), config.toString());
    }

    /** How many requests it has answered with 429. */
    public int putOff() {
        return putOff.get();
    }

    /** How many WebSockets have been opened so far. */
    public int webSockets() {
        return webSockets.get();
    }

    /** The WebSockets that are open deliver nothing more, and stay open. New ones work. */
    public void silenceWebSockets() {
        silencedWebSockets = webSockets.get();
    }

    private void serve(Socket client) throws IOException {
        HttpHead head = HttpHead.read(client.getInputStream());
        firstRequest.compareAndSet(null, Instant.now());
        if (Instant.now().isBefore(firstRequest.get().plus(busyFor))) {
            putOff.incrementAndGet();
            client.getOutputStream().write(BUSY.getBytes(ISO_8859_1));
            return;
        }

        try (Socket api = tls.getSocketFactory().createSocket(target.getHost(), target.getPort())) {
            api.getOutputStream().write((head + "\n").replace("\n", "\r\n").getBytes(ISO_8859_1));
            Background.run(() -> {
                try (client) {
                    deliver(api, client.getOutputStream());
                }
            });
            client.getInputStream().transferTo(api.getOutputStream());
        }
    }

    private void deliver(Socket api, OutputStream client) throws IOException {
        int number = Integer.MAX_VALUE;
        byte[] buffer = new byte[16_384];
        for (int count; (count = api.getInputStream().read(buffer)) >= 0; ) {
            if (new String(buffer, 0, count, ISO_8859_1).startsWith("HTTP/1.1 101")) {
                number = webSockets.incrementAndGet();
            }
            if (number > silencedWebSockets) {
                client.write(buffer, 0, count);
            }
        }
    }

    @Override
    public void close() {
        server.stop();
    }
}
