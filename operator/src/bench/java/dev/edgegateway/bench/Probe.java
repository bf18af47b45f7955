package dev.edgegateway.bench;

import dev.edgegateway.lab.Folders;
import java.io.IOException;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Asks an edge for a name until the answer changes. It asks for a challenge, which both configs pass to a backend. */
final class Probe implements AutoCloseable {
    static final String CHALLENGE = "/.well-known/acme-challenge/token";

    private static final long SHORTEST_PAUSE = TimeUnit.MICROSECONDS.toNanos(400);
    private static final long LONGEST_PAUSE = TimeUnit.MILLISECONDS.toNanos(10);
    private static final long PATIENCE = TimeUnit.SECONDS.toNanos(120);

    /** The edge refuses a name with 403, and Traefik with 404. */
    private static final Set<Integer> REFUSALS = Set.of(403, 404);

    enum Outcome {
        SERVED,
        REFUSED,
        OTHER
    }

    private final String address;
    private final int port;
    private Wire wire;

    Probe(String address, int port) {
        this.address = address;
        this.port = port;
    }

    static String request(String name, String path) {
        return "GET " + path + " HTTP/1.1\r\nHost: " + name + "\r\n\r\n";
    }

    /** Gives the time of the first such answer. Pauses grow to 2% of the wait, which bounds both error and cost. */
    long await(String name, Outcome wanted) throws IOException {
        long began = System.nanoTime();
        while (ask(name) != wanted) {
            long waited = System.nanoTime() - began;
            if (waited > PATIENCE) {
                throw new IllegalStateException(name + " was never " + wanted + ". See the logs in " + Folders.LOGS);
            }
            LockSupport.parkNanos(Math.min(LONGEST_PAUSE, Math.max(SHORTEST_PAUSE, waited / 50)));
        }
        return System.nanoTime();
    }

    /** One request, with no retry. The connection stays open for the next if the edge lets it. */
    Outcome ask(String name) throws IOException {
        try {
            if (wire == null) {
                wire = new Wire(new Socket(address, port));
            }
            wire.send(request(name, CHALLENGE));
            Wire.Answer answer = wire.receive();
            if (answer.closes()) {
                close();
            }
            return answer.isFromBackend()
                    ? Outcome.SERVED
                    : REFUSALS.contains(answer.status()) ? Outcome.REFUSED : Outcome.OTHER;
        } catch (IOException e) {
            close();
            return Outcome.OTHER;
        }
    }

    @Override
    public void close() throws IOException {
        if (wire != null) {
            wire.close();
            wire = null;
        }
    }
}
