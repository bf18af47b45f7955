package dev.edgegateway.runtime.threads;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class VitalsTest {
    private final AtomicLong now = new AtomicLong();
    private final Vitals vitals = new Vitals(now::get);

    @Test
    void aThreadThatAnErrorEndsIsAFaultAndOneThatReturnsIsNot() throws InterruptedException {
        vitals.start("orderly", pulse -> pulse.busy(Duration.ZERO)).join();
        vitals.start("doomed", pulse -> {
                    throw new StackOverflowError();
                })
                .join();
        now.incrementAndGet();

        assertThat(vitals.faults()).containsExactly("The thread doomed died of StackOverflowError.");
    }

    @Test
    void aThreadHangsOnlyWhileItsStepIsOverdue() {
        Pulse pulse = vitals.register("slow");
        pulse.busy(Duration.ofSeconds(5));
        now.set(Duration.ofSeconds(5).toNanos());
        assertThat(vitals.faults()).isEmpty();

        now.incrementAndGet();
        assertThat(vitals.faults()).containsExactly("The thread slow has been at one step for over 5 s.");

        pulse.idle();
        now.set(Duration.ofDays(1).toNanos());
        assertThat(vitals.faults()).isEmpty();
    }
}
