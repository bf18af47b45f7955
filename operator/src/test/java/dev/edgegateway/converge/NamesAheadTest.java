package dev.edgegateway.converge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.converge.state.ObservationCache;
import dev.edgegateway.converge.step.NamesAhead;
import java.time.Duration;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NamesAheadTest {
    private final SimulatedWorker worker = SimulatedWorker.serving(Assignments.of(100, Assignments.names(2)));

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void itBringsTheVeryEditsOfTheShipmentThatIsDecidedNext(boolean restsBetween) {
        Random random = new Random(1);
        int heralded = 0;
        for (int round = 0; round < 200; round++) {
            if (restsBetween) {
                worker.run(Duration.ofMillis(random.nextInt(7000)));
            } else {
                worker.now = worker.now.plusMillis(random.nextInt(1000));
            }
            worker.job = Assignments.of(100, Assignments.names(random.nextInt(150)));
            Optional<NamesAhead> herald = worker.herald(worker.job);
            Action next = worker.step();
            if (herald.isPresent()) {
                heralded++;
                Shipment shipment = ((Action.Ship) next).shipment();
                assertThat(shipment.way()).isEqualTo(Shipment.Way.NAMES);
                assertThat(herald)
                        .contains(new NamesAhead(
                                shipment.mapSteps().orElseThrow(),
                                shipment.seen().stamp()));
            }
        }
        assertThat(heralded).isGreaterThan(50);
    }

    @Test
    void namesThatComeDuringAShipmentGetOneUnlessThatShipmentFails() {
        for (int count = 3; count < 20; count++) {
            worker.job = Assignments.of(100, Assignments.names(count));
            assertThat(worker.herald(worker.job)).isPresent();
            assertThat(worker.step()).isInstanceOf(Action.Ship.class);
        }

        worker.host.faults.add(FakeHost.Fault.DISK_FULL);
        worker.job = Assignments.of(100, Assignments.names(20));
        worker.step();
        assertThat(worker.herald(Assignments.of(100, Assignments.names(21)))).isEmpty();
    }

    @Test
    void thereIsNoneForANewConfigOrManyNamesOrOnceALookIsDue() {
        Assignment oneMore = Assignments.of(100, Assignments.names(3));
        assertThat(worker.herald(oneMore)).isPresent();
        assertThat(worker.herald(worker.job)).isEmpty();
        assertThat(worker.herald(Assignments.of(101, Assignments.names(3)))).isEmpty();
        assertThat(worker.herald(Assignments.of(100, Assignments.names(500)))).isEmpty();
        worker.now = worker.now.plus(ObservationCache.CHECK_INTERVAL);
        assertThat(worker.herald(oneMore)).isEmpty();
    }
}
