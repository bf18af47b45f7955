package dev.edgegateway.lab;

import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Threads for blocking I/O, which never keep the JVM alive. */
final class Background {
    private static final ExecutorService THREADS = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "lab");
        thread.setDaemon(true);
        return thread;
    });

    interface Task {
        void run() throws IOException;
    }

    private Background() {}

    static <T> Future<T> call(Callable<T> task) {
        return THREADS.submit(task);
    }

    /** An IOException ends the task quietly: here it is how the other side says that it has gone. */
    static Future<?> run(Task task) {
        return call(() -> {
            task.run();
            return null;
        });
    }
}
