package dev.edgegateway.bench;

import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;

/** Work in several threads at once. */
final class Lanes {
    private static final ExecutorService THREADS = Executors.newCachedThreadPool();

    interface Lane {
        void run(int number) throws Exception;
    }

    private Lanes() {}

    static <T> Future<T> background(Callable<T> task) {
        return THREADS.submit(task);
    }

    static void run(int count, Lane lane) throws InterruptedException, ExecutionException {
        List<Future<Integer>> running = IntStream.range(0, count)
                .mapToObj(number -> background(() -> {
                    lane.run(number);
                    return number;
                }))
                .toList();
        for (Future<Integer> each : running) {
            each.get();
        }
    }
}
