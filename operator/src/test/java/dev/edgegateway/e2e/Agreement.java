package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Edge;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;

/** Watches a gateway's Ready condition beside a client that keeps asking, and measures how long they disagree. */
final class Agreement implements AutoCloseable {
    /** A fault may cost only some of the requests, so the client counts as failing for this long after each failure. */
    private static final Duration AFTERMATH = Duration.ofSeconds(1);

    private static final Duration LIMIT = Duration.ofMinutes(9);

    private final Edge edge;
    private final Thread watcher = new Thread(this::watch, "agreement");
    private final Thread client = new Thread(this::ask, "agreement-client");
    private final Instant end = Instant.now().plus(LIMIT);
    private volatile String name;
    private volatile Instant servedSince = Instant.now();
    private volatile Instant answeredAt = Instant.now();
    private volatile Duration longest = Duration.ZERO;
    private volatile boolean closed;

    Agreement(Edge edge, String name) {
        this.edge = edge;
        this.name = name;
        for (Thread thread : List.of(watcher, client)) {
            thread.setDaemon(true);
            thread.start();
        }
    }

    /** From now on the client wants this name, so that frozen names fail it too. Earlier answers no longer count. */
    void askFor(String newest) {
        name = newest;
        servedSince = Instant.now();
    }

    boolean clientIsServed() {
        return servedSince.plus(AFTERMATH).isBefore(answeredAt)
                && answeredAt.plus(AFTERMATH.multipliedBy(2)).isAfter(Instant.now());
    }

    Duration longestDisagreement() {
        assertThat(watcher.isAlive() && client.isAlive())
                .as("it is still watching")
                .isTrue();
        return longest;
    }

    private void ask() {
        while (goesOn()) {
            if (edge.client().http(name).status() != 301
                    || !edge.client().https(name).served()) {
                servedSince = Instant.now();
            }
            answeredAt = Instant.now();
        }
    }

    private void watch() {
        Instant agreedAt = Instant.now();
        while (goesOn()) {
            boolean ready =
                    edge.gateway().condition("Ready").path("status").asText().equals("True");
            agreedAt = ready == clientIsServed() ? Instant.now() : agreedAt;
            longest = Collections.max(List.of(longest, Duration.between(agreedAt, Instant.now())));
        }
    }

    private boolean goesOn() {
        try {
            Thread.sleep(150);
        } catch (InterruptedException e) {
            return false;
        }
        return !closed && Instant.now().isBefore(end);
    }

    @Override
    public void close() {
        closed = true;
    }
}
