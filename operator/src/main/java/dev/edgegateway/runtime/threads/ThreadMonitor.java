package dev.edgegateway.runtime.threads;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;
import org.slf4j.LoggerFactory;

/** Keeps track of the threads that the process needs, so that the liveness probe can ask whether all still work. */
public final class ThreadMonitor {

    /** The work of one thread. It ends in order by returning or by an interrupt. */
    public interface Task {
        void run(ThreadProgress progress) throws InterruptedException;
    }

    private final Set<ThreadProgress> monitored = ConcurrentHashMap.newKeySet();
    private final LongSupplier nanoTime;

    public ThreadMonitor() {
        this(System::nanoTime);
    }

    ThreadMonitor(LongSupplier nanoTime) {
        this.nanoTime = nanoTime;
    }

    /** Starts a daemon thread. If its task throws, the thread counts as dead for good. */
    public Thread start(String name, Task task) {
        ThreadProgress progress = register(name);
        Thread thread = new Thread(() -> run(task, progress), name);
        thread.setDaemon(true);
        thread.setUncaughtExceptionHandler((dead, cause) -> {
            progress.died(cause);
            // No constant holds the logger, since most commands would then set up logging for nothing.
            LoggerFactory.getLogger(ThreadMonitor.class).error("The thread {} died", name, cause);
        });
        thread.start();
        return thread;
    }

    /** Monitors work on a thread that a library owns. The caller closes the result when that work is over. */
    public ThreadProgress register(String name) {
        ThreadProgress progress = new ThreadProgress(name, nanoTime, monitored::remove);
        monitored.add(progress);
        return progress;
    }

    /** Gives one sentence for each thread that has died or hangs. */
    public List<String> faults() {
        return monitored.stream()
                .flatMap(progress -> progress.fault().stream())
                .sorted()
                .toList();
    }

    private static void run(Task task, ThreadProgress progress) {
        try {
            task.run(progress);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        progress.close();
    }
}
