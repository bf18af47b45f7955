package dev.edgegateway.runtime.threads;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ThreadMonitorTest {
    private final AtomicLong now = new AtomicLong();
    private final ThreadMonitor threads = new ThreadMonitor(now::get);

    @Test
    void aThreadThatAnErrorEndsIsAFaultAndOneThatReturnsIsNot() throws InterruptedException {
        threads.start("orderly", progress -> progress.busy(Duration.ZERO)).join();
        threads.start("doomed", progress -> {
                    throw new StackOverflowError();
                })
                .join();
        now.incrementAndGet();

        assertThat(threads.faults()).containsExactly("The thread doomed died of StackOverflowError.");
    }

    @Test
    void aThreadHangsOnlyWhileItsStepIsOverdue() {
        ThreadProgress progress = threads.register("slow");
        progress.busy(Duration.ofSeconds(5));
        now.set(Duration.ofSeconds(5).toNanos());
        assertThat(threads.faults()).isEmpty();

        now.incrementAndGet();
        assertThat(threads.faults()).containsExactly("The thread slow has been at one step for over 5 s.");

        progress.idle();
        now.set(Duration.ofDays(1).toNanos());
        assertThat(threads.faults()).isEmpty();
    }
}
