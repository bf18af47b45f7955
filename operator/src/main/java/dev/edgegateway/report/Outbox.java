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
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Sends every write, and tries each again until it is through. No caller waits for the API server. */
final class Outbox implements AutoCloseable {
    /** An admission webhook may take up to 30 s, but the default is 10. */
    private static final Duration PATIENCE = Duration.ofSeconds(12);

    private static final Duration TICK = Duration.ofMillis(100);
    private static final Duration HANGING = Duration.ofMinutes(5);

    /**
     * Where a write waits. A newer one in the same slot replaces it.
     *
     * @param lane writes in one lane go out one by one, and wait for no other lane. It completes "Cannot write".
     */
    record Slot(String lane, String key) {
        /** Each namespace has a lane, as a webhook or a quota may hold up one alone. So has each gateway. */
        static Slot of(String what, ObjectRef object) {
            return new Slot(
                    what + (object.namespace().isEmpty() ? " of " + object : " in namespace " + object.namespace()),
                    object.uid());
        }

        private String request() {
            return lane + "/" + key;
        }
    }

    /** Hears how a write ended, on the outbox's thread. */
    interface Receipt {
        /** For a write that needs no more tries once its object has gone or changed. */
        Receipt UNLESS_OVERTAKEN = failure -> !failure.isNotFound() && !failure.isConflict();

        default void written(String resourceVersion) {}

        /** Gives whether to try again. */
        boolean failed(ApiFailure failure);

        /** After either, once the write is no longer under way. */
        default void ended() {}
    }

    private record Letter(Write write, Receipt receipt) {}

    private final ApiServer api;
    private final FaultLog faults;
    private final WriteQueues<Letter> lanes = new WriteQueues<>();
    private final BlockingQueue<Runnable> chores = new LinkedBlockingQueue<>();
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
        if (lanes.underWay(slot.lane(), slot.key())
                .filter(letter -> letter.write().equals(write))
                .isPresent()) {
            lanes.confirm(slot.lane(), slot.key());
            return;
        }
        lanes.add(slot.lane(), slot.key(), new Letter(write, receipt), System.nanoTime());
        if (!woken.getAndSet(true)) {
            chores.add(() -> woken.set(false));
        }
    }

    synchronized void withdraw(Slot slot) {
        lanes.withdraw(slot.lane(), slot.key());
        faults.ended(slot.request());
    }

    synchronized boolean isUnderWay(Slot slot) {
        return lanes.underWay(slot.lane(), slot.key()).isPresent();
    }

    synchronized int waitingIn(String lane) {
        return lanes.waitingIn(lane);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Both ends of a write become a chore.
    private void run(ThreadProgress progress) throws InterruptedException {
        while (true) {
            progress.busy(HANGING);
            List<WriteQueues.Turn<Letter>> turns;
            boolean empty;
            synchronized (this) {
                turns = lanes.begin(System.nanoTime());
                empty = lanes.isEmpty();
            }
            for (WriteQueues.Turn<Letter> turn : turns) {
                api.send(turn.item().write(), PATIENCE)
                        .whenComplete((version, failure) -> chores.add(() -> finish(turn, version, failure)));
            }
            progress.idle();
            Runnable chore = empty ? chores.take() : chores.poll(TICK.toMillis(), TimeUnit.MILLISECONDS);
            progress.busy(HANGING);
            for (; chore != null; chore = chores.poll()) {
                chore.run();
            }
        }
    }

    private void finish(WriteQueues.Turn<Letter> turn, @Nullable String version, @Nullable Throwable thrown) {
        ApiFailure failure = thrown == null ? null : ApiFailure.of(thrown);
        if (version != null) {
            turn.item().receipt().written(version);
        }
        boolean again = failure != null && turn.item().receipt().failed(failure);
        String request = new Slot(turn.lane(), turn.key()).request();
        synchronized (this) {
            if (lanes.finish(turn, again, System.nanoTime()) && again && failure != null) {
                faults.failed(request, "write " + turn.lane(), failure);
            } else {
                faults.ended(request);
            }
        }
        turn.item().receipt().ended();
    }

    @Override
    public void close() {
        Thread running = thread;
        if (running != null) {
            running.interrupt();
        }
    }
}
