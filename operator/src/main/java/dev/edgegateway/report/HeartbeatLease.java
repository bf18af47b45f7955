package dev.edgegateway.report;

import dev.edgegateway.cluster.client.ApiServer;
import dev.edgegateway.cluster.client.Write;
import dev.edgegateway.cluster.watch.WatchedIngress;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import dev.edgegateway.status.Heartbeat;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps the {@link Heartbeat} in its Lease: soon after it changes, and otherwise just often enough that it never runs out. */
final class HeartbeatLease implements AutoCloseable {
    private static final Duration POLL = Duration.ofSeconds(3);
    private static final Duration RENEWAL = Heartbeat.LIFETIME.dividedBy(3);
    private static final Duration RELEASE = Duration.ofSeconds(1);
    private static final Outbox.Slot SLOT = new Outbox.Slot("the Lease " + Heartbeat.LEASE, "");
    private static final DateTimeFormatter MICRO_TIME = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSSSSSX", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    private final ApiServer api;
    private final Outbox outbox;
    private volatile String namespace = "";
    private volatile @Nullable Thread thread;

    HeartbeatLease(ApiServer api, Outbox outbox) {
        this.api = api;
        this.outbox = outbox;
    }

    void start(ThreadMonitor threads, String within, Supplier<Heartbeat> source) {
        namespace = within;
        thread = threads.start("heartbeat", progress -> run(source));
    }

    private void run(Supplier<Heartbeat> source) throws InterruptedException {
        Heartbeat last = null;
        long postedAt = 0;
        while (true) {
            Heartbeat heartbeat = source.get();
            if (!heartbeat.equals(last)
                    || System.nanoTime() - postedAt > RENEWAL.minus(POLL).toNanos()) {
                outbox.post(SLOT, write(heartbeat, Heartbeat.LIFETIME), failure -> true);
                last = heartbeat;
                postedAt = System.nanoTime();
            }
            Thread.sleep(POLL.toMillis());
        }
    }

    private Write write(Heartbeat heartbeat, Duration lifetime) {
        return Write.overwrite(
                "/apis/coordination.k8s.io/v1/namespaces/" + namespace + "/leases/" + Heartbeat.LEASE,
                WatchedIngress.FIELD_MANAGER,
                Map.of(
                        "apiVersion",
                        "coordination.k8s.io/v1",
                        "kind",
                        "Lease",
                        "metadata",
                        Map.of("name", Heartbeat.LEASE, "annotations", Map.of(Heartbeat.ANNOTATION, heartbeat.text())),
                        "spec",
                        Map.of(
                                "renewTime",
                                MICRO_TIME.format(Instant.now()),
                                "leaseDurationSeconds",
                                lifetime.toSeconds())));
    }

    /** Gives the Lease up, as an elector does. If that fails, it runs out by itself. */
    @Override
    public void close() {
        Thread running = thread;
        if (running != null) {
            running.interrupt();
            api.send(write(Heartbeat.EMPTY, RELEASE), RELEASE)
                    .completeOnTimeout("", RELEASE.toMillis(), TimeUnit.MILLISECONDS)
                    .exceptionally(failure -> "")
                    .join();
        }
    }
}
