package dev.edgegateway.runtime;

import dev.edgegateway.runtime.threads.ThreadMonitor;
import java.time.Duration;

/**
 * Collects the whole heap whenever it has doubled. Left alone, Java 25's serial collector fills the old generation with
 * superseded plans until it reaches the limit, and a cap low enough to prevent that would not hold a large gateway.
 */
final class HeapTrimming {
    private static final long LEAST_GROWTH = 32L << 20;
    private static final Duration INTERVAL = Duration.ofSeconds(1);

    private HeapTrimming() {}

    static void start(ThreadMonitor threads) {
        threads.start("heap trimming", progress -> run());
    }

    private static void run() throws InterruptedException {
        long live = used();
        while (true) {
            Thread.sleep(INTERVAL.toMillis());
            if (used() - live > Math.max(live, LEAST_GROWTH)) {
                System.gc();
                live = used();
            }
            live = Math.min(live, used());
        }
    }

    private static long used() {
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }
}
