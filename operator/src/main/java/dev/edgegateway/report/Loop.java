package dev.edgegateway.report;

import dev.edgegateway.runtime.threads.ThreadMonitor;
import dev.edgegateway.runtime.threads.ThreadProgress;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a task on its own thread whenever it is asked to, merging the requests that arrive meanwhile. It also runs it
 * unasked now and then, since a status can change by time alone.
 */
final class Loop implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Loop.class);
    private static final Duration UNASKED = Duration.ofSeconds(30);
    private static final Duration RETRY = Duration.ofSeconds(2);
    private static final Duration HANGING = Duration.ofMinutes(5);

    private final Semaphore requests = new Semaphore(0);
    private final Duration rest;
    private final String name;
    private volatile @Nullable Thread thread;

    /** @param rest the pause before each run, which leaves the cores and the API server to the change that caused it */
    Loop(String name, Duration rest) {
        this.name = name;
        this.rest = rest;
    }

    void start(ThreadMonitor threads, Runnable task) {
        thread = threads.start(name, progress -> run(task, progress));
    }

    void request() {
        if (requests.availablePermits() == 0) {
            requests.release();
        }
    }

    private void run(Runnable task, ThreadProgress progress) throws InterruptedException {
        String lastFailure = "";
        while (true) {
            progress.idle();
            requests.tryAcquire(UNASKED.toMillis(), TimeUnit.MILLISECONDS);
            Thread.sleep(rest.toMillis());
            requests.drainPermits();
            // A task that only ever throws counts as hanging, so that the status does not freeze unnoticed.
            progress.busy(HANGING);
            while (true) {
                try {
                    task.run();
                    lastFailure = "";
                    break;
                } catch (RuntimeException e) {
                    if (!e.toString().equals(lastFailure)) {
                        LOG.error("Cannot work out {}, and will try again", name, e);
                    }
                    lastFailure = e.toString();
                    Thread.sleep(RETRY.toMillis());
                }
            }
        }
    }

    @Override
    public void close() {
        Thread running = thread;
        if (running != null) {
            running.interrupt();
        }
    }
}
