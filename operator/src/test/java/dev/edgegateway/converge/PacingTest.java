package dev.edgegateway.converge;

import static dev.edgegateway.converge.Assignments.names;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.converge.state.DecisionInput;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.converge.step.Convergence;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.ServicePort;
import dev.edgegateway.model.ServiceRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PacingTest {
    private final SimulatedWorker worker = SimulatedWorker.serving(Assignments.of(100, names(1)));
    private final FakeHost host = worker.host;

    @Test
    void aBurstOfServicesSharesItsReloadsAndTheLastDoesNotWaitForTheAllowance() {
        Assignment bare = Assignments.of(100, Assignments.names(1));
        SimulatedWorker burst = SimulatedWorker.serving(bare);
        int before = burst.host.reloads;
        List<ServiceRequest> services = new ArrayList<>();

        for (int port = 2000; port < 2040; port++) {
            services.add(Assignments.service("game" + port, ServicePort.Protocol.TCP, port, Assignments.client(1)));
            burst.job = Assignments.with(bare, List.copyOf(services), List.of());
            burst.run(Duration.ofMillis(20));
        }
        burst.run(Duration.ofMillis(100));

        assertThat(services).allMatch(burst.host::serves);
        assertThat(burst.host.reloads - before).isEqualTo(2);
    }

    @Test
    void aChangeOfNamesTakesOneRoundTrip() {
        worker.job = Assignments.of(100, names(2));
        worker.settle();

        assertThat(worker.steps).hasSize(1);
        assertThat(worker.actions(Action.Ship.class).get(0).shipment().mapSteps())
                .contains("add n1.test https\n");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 30})
    void aFullDiskGetsAtMostTwelveTriesInHalfAMinute(int resyncSeconds) {
        host.faults.add(FakeHost.Fault.DISK_FULL);
        worker.job = Assignments.of(
                101,
                names(2),
                new Assignment.Policy("us", false, false, Duration.ofSeconds(resyncSeconds), Assignments.FIRST_SPEC));
        worker.run(Duration.ofSeconds(30));

        assertThat(worker.actions(Action.Ship.class)).hasSizeBetween(2, 12);
        assertThat(worker.reason()).isEqualTo(Reason.WRITE_FAILED);
    }

    @Test
    void aRepairThatDoesNotLastIsNotCalledReady() {
        host.faults.add(FakeHost.Fault.MAP_ALWAYS_DIFFERS);
        worker.run(Duration.ofSeconds(30));

        assertThat(worker.actions(Action.Ship.class)).hasSizeBetween(3, 7);
        assertThat(worker.message()).contains("do not last");
    }

    @Test
    void afterFiveReloadsChangesMergeAndNamesDoNotWait() {
        for (int change = 1; change <= 8; change++) {
            worker.job = Assignments.of(100 + change, names(change));
            worker.settle();
            assertThat(host.serves(names(change), 100 + Math.min(change, 5))).isTrue();
        }
        assertThat(worker.reason()).isEqualTo(Reason.PROGRESSING);

        worker.run(Duration.ofSeconds(5));
        assertThat(host.serves(names(8), 108)).isTrue();
        assertThat(host.reloads).isEqualTo(1 + 6);
    }

    /** docs/reference/faults.md states this bound. */
    @Test
    void underEndlessChangesNoneWaitsHalfAMinuteAndOldWorkersStayBounded() {
        host.clientsLinger = true;
        for (int change = 1; change <= 100; change++) {
            int wanted = 101 + change % 2;
            Duration wait = worker.runUntil(
                    () -> host.serves(names(1), wanted),
                    Duration.ofHours(1),
                    Duration.ofSeconds(1),
                    tick -> Assignments.of(wanted, names(1)));

            assertThat(wait).isLessThanOrEqualTo(Duration.ofSeconds(21));
            assertThat(host.oldWorkers(worker.now)).isLessThanOrEqualTo(21);
        }
        worker.run(Duration.ofSeconds(20));

        assertThat(host.oldWorkers(worker.now)).isEqualTo(20);
        assertThat(worker.noticed()).hasSize(80).containsOnly("OldWorkerEnded");
        assertThat(worker.reason()).isNull();
    }

    @Test
    void anOldWorkerThatEndsByItselfCostsNoOtherItsConnections() {
        host.clientsLinger = true;
        for (int change = 1; change <= 25; change++) {
            host.linger = change <= 20 ? host.linger : Duration.ofSeconds(10);
            worker.job = Assignments.of(101 + change % 2, names(1));
            worker.run(Duration.ofSeconds(20));
        }

        assertThat(host.oldWorkers(worker.now)).isEqualTo(20);
        assertThat(worker.noticed()).isEmpty();
    }

    @Test
    void aLostConnectionKeepsTheTurnUntilTheHostHasBeenClaimedAgain() {
        SimulatedWorker other = new SimulatedWorker(new FakeHost("other"), "second", worker.job);
        other.run(Duration.ofMinutes(1));
        other.peers = () -> new Peers(List.of(new Peers.Peer("first", true, worker.state.status())), Map.of());
        worker.job = Assignments.of(101, names(1));
        other.job = Assignments.of(101, names(2));
        host.faults.add(FakeHost.Fault.REQUEST_DELAYED);
        assertThat(worker.step().reloads()).isTrue();
        host.faults.add(FakeHost.Fault.UNREACHABLE);
        worker.run(Duration.ofSeconds(20));

        other.run(Duration.ofSeconds(20));
        assertThat(other.host.serves(names(2), 100)).isTrue();

        host.faults.clear();
        worker.run(Duration.ofSeconds(30));
        other.settle();
        assertThat(other.host.serves(names(2), 101)).isTrue();
    }

    @Test
    void aBugIsPacedLikeAnyFailure() {
        Problem bug = new Problem(Reason.HOST_ERROR, "a bug");
        DecisionInput input = new DecisionInput(worker.job, Peers.NONE, worker.now);
        WorkerState first = Convergence.afterBug(worker.state, bug, input);
        WorkerState second = Convergence.afterBug(first, bug, input);

        assertThat(first.action()).isEqualTo(new Action.Rest(worker.now.plusSeconds(2)));
        assertThat(second.action()).isEqualTo(new Action.Rest(worker.now.plusSeconds(4)));
        assertThat(second.outcome().orElseThrow().problem()).isEqualTo(bug);
    }
}
