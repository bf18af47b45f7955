package dev.edgegateway.runtime.threads;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** One thread reports here that it waits for work, or by when it will have finished its current step. */
public final class ThreadProgress implements AutoCloseable {
    private record Work(long began, Duration limit) {}

    private final String name;
    private final LongSupplier nanoTime;
    private final Consumer<ThreadProgress> unregister;
    private volatile @Nullable Work work;
    private volatile @Nullable String death;

    ThreadProgress(String name, LongSupplier nanoTime, Consumer<ThreadProgress> unregister) {
        this.name = name;
        this.nanoTime = nanoTime;
        this.unregister = unregister;
    }

    /** The thread counts as hanging unless it calls this again, or {@link #idle}, within the limit. */
    public void busy(Duration limit) {
        work = new Work(nanoTime.getAsLong(), limit);
    }

    /** The thread waits for work, which may take any time. */
    public void idle() {
        work = null;
    }

    public void died(Throwable cause) {
        death = cause.getClass().getSimpleName();
    }

    Optional<String> fault() {
        if (death != null) {
            return Optional.of("The thread " + name + " died of " + death + ".");
        }
        return Optional.ofNullable(work)
                .filter(current ->
                        nanoTime.getAsLong() - current.began() > current.limit().toNanos())
                .map(current -> "The thread " + name + " has been at one step for over "
                        + current.limit().toSeconds() + " s.");
    }

    /** Ends the monitoring, unless the thread has died: that stays a fault. */
    @Override
    public void close() {
        if (death == null) {
            unregister.accept(this);
        }
    }
}
