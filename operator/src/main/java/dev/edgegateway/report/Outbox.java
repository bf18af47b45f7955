package dev.edgegateway.report;

import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.ApiServer;
import dev.edgegateway.cluster.client.FaultLog;
import dev.edgegateway.cluster.client.Write;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import dev.edgegateway.runtime.threads.ThreadProgress;
import dev.edgegateway.view.ObjectRef;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Sends every write, and tries each again until it succeeds. When the API server asks for a wait, all writes wait. The
 * election does not use this class, so its Lease is renewed meanwhile.
 */
final class Outbox implements AutoCloseable {
    /** An admission webhook may take up to 30 s, but the default is 10. */
    private static final Duration PATIENCE = Duration.ofSeconds(12);

    private static final Duration TICK = Duration.ofMillis(100);
    private static final Duration HANGING = Duration.ofMinutes(5);

    /**
     * Where a write waits. A newer one in the same slot replaces it.
     *
     * @param queue writes in one queue go out one by one, and wait for no other queue. Its name follows "Cannot write" in the log.
     */
    record Slot(String queue, String key) {
        /** Each namespace and each gateway has its own queues, since a webhook or a quota may hold up one alone. */
        static Slot of(String what, ObjectRef object) {
            return new Slot(
                    what + (object.namespace().isEmpty() ? " of " + object : " in namespace " + object.namespace()),
                    object.uid());
        }

        private String request() {
            return queue + "/" + key;
        }
    }

    /** Hears how a write ended, on the outbox's thread. */
    interface Receipt {
        /** For a write that needs no more tries once its object has gone. */
        Receipt UNLESS_GONE = failure -> !failure.isNotFound();

        /** For a write that needs no more tries once its object has gone or changed. */
        Receipt UNLESS_OVERTAKEN = failure -> !failure.isNotFound() && !failure.isConflict();

        default void written(String resourceVersion) {}

        /** Gives whether to try again. */
        boolean failed(ApiFailure failure);
    }

    private record Pending(Write write, Receipt receipt) {}

    private final ApiServer api;
    private final FaultLog faults;
    private final WriteQueues<Pending> queues = new WriteQueues<>();
    private final BlockingQueue<Runnable> tasks = new LinkedBlockingQueue<>();
    private final AtomicBoolean woken = new AtomicBoolean();
    private volatile @Nullable Thread thread;

    Outbox(ApiServer api, FaultLog faults) {
        this.api = api;
        this.faults = faults;
    }

    void start(ThreadMonitor threads) {
        thread = threads.start("writes", this::run);
    }

    /** A write that equals the one under way in its slot is not sent twice. */
    synchronized void post(Slot slot, Write write, Receipt receipt) {
        if (queues.underWay(slot.queue(), slot.key())
                .filter(pending -> pending.write().equals(write))
                .isPresent()) {
            queues.confirm(slot.queue(), slot.key());
            return;
        }
        queues.add(slot.queue(), slot.key(), new Pending(write, receipt), System.nanoTime());
        if (!woken.getAndSet(true)) {
            tasks.add(() -> woken.set(false));
        }
    }

    synchronized void withdraw(Slot slot) {
        queues.withdraw(slot.queue(), slot.key());
        faults.ended(slot.request());
    }

    synchronized int waitingIn(String queue) {
        return queues.waitingIn(queue);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Success and failure both go to finish.
    private void run(ThreadProgress progress) throws InterruptedException {
        while (true) {
            progress.busy(HANGING);
            List<WriteQueues.Turn<Pending>> turns;
            boolean empty;
            synchronized (this) {
                turns = queues.begin(System.nanoTime());
                empty = queues.isEmpty();
            }
            for (WriteQueues.Turn<Pending> turn : turns) {
                api.send(turn.item().write(), PATIENCE)
                        .whenComplete((version, failure) -> tasks.add(() -> finish(turn, version, failure)));
            }
            progress.idle();
            Runnable task = empty ? tasks.take() : tasks.poll(TICK.toMillis(), TimeUnit.MILLISECONDS);
            progress.busy(HANGING);
            for (; task != null; task = tasks.poll()) {
                task.run();
            }
        }
    }

    private void finish(WriteQueues.Turn<Pending> turn, @Nullable String version, @Nullable Throwable thrown) {
        ApiFailure failure = thrown == null ? null : ApiFailure.of(thrown);
        if (version != null) {
            turn.item().receipt().written(version);
        }
        boolean again = failure != null && turn.item().receipt().failed(failure);
        String request = new Slot(turn.queue(), turn.key()).request();
        synchronized (this) {
            if (failure != null) {
                queues.pause(failure.retryAfter(), System.nanoTime());
            }
            if (queues.finish(turn, again, System.nanoTime()) && again && failure != null) {
                faults.failed(
                        request, failure.retryAfter().isZero() ? "write " + turn.queue() : "write for now", failure);
            } else {
                faults.ended(request);
            }
        }
    }

    @Override
    public void close() {
        Optional.ofNullable(thread).ifPresent(Thread::interrupt);
    }
}
