package dev.edgegateway.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class WriteQueuesTest {
    private static final long STEP = Duration.ofMillis(100).toNanos();

    private final WriteQueues<String> queues = new WriteQueues<>();

    @Test
    void aPauseHoldsBackEveryQueueAndAShorterOneDoesNotEndIt() {
        long end = Duration.ofSeconds(8).toNanos();
        queues.pause(Duration.ofSeconds(8), 0);
        queues.pause(Duration.ZERO, STEP);
        queues.add("a", "x", "one", STEP);
        queues.add("b", "x", "two", STEP);

        assertThat(queues.begin(end - 1)).isEmpty();
        assertThat(queues.begin(end)).extracting(WriteQueues.Turn::item).containsExactly("one", "two");
    }

    @Test
    void aQueueHasOneWriteUnderWayAndTheNewestOfAKeyWins() {
        queues.add("a", "x", "old", 0);
        queues.add("a", "y", "other", 0);
        queues.add("a", "x", "new", 0);

        List<WriteQueues.Turn<String>> first = queues.begin(0);
        assertThat(first).extracting(WriteQueues.Turn::item).containsExactly("new");
        assertThat(queues.begin(Duration.ofHours(1).toNanos())).isEmpty();
        queues.finish(first.get(0), false, 0);
        assertThat(queues.begin(0)).extracting(WriteQueues.Turn::item).containsExactly("other");
    }

    @Test
    void queuesThatHangHoldUpAnotherOnlyUntilTheyCountAsSlow() {
        for (int i = 0; i < WriteQueues.AT_ONCE; i++) {
            queues.add("hangs " + i, "x", "stuck", 0);
        }
        queues.add("healthy", "x", "wanted", 0);

        assertThat(queues.begin(0)).hasSize(WriteQueues.AT_ONCE);
        assertThat(queues.begin(1)).isEmpty();
        assertThat(queues.begin(WriteQueues.SLOW.toNanos()))
                .extracting(WriteQueues.Turn::item)
                .containsExactly("wanted");
    }

    @Test
    void aWriteThatAlwaysFailsIsPacedHoweverOftenItIsReplacedAndStarvesNoOther() {
        List<String> tried = new ArrayList<>();
        for (long now = 0; now < Duration.ofMinutes(10).toNanos(); now += STEP) {
            queues.add("a", "bad", "bad", now);
            if (now % (10 * STEP) == 0) {
                queues.add("a", "good", "good", now);
            }
            for (WriteQueues.Turn<String> turn : queues.begin(now)) {
                tried.add(turn.item());
                queues.finish(turn, turn.item().equals("bad"), now);
            }
        }

        assertThat(tried).filteredOn("bad"::equals).hasSizeBetween(40, 46);
        assertThat(tried).filteredOn("good"::equals).hasSize(600);
    }

    @Test
    void aWriteThatIsWithdrawnUnderWayIsNotTriedAgain() {
        queues.add("a", "x", "write", 0);
        WriteQueues.Turn<String> turn = queues.begin(0).get(0);

        queues.withdraw("a", "x");

        assertThat(queues.finish(turn, true, 0)).isFalse();
        assertThat(queues.begin(WriteQueues.LONGEST_WAIT.toNanos())).isEmpty();
        assertThat(queues.isEmpty()).isTrue();
    }
}
