package dev.edgegateway.converge;

import static dev.edgegateway.converge.Assignments.names;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.Release;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each change comes while the one before is on its way, so the worker never finds the host in step with its plan. */
class ChangesInARowTest {
    private final SimulatedWorker worker = SimulatedWorker.serving(Assignments.of(100, names(40)));

    private Shipment ship(int maxConnections, int count) {
        worker.job = Assignments.of(maxConnections, names(count));
        for (int steps = 0; steps < 5; steps++) {
            if (worker.step() instanceof Action.Ship ship) {
                return ship.shipment();
            }
        }
        throw new AssertionError("nothing was shipped");
    }

    @ParameterizedTest
    @ValueSource(ints = {100, 101})
    void aNameThatFollowsAChangeOfNamesOrAReloadIsOneEditToTheMap(int maxConnections) {
        Shipment first = ship(maxConnections, 41);
        Shipment second = ship(maxConnections, 42);

        assertThat(second.summary()).isEqualTo("+n41.test");
        assertThat(second.mapSteps().orElseThrow()).hasLineCount(1);
        assertThat(second.storedMap())
                .contains(first.release().file(Release.MAP).text());
    }

    @Test
    void theOutcomeKeepsUpWithWhatTheHostServes() {
        for (int count = 41; count < 60; count++) {
            ship(100, count);
            assertThat(worker.state.outcome().orElseThrow().serving().names()).isEqualTo(names(count - 1));
        }
    }

    @Test
    void aLossOfMostNamesIsToldThoughTheyComeBackAtOnce() {
        ship(100, 0);
        ship(100, 40);
        worker.settle();

        assertThat(worker.noticed()).containsExactly("ManyNamesRemoved");
    }
}
