package dev.edgegateway.converge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.converge.observed.HaproxyProcess;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RefusalCounterTest {
    private static long total(Reply... replies) {
        RefusalCounter refusals = RefusalCounter.NONE;
        for (Reply reply : replies) {
            refusals = refusals.after(reply);
        }
        return refusals.total();
    }

    private static Reply worker(long pid, long refused) {
        return check(1, pid, refused);
    }

    private static Reply check(long master, long answeredBy, long refused) {
        return new Reply.Checked(
                new HaproxyProcess(
                        master,
                        List.of(2L, 3L),
                        List.of(),
                        answeredBy,
                        "",
                        "",
                        "",
                        List.of(),
                        refused,
                        List.of(),
                        List.of(),
                        Map.of()),
                false);
    }

    @Test
    void whatWasRefusedBeforeTheFirstLookIsLeftOut() {
        assertThat(total(worker(2, 1000), Reply.DONE, worker(2, 1005))).isEqualTo(5);
    }

    @Test
    void aNewWorkerCountsFromZero() {
        assertThat(total(worker(2, 0), worker(2, 5), worker(3, 7))).isEqualTo(12);
        assertThat(total(check(0, 0, 0), worker(2, 4))).isEqualTo(4);
    }

    @Test
    void aMissingOrShortAnswerCountsNothingTwice() {
        assertThat(total(worker(2, 10), check(1, 0, 0), worker(2, 0), check(1, 99, 500), worker(2, 11)))
                .isEqualTo(1);
    }
}
