package dev.edgegateway.lab;

import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** Waits that poll often and give up late, so that tests are quick on an idle machine and still pass on a busy one. */
public final class Wait {
    private static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("lab.patience", 90));
    private static final long LONGEST_PAUSE_MILLIS = 100;

    private Wait() {}

    /** Awaitility, set up so that an exception in a parallel test does not fail this one. */
    public static ConditionFactory patiently() {
        return Awaitility.await()
                .atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(50))
                .pollInSameThread()
                .dontCatchUncaughtExceptions();
    }

    public static void until(String what, BooleanSupplier condition) {
        until(what, condition, () -> "");
    }

    /** Also works in a shutdown hook, where Awaitility does not. The evidence is for the failure's message. */
    public static void until(String what, BooleanSupplier condition, Supplier<String> evidence) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        for (long millis = 5; !condition.getAsBoolean(); millis = Math.min(millis + 5, LONGEST_PAUSE_MILLIS)) {
            if (System.nanoTime() - deadline > 0) {
                throw new AssertionError("Waited " + PATIENCE.toSeconds() + " s for " + what + "\n" + evidence.get());
            }
            pause(Duration.ofMillis(millis));
        }
    }

    static void pause(Duration duration) {
        try {
            Thread.sleep(duration.toMillis());
        } catch (InterruptedException e) {
            throw new IllegalStateException("Interrupted", e);
        }
    }
}
