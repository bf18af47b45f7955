package dev.edgegateway.runtime.threads;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** What one thread says about itself: that it waits for work, or by when it will be done with the work in hand. */
public final class Pulse implements AutoCloseable {
    private record Work(long began, Duration limit) {}

    private final String name;
    private final LongSupplier nanoTime;
    private final Consumer<Pulse> unregister;
    private volatile @Nullable Work work;
    private volatile @Nullable String death;

    Pulse(String name, LongSupplier nanoTime, Consumer<Pulse> unregister) {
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

    /** The thread has ended in order. One that has died stays on record. */
    @Override
    public void close() {
        if (death == null) {
            unregister.accept(this);
        }
    }
}
