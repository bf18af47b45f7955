package dev.edgegateway.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class WriteQueuesTest {
    private static final long STEP = Duration.ofMillis(100).toNanos();

    private final WriteQueues<String> lanes = new WriteQueues<>();

    @Test
    void aLaneHasOneWriteUnderWayAndTheNewestOfAKeyWins() {
        lanes.add("a", "x", "old", 0);
        lanes.add("a", "y", "other", 0);
        lanes.add("a", "x", "new", 0);

        List<WriteQueues.Turn<String>> first = lanes.begin(0);
        assertThat(first).extracting(WriteQueues.Turn::item).containsExactly("new");
        assertThat(lanes.begin(Duration.ofHours(1).toNanos())).isEmpty();
        lanes.finish(first.get(0), false, 0);
        assertThat(lanes.begin(0)).extracting(WriteQueues.Turn::item).containsExactly("other");
    }

    @Test
    void lanesThatHangHoldUpAnotherOnlyUntilTheyCountAsSlow() {
        for (int i = 0; i < WriteQueues.AT_ONCE; i++) {
            lanes.add("hangs " + i, "x", "stuck", 0);
        }
        lanes.add("healthy", "x", "wanted", 0);

        assertThat(lanes.begin(0)).hasSize(WriteQueues.AT_ONCE);
        assertThat(lanes.begin(1)).isEmpty();
        assertThat(lanes.begin(WriteQueues.SLOW.toNanos()))
                .extracting(WriteQueues.Turn::item)
                .containsExactly("wanted");
    }

    @Test
    void aWriteThatAlwaysFailsIsPacedHoweverOftenItIsReplacedAndStarvesNoOther() {
        List<String> tried = new ArrayList<>();
        for (long now = 0; now < Duration.ofMinutes(10).toNanos(); now += STEP) {
            lanes.add("a", "bad", "bad", now);
            if (now % (10 * STEP) == 0) {
                lanes.add("a", "good", "good", now);
            }
            for (WriteQueues.Turn<String> turn : lanes.begin(now)) {
                tried.add(turn.item());
                lanes.finish(turn, turn.item().equals("bad"), now);
            }
        }

        assertThat(tried).filteredOn("bad"::equals).hasSizeBetween(40, 46);
        assertThat(tried).filteredOn("good"::equals).hasSize(600);
    }

    @Test
    void aWriteThatIsWithdrawnUnderWayIsNotTriedAgain() {
        lanes.add("a", "x", "write", 0);
        WriteQueues.Turn<String> turn = lanes.begin(0).get(0);

        lanes.withdraw("a", "x");

        assertThat(lanes.finish(turn, true, 0)).isFalse();
        assertThat(lanes.begin(WriteQueues.LONGEST_WAIT.toNanos())).isEmpty();
        assertThat(lanes.isEmpty()).isTrue();
    }
}
