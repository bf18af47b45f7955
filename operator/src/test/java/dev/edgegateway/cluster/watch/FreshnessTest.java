package dev.edgegateway.cluster.watch;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.MissingNode;
import dev.edgegateway.cluster.client.ApiFailure;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FreshnessTest {
    private static final long GRACE = Freshness.GRACE.toNanos();
    private static final Freshness FRESH = Freshness.begun(0).proved(1);

    @Test
    void aShortBreakIsNoOutageHoweverManyTriesItTakes() {
        Freshness now = FRESH;
        for (int i = 0; i < 20; i++) {
            now = now.failed(because("down"), GRACE + i);
        }

        assertThat(now.isNewsAfter(FRESH)).isFalse();
        assertThat(now.proved(2 * GRACE).failed(because("down"), 3 * GRACE).outage())
                .isEmpty();
    }

    @Test
    void aLastingFailureIsNewsWhenItBeginsChangesAndEnds() {
        Freshness stale = FRESH.failed(because("down"), 5).failed(because("down"), 5 + GRACE);

        assertThat(stale.isNewsAfter(FRESH)).isTrue();
        assertThat(stale.provedAt()).isEqualTo(1);
        assertThat(stale.failed(because("down"), 2 * GRACE).isNewsAfter(stale)).isFalse();
        assertThat(stale.failed(because("refused"), 2 * GRACE).isNewsAfter(stale))
                .isTrue();
        assertThat(stale.proved(2 * GRACE).isNewsAfter(stale)).isTrue();
    }

    @Test
    void aFirstSyncGetsOnlyAFewTries() {
        Freshness now = Freshness.begun(0);
        for (int i = 0; i < Freshness.FIRST_TRIES; i++) {
            assertThat(now.outage()).isEmpty();
            now = now.failed(because("down"), i);
        }

        assertThat(now.outage()).isPresent();
        assertThat(now.synced()).isFalse();
        assertThat(now.isHopeless()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(ints = {429, 503})
    void aBusyApiServerIsWaitedForAndReportedOnlyWhenThatLasts(int code) {
        Freshness.Outage busy = new Freshness.Outage(ApiFailure.answered(code, MissingNode.getInstance()), false);
        Freshness now = Freshness.begun(0);
        for (int i = 0; i < 20; i++) {
            now = now.failed(busy, i);
        }
        assertThat(now.outage()).isEmpty();

        now = now.failed(busy, GRACE);
        assertThat(now.outage()).contains(busy);
        assertThat(now.isHopeless()).isFalse();
    }

    private static Freshness.Outage because(String words) {
        return new Freshness.Outage(ApiFailure.because(words), false);
    }
}
