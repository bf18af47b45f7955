package dev.edgegateway.converge;

import static dev.edgegateway.converge.Assignments.names;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@link SimulatedWorker} checks in every test that names sent ahead are followed by the shipment of those very edits. */
class NamesAheadTest {
    private final SimulatedWorker worker = SimulatedWorker.serving(Assignments.of(100, names(2)));

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theyAreTheVeryEditsOfTheShipmentThatIsDecidedNext(boolean restsBetween) {
        Random random = new Random(1);
        for (int round = 0; round < 200; round++) {
            if (restsBetween) {
                worker.run(Duration.ofMillis(random.nextInt(7000)));
            } else {
                worker.now = worker.now.plusMillis(random.nextInt(1000));
            }
            goesAhead(100, random.nextInt(150));
        }
        assertThat(worker.sentAhead).isGreaterThan(50);
    }

    @Test
    void aPlanThatArrivesJustAfterThemWaitsForTheirShipment() {
        worker.job = Assignments.of(100, names(3));
        worker.perform(worker.decide());
        assertThat(worker.sentAhead).isEqualTo(1);

        worker.job = Assignments.of(101, names(4));
        worker.step();
        assertThat(worker.host.serves(names(3), 100)).isTrue();
        worker.settle();
        assertThat(worker.host.serves(names(4), 101)).isTrue();
    }

    @Test
    void namesThatComeDuringAShipmentGoAheadUnlessThatShipmentFails() {
        for (int count = 3; count < 20; count++) {
            assertThat(goesAhead(100, count)).isTrue();
        }
        worker.host.faults.add(FakeHost.Fault.DISK_FULL);
        goesAhead(100, 20);
        assertThat(goesAhead(100, 21)).isFalse();
    }

    @Test
    void afterAFailedWriteNoneGoAheadUntilAShipmentHasBeenStored() {
        worker.host.faults.add(FakeHost.Fault.DISK_FULL);
        goesAhead(100, 3);
        worker.job = Assignments.of(100, names(2));
        worker.run(Duration.ofSeconds(61));
        assertThat(worker.reason()).isNull();

        assertThat(goesAhead(100, 4)).isFalse();
        worker.host.faults.clear();
        worker.run(Duration.ofSeconds(61));
        assertThat(worker.sentAhead).isEqualTo(1);
        assertThat(goesAhead(100, 5)).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"100,3,0,true", "100,2,0,false", "101,3,0,false", "100,500,0,false", "100,3,5,false"})
    void noneGoAheadOfANewConfigOrManyNamesOrALookThatIsDue(
            int maxConnections, int count, int seconds, boolean expected) {
        worker.now = worker.now.plusSeconds(seconds);
        assertThat(goesAhead(maxConnections, count)).isEqualTo(expected);
    }

    private boolean goesAhead(int maxConnections, int count) {
        int before = worker.sentAhead;
        worker.job = Assignments.of(maxConnections, names(count));
        worker.step();
        return worker.sentAhead > before;
    }
}
