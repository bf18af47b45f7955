package dev.edgegateway.converge;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;

class HeraldTest {
    private final SimulatedWorker worker = SimulatedWorker.serving(Assignments.of(100, Assignments.names(2)));

    private Optional<Herald> heraldOf(Assignment next) {
        return Herald.of(next, worker.memory, worker.now);
    }

    @Test
    void itBringsTheVeryEditsOfTheShipmentThatIsDecidedNext() {
        Random random = new Random(1);
        int heralded = 0;
        for (int round = 0; round < 200; round++) {
            worker.run(Duration.ofMillis(random.nextInt(7000)));
            worker.job = Assignments.of(100, Assignments.names(random.nextInt(150)));
            Optional<Herald> herald = heraldOf(worker.job);
            Action next = worker.step();
            if (herald.isPresent()) {
                heralded++;
                Shipment shipment = ((Action.Ship) next).shipment();
                assertThat(shipment.way()).isEqualTo(Shipment.Way.NAMES);
                assertThat(herald)
                        .contains(new Herald(
                                shipment.mapSteps().orElseThrow(),
                                shipment.seen().stamp()));
            }
        }
        assertThat(heralded).isGreaterThan(100);
    }

    @Test
    void thereIsNoneForANewConfigOrManyNamesOrOnceALookIsDue() {
        Assignment oneMore = Assignments.of(100, Assignments.names(3));
        assertThat(heraldOf(oneMore)).isPresent();
        assertThat(heraldOf(worker.job)).isEmpty();
        assertThat(heraldOf(Assignments.of(101, Assignments.names(3)))).isEmpty();
        assertThat(heraldOf(Assignments.of(100, Assignments.names(500)))).isEmpty();
        assertThat(Herald.of(oneMore, worker.memory, worker.now.plus(Picture.CHECK_INTERVAL)))
                .isEmpty();
    }
}
