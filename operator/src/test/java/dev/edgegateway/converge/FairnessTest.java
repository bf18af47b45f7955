package dev.edgegateway.converge;

import static dev.edgegateway.converge.Assignments.client;
import static dev.edgegateway.converge.Assignments.names;
import static dev.edgegateway.converge.Assignments.service;
import static dev.edgegateway.model.ServicePort.Protocol.TCP;
import static dev.edgegateway.model.ServicePort.Protocol.UDP;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.ServiceOutcome;
import dev.edgegateway.model.ServiceRequest;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** One part of the plan changes without end, and all else must still be served. docs/reference/faults.md states the bounds. */
class FairnessTest {
    private static final int REQUESTS_IN_A_ROUND = 14;

    private enum Change {
        NAME,
        DENIAL,
        UDP_SOURCES,
        UDP_PORT,
        TCP_PORT,
        CONFIG
    }

    private enum Damage {
        STOPPED,
        PAUSED,
        MAP_EDITED,
        TABLE_FLUSHED
    }

    private final Map<Change, Integer> versions = new EnumMap<>(Change.class);
    private final SimulatedWorker worker = SimulatedWorker.serving(plan());
    private final FakeHost host = worker.host;
    private Change busy = Change.NAME;
    private Duration period = Duration.ofMillis(100);

    static IntStream seeds() {
        return IntStream.range(0, Integer.getInteger("converge.seeds", 30));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void underAnyRateOfChangeInOnePartEveryOtherPartAndEveryRepairIsServedWithinTheBound(int seed) {
        Random random = new Random(seed);
        busy = Change.values()[seed % Change.values().length];
        period = Duration.ofMillis(10L << random.nextInt(8));
        host.roundTrip = Duration.ofMillis(20 + random.nextInt(200));
        host.writeTime = Duration.ofMillis(random.nextInt(1000));
        Duration round = host.roundTrip.plus(host.writeTime).multipliedBy(REQUESTS_IN_A_ROUND);

        for (Change change : Change.values()) {
            if (change != busy) {
                keepChanging(Duration.ofMillis(random.nextInt(3000)));
                boolean mayWaitForAReload = change != Change.NAME && change != Change.DENIAL;
                Duration bound = mayWaitForAReload ? round.multipliedBy(2).plusSeconds(5) : round;
                assertThat(timeToServe(change))
                        .as("%s while %s changes", change, busy)
                        .isLessThanOrEqualTo(bound);
            }
        }
        for (Damage damage : Damage.values()) {
            keepChanging(Duration.ofMillis(random.nextInt(3000)));
            // The table is looked at with each resync, and HAProxy with each check, which a second one confirms.
            Duration bound = round.multipliedBy(3).plusSeconds(damage == Damage.TABLE_FLUSHED ? 30 : 5 + 1);
            assertThat(timeToRepair(damage))
                    .as("%s while %s changes", damage, busy)
                    .isLessThanOrEqualTo(bound);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"UDP_SOURCES", "UDP_PORT", "TCP_PORT"})
    void aServiceThatIsEditedTenTimesASecondHoldsUpNeitherNamesNorARestart(Change edit) {
        busy = edit;
        host.roundTrip = Duration.ofMillis(80);
        host.writeTime = Duration.ofMillis(20);
        keepChanging(Duration.ofSeconds(10));

        for (int name = 0; name < 20; name++) {
            assertThat(timeToServe(Change.NAME)).isLessThan(Duration.ofMillis(500));
        }
        assertThat(timeToRepair(Damage.STOPPED)).isLessThan(Duration.ofSeconds(3));
    }

    @Test
    void aNameThatChangesFasterThanItShipsHoldsUpNothingAndStatusKeepsUp() {
        host.writeTime = Duration.ofMillis(500);
        keepChanging(Duration.ofSeconds(10));

        for (Change change : List.of(Change.DENIAL, Change.UDP_PORT, Change.TCP_PORT)) {
            assertThat(timeToServe(change)).as("%s", change).isLessThan(Duration.ofSeconds(2));
        }
        assertThat(timeToRepair(Damage.PAUSED)).isLessThan(Duration.ofSeconds(5));

        keepChanging(Duration.ofSeconds(2));
        HostOutcome outcome = worker.state.outcome().orElseThrow();
        assertThat(outcome.goal()).isEqualTo(worker.job.goal());
        assertThat(outcome.problem()).isNull();
        assertThat(outcome.serving().services().values())
                .filteredOn(ServiceOutcome::settled)
                .map(ServiceOutcome::request)
                .containsExactlyInAnyOrderElementsOf(services());
    }

    @Test
    void configsThatAllFailSlowlyHoldUpNoName() {
        busy = Change.CONFIG;
        host.writeTime = Duration.ofSeconds(6);
        host.faults.add(FakeHost.Fault.CONFIG_REJECTED);
        keepChanging(Duration.ofSeconds(10));

        assertThat(timeToServe(Change.NAME)).isLessThanOrEqualTo(Duration.ofSeconds(12));
    }

    private Duration timeToServe(Change change) {
        versions.merge(change, 1, Integer::sum);
        int version = version(change);
        return runUntil(
                () -> switch (change) {
                    case NAME -> host.release.names().withLists(Map.of()).equals(names(1 + version));
                    case DENIAL -> host.forwards.contains(client(version).toString());
                    case UDP_SOURCES -> host.serves(services().get(0));
                    case UDP_PORT -> host.serves(services().get(1));
                    case TCP_PORT -> host.serves(services().get(2));
                    case CONFIG -> host.serves(host.release.names(), 100 + version);
                },
                Duration.ofMinutes(2));
    }

    private Duration timeToRepair(Damage damage) {
        switch (damage) {
            case STOPPED -> host.running = false;
            case PAUSED -> host.paused = true;
            case MAP_EDITED -> host.mapEdited = true;
            case TABLE_FLUSHED -> host.tableFlushed = true;
        }
        return runUntil(
                () -> host.running && !host.paused && !host.mapEdited && !host.tableFlushed, Duration.ofMinutes(2));
    }

    private void keepChanging(Duration time) {
        runUntil(() -> false, time);
    }

    private Duration runUntil(BooleanSupplier done, Duration limit) {
        return worker.runUntil(done, limit, period, tick -> {
            versions.put(busy, tick % 89);
            return plan();
        });
    }

    private Assignment plan() {
        return Assignments.with(
                Assignments.of(100 + version(Change.CONFIG), names(1 + version(Change.NAME))),
                services(),
                List.of(client(version(Change.DENIAL))));
    }

    private List<ServiceRequest> services() {
        return List.of(
                service("a", UDP, 2000, client(1000 + version(Change.UDP_SOURCES))),
                service("b", UDP, 3000 + version(Change.UDP_PORT), client(2000)),
                service("c", TCP, 4000 + version(Change.TCP_PORT), client(2000)));
    }

    private int version(Change change) {
        return versions.getOrDefault(change, 0);
    }
}
