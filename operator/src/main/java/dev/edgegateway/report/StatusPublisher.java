package dev.edgegateway.report;

import dev.edgegateway.runtime.threads.ThreadMonitor;
import dev.edgegateway.runtime.threads.ThreadProgress;
import dev.edgegateway.status.ReconciledGateway;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one writer of statuses. In each pass it asks every source which objects differ from what they should say, posts
 * those writes, and withdraws the writes that are no longer wanted. Requests for a pass merge, and each pass covers every
 * object, so a busy object cannot delay another by more than one pass.
 */
final class StatusPublisher implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(StatusPublisher.class);

    /** A pause before the work leaves the cores and the API server to the change that caused it. */
    private static final Duration PAUSE = Duration.ofMillis(50);

    /** A status can change by time alone, so a pass runs at least this often. */
    private static final Duration RESYNC = Duration.ofSeconds(30);

    private static final Duration RETRY = Duration.ofSeconds(2);
    private static final Duration HANGING = Duration.ofMinutes(5);

    /** Works out the statuses of some kinds, and records the Events and metrics that go with them. */
    interface Source {
        /** @param gateways by uid, with the hosts' newest outcomes */
        List<StatusWrite> report(Map<String, ReconciledGateway> gateways, Instant now);
    }

    private record Posted(StatusWrite write, Instant at) {}

    private final Outbox outbox;
    private final Supplier<Map<String, ReconciledGateway>> gateways;
    private final Semaphore requests = new Semaphore(1);
    private final Map<Source, Map<Outbox.Slot, Posted>> posted = new HashMap<>();

    /** The exception of each source that failed in the last pass. */
    private final Map<Source, String> failures = new HashMap<>();

    private volatile @Nullable Thread thread;

    StatusPublisher(Outbox outbox, Supplier<Map<String, ReconciledGateway>> gateways) {
        this.outbox = outbox;
        this.gateways = gateways;
    }

    /** @param others run after a second pause, by when most names are live and so need one write instead of two */
    void start(ThreadMonitor threads, Source first, List<Source> others) {
        thread = threads.start("status", progress -> {
            while (true) {
                awaitRequest(progress);
                Thread.sleep(PAUSE.toMillis());
                requests.drainPermits();
                publish(first);
                Thread.sleep(PAUSE.toMillis());
                others.forEach(this::publish);
            }
        });
    }

    void requestPass() {
        if (requests.availablePermits() == 0) {
            requests.release();
        }
    }

    /** While a source keeps throwing, the thread stays busy and at last counts as hanging, so no status freezes unnoticed. */
    private void awaitRequest(ThreadProgress progress) throws InterruptedException {
        if (failures.isEmpty()) {
            progress.idle();
            requests.tryAcquire(RESYNC.toMillis(), TimeUnit.MILLISECONDS);
            progress.busy(HANGING);
        } else {
            requests.tryAcquire(RETRY.toMillis(), TimeUnit.MILLISECONDS);
        }
    }

    private void publish(Source source) {
        try {
            Instant now = Instant.now();
            post(source, source.report(gateways.get(), now), now);
            failures.remove(source);
        } catch (RuntimeException e) {
            if (!e.toString().equals(failures.put(source, e.toString()))) {
                LOG.error("Cannot work out a status, and will try again", e);
            }
        }
    }

    private void post(Source source, List<StatusWrite> writes, Instant now) {
        Map<Outbox.Slot, Posted> before = posted.getOrDefault(source, Map.of());
        Map<Outbox.Slot, Posted> wanted = new HashMap<>();
        for (StatusWrite write : writes) {
            Posted last = before.get(write.slot());
            if (last == null
                    || !write.repeats(last.write())
                    || !now.isBefore(last.at().plus(RESYNC))) {
                outbox.post(write.slot(), write.write(), write.receipt());
                last = new Posted(write, now);
            }
            wanted.put(write.slot(), last);
        }
        before.keySet().stream().filter(slot -> !wanted.containsKey(slot)).forEach(outbox::withdraw);
        posted.put(source, wanted);
    }

    @Override
    public void close() {
        Optional.ofNullable(thread).ifPresent(Thread::interrupt);
    }
}
