package dev.edgegateway.runtime.threads;

import java.time.Duration;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/** Aborts a remote call that takes too long. Nothing in sshj has a timeout that covers a silent peer. */
public final class Deadline implements AutoCloseable {
    private static final ScheduledThreadPoolExecutor TIMER = new ScheduledThreadPoolExecutor(1, task -> {
        Thread thread = new Thread(task, "deadlines");
        thread.setDaemon(true);
        return thread;
    });

    static {
        TIMER.setRemoveOnCancelPolicy(true);
    }

    private final AtomicBoolean passed = new AtomicBoolean();
    private final ScheduledFuture<?> alarm;

    public Deadline(Duration limit, Runnable abort) {
        alarm = TIMER.schedule(
                () -> {
                    passed.set(true);
                    abort.run();
                },
                limit.toMillis(),
                TimeUnit.MILLISECONDS);
    }

    public boolean passed() {
        return passed.get();
    }

    @Override
    public void close() {
        alarm.cancel(false);
    }
}
