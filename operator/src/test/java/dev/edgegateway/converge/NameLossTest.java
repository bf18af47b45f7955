package dev.edgegateway.converge;

import static dev.edgegateway.converge.Assignments.names;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.Release;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NameLossTest {
    @Test
    void namesThatGoOneByOneAreOneLossAndTheListFromBeforeIsKept() {
        SimulatedWorker worker = SimulatedWorker.serving(Assignments.of(100, names(40)));
        for (int left = 39; left >= 0; left--) {
            worker.job = Assignments.of(100, names(left));
            worker.run(Duration.ofSeconds(3));
            assertThat(worker.host.release.names().size()).isEqualTo(left);
            assertThat(worker.notices).hasSize(left < 20 ? 1 : 0);
        }

        assertThat(worker.host.kept).extracting(Release::names).containsExactly(names(40));
        assertThat(worker.notices.get(0).message())
                .contains("rollback " + worker.host.kept.get(0).revision());
    }

    @ParameterizedTest
    @CsvSource({"9,0,false", "10,5,false", "10,4,true"})
    void itTakesOverHalfOfTenOrMoreAlsoAcrossARestart(int before, int after, boolean told) {
        FakeHost host = SimulatedWorker.serving(Assignments.of(100, names(before))).host;
        SimulatedWorker restarted = new SimulatedWorker(host, "restarted", Assignments.of(100, names(after)));
        restarted.settle();

        assertThat(restarted.noticed()).isEqualTo(told ? List.of("ManyNamesRemoved") : List.of());
        assertThat(host.kept).hasSize(told ? 1 : 0);
    }

    @Test
    void aSlowDeclineIsNoLoss() {
        SimulatedWorker worker = SimulatedWorker.serving(Assignments.of(100, names(20)));
        for (int left = 17; left > 0; left -= 3) {
            worker.job = Assignments.of(100, names(left));
            worker.run(Duration.ofMinutes(2));
        }

        assertThat(worker.notices).isEmpty();
    }
}
