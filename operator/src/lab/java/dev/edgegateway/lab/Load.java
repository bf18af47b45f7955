package dev.edgegateway.lab;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.Stream;

/** Clients that ask for one name in the background, with no retry, and count what goes wrong. */
public final class Load implements AutoCloseable {
    private static final Duration LIMIT = Duration.ofMinutes(5);

    public enum Kind {
        NEW_CONNECTIONS(10),
        KEEP_ALIVE(10),
        // A handshake costs both of its ends several milliseconds.
        TLS(100);

        private final Duration pause;

        Kind(int pauseMillis) {
            pause = Duration.ofMillis(pauseMillis);
        }
    }

    /** Failures are counted by cause. The gap is the longest time for which one client had no good answer. */
    public record Report(int requests, Map<String, Integer> failures, Duration longestGap) {}

    private final Client client;
    private final String name;
    private final long deadline = System.nanoTime() + LIMIT.toNanos();
    private final Map<String, Integer> failures = new TreeMap<>();
    private final Map<Kind, Integer> requests = new TreeMap<>();
    private final List<Future<?>> clients;
    private long longestGap;
    private volatile boolean stopping;

    private Load(Client client, String name, Kind... kinds) {
        this.client = client;
        this.name = name;
        clients = Stream.of(kinds)
                .<Future<?>>map(kind -> Background.run(() -> run(kind)))
                .toList();
    }

    /** One client of each given kind, or of every kind. It returns when each has had its first answer. */
    public static Load start(Client client, String name, Kind... kinds) {
        Kind[] chosen = kinds.length == 0 ? Kind.values() : kinds;
        Load load = new Load(client, name, chosen);
        Wait.until("the load to start", () -> Stream.of(chosen).allMatch(load::hasStarted));
        return load;
    }

    public synchronized Report soFar() {
        int total = requests.values().stream().mapToInt(Integer::intValue).sum();
        return new Report(total, Map.copyOf(failures), Duration.ofNanos(longestGap));
    }

    /** Each client sends one more request first, so the report covers all that happened before this call. */
    public Report stop() {
        stopping = true;
        for (Future<?> running : clients) {
            try {
                running.get();
            } catch (InterruptedException | ExecutionException e) {
                throw new IllegalStateException("The load did not last", e);
            }
        }
        return soFar();
    }

    @Override
    public void close() {
        stop();
    }

    private void run(Kind kind) throws IOException {
        Connection connection = null;
        long lastGood = System.nanoTime();
        boolean last;
        do {
            last = stopping;
            Response response;
            try {
                if (connection == null) {
                    connection = kind == Kind.TLS ? client.connectTls(name) : client.connect();
                }
                response = connection.get(name, "/");
            } catch (IOException e) {
                response = Response.none(e);
            }
            boolean good = response.served() || response.status() == 301;
            long now = System.nanoTime();
            count(kind, good, response, now - lastGood);
            lastGood = good ? now : lastGood;
            if (connection != null
                    && (last
                            || !good
                            || kind != Kind.KEEP_ALIVE
                            || response.head().closes())) {
                connection.close();
                connection = null;
            }
            if (now - deadline > 0) {
                throw new IllegalStateException("A load runs for at most " + LIMIT);
            }
            Wait.pause(kind.pause);
        } while (!last);
    }

    private synchronized void count(Kind kind, boolean good, Response response, long gap) {
        requests.merge(kind, 1, Integer::sum);
        longestGap = Math.max(longestGap, gap);
        if (!good) {
            String cause = response.status() == Response.NONE
                    ? response.body()
                    : response.head().line();
            failures.merge(kind + ": " + cause, 1, Integer::sum);
        }
    }

    private synchronized boolean hasStarted(Kind kind) {
        return requests.containsKey(kind);
    }
}
