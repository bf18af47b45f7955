package dev.edgegateway.bench;

import dev.edgegateway.lab.Cluster;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** The floor: a watch that does nothing but note when each event arrives. */
final class Watcher implements AutoCloseable {
    private record Arrival(String event, long at) {}

    private final BlockingQueue<Arrival> arrivals = new LinkedBlockingQueue<>();
    private final Api api;

    Watcher(Cluster cluster) throws IOException, GeneralSecurityException {
        api = new Api(cluster);
        Wire events = api.watch();
        Lanes.background(() -> {
            while (true) {
                arrivals.add(new Arrival(events.line(), System.nanoTime()));
            }
        });
    }

    /** When the next event arrived, which must be about this name. */
    long arrivalOf(String name) throws InterruptedException {
        Arrival next = arrivals.poll(1, TimeUnit.MINUTES);
        if (next == null || !next.event().contains('"' + name + '"')) {
            throw new IllegalStateException("The watcher expected " + name + " and got " + next);
        }
        return next.at();
    }

    @Override
    public void close() throws IOException {
        api.close();
    }
}
