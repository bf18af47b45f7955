package dev.edgegateway.converge;

import static dev.edgegateway.converge.Assignments.names;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.Reason;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RepairsTest {
    private final SimulatedWorker worker = SimulatedWorker.serving(Assignments.of(100, names(1)));
    private final FakeHost host = worker.host;

    @Test
    void theMildestRemedyThatWorksIsTheOnlyOneUsed() {
        host.paused = true;
        worker.run(Duration.ofSeconds(10));

        assertThat(remedies()).containsExactly(Action.Remedy.RESUME);
        assertThat(worker.reason()).isNull();
    }

    @Test
    void statusTurnsBeforeTheFirstRemedyAndARestartComesLast() {
        host.socketGone = true;
        worker.job = Assignments.of(101, names(2));
        for (int step = 0; remedies().isEmpty(); step++) {
            assertThat(step).isLessThan(30);
            Action action = worker.step();
            worker.now = action instanceof Action.Rest rest ? rest.until() : worker.now;
        }
        assertThat(worker.reason()).isNotNull();
        worker.run(Duration.ofSeconds(5));

        assertThat(remedies()).containsExactly(Action.Remedy.RELOAD, Action.Remedy.RESTART);
        assertThat(worker.noticed()).containsExactly("Restarted");
        assertThat(host.release.names()).isEqualTo(names(2));
    }

    @Test
    void aRestartAfterWhichHaproxyDoesNotAnswerIsReportedAsAFailure() {
        host.socketGone = true;
        host.restartsHang = true;
        worker.run(Duration.ofSeconds(12));

        assertThat(host.restarts).isEqualTo(1);
        assertThat(worker.noticed()).isEmpty();
        assertThat(worker.message()).contains("The last failed: HAProxy did not come back");
    }

    @Test
    void aRepairOfDriftIsCountedOnce() {
        host.mapEdited = true;
        worker.now = worker.now.plusSeconds(5);
        List<Boolean> counted = Stream.generate(worker::step)
                .limit(8)
                .map(action -> worker.state.report().driftRepaired())
                .toList();

        assertThat(counted).containsOnlyOnce(true);
        assertThat(worker.noticed()).containsExactly("DriftRepaired");
    }

    @Test
    void statusTurnsBeforeASlowInstallBegins() {
        host.running = false;
        host.faults.add(FakeHost.Fault.NOT_INSTALLABLE);
        worker.now = worker.now.plusSeconds(5);
        List<Action> steps = List.of(worker.step(), worker.step(), worker.decide());

        assertThat(steps.get(2)).isInstanceOf(Action.Install.class);
        assertThat(worker.reason()).isEqualTo(Reason.NOT_SERVING);
    }

    @Test
    void aFaultThatIsGoneAtTheSecondLookIsLeftAlone() {
        host.paused = true;
        worker.run(Duration.ofSeconds(5));
        host.paused = false;
        worker.run(Duration.ofSeconds(10));

        assertThat(remedies()).isEmpty();
    }

    @Test
    void aStrangerIsNamedAndNothingIsSignalled() {
        host.stranger = true;
        host.socketGone = true;
        worker.run(Duration.ofMinutes(5));

        assertThat(worker.reason()).isEqualTo(Reason.NOT_SERVING);
        assertThat(worker.message()).contains("process 4242");
        assertThat(remedies()).isEmpty();
    }

    @Test
    void restartsThatDoNotHelpGrowRare() {
        host.faults.add(FakeHost.Fault.PORTS_CLOSED);
        worker.run(Duration.ofHours(1));

        assertThat(host.restarts).isBetween(5, 10);
        assertThat(worker.message()).contains("nothing listens on 0.0.0.0:80", "No repair has helped");
    }

    private List<Action.Remedy> remedies() {
        return worker.actions(Action.Repair.class).stream()
                .map(Action.Repair::remedy)
                .toList();
    }
}
