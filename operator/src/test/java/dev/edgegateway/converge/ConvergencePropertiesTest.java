package dev.edgegateway.converge;

import static dev.edgegateway.converge.Assignments.names;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.Release;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What must hold whatever goes wrong. Try other seeds with -Dconverge.seeds=N. */
class ConvergencePropertiesTest {
    private static final FakeHost.Fault[] FAULTS = FakeHost.Fault.values();

    static IntStream seeds() {
        return IntStream.range(0, Integer.getInteger("converge.seeds", 28));
    }

    @ParameterizedTest
    @EnumSource
    void underALastingFaultTheTriesOfAMinuteAreBoundedHoweverFastPlansCome(FakeHost.Fault fault) {
        SimulatedWorker worker = SimulatedWorker.serving(Assignments.of(100, names(1)));
        worker.host.faults.add(fault);
        if (fault == FakeHost.Fault.KEY_REFUSED) {
            worker = new SimulatedWorker(worker.host, "restarted", worker.job);
        }
        for (int tick = 0; tick < 600; tick++) {
            worker.job = Assignments.of(101 + tick / 3 % 7, names(2 + tick % 5));
            worker.run(Duration.ofMillis(200));
            if (tick % 7 == 6 && fault != FakeHost.Fault.MAP_REFUSED) {
                assertThat(tick < 20 || worker.reason() != null)
                        .as("the host is not called ready")
                        .isTrue();
            }
        }

        // A change of names that works is no retry, and must not wait.
        boolean namesWork = Set.of(
                        FakeHost.Fault.CONFIG_REJECTED, FakeHost.Fault.RELOAD_FAILS, FakeHost.Fault.PORTS_CLOSED)
                .contains(fault);
        Map<Long, Long> byMinute = worker.steps.stream()
                .filter(step -> !(step.action() instanceof Action.Observe || step.action() instanceof Action.Check))
                .filter(step -> !(namesWork
                        && step.action() instanceof Action.Ship ship
                        && ship.shipment().way() == Shipment.Way.NAMES))
                .collect(Collectors.groupingBy(step -> step.at().getEpochSecond() / 60, Collectors.counting()));
        assertThat(byMinute.values()).allMatch(tries -> tries <= 40);
        assertThat(worker.actions(Action.Observe.class).size()).isLessThan(2 * 50);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void onceFaultsStopTheHostReachesTheNewestPlanAndNeverWentBack(int seed) {
        Random random = new Random(seed);
        SimulatedWorker worker = SimulatedWorker.serving(Assignments.of(100, names(0)));
        FakeHost host = worker.host;
        int config = 100;
        int count = 0;
        for (int step = 0; step < 150; step++) {
            switch (random.nextInt(12)) {
                case 0, 1, 2 -> worker.job = Assignments.of(config, names(++count));
                case 3 -> worker.job = Assignments.of(++config, names(count));
                case 4, 5 -> host.faults.add(FAULTS[random.nextInt(FAULTS.length)]);
                case 6, 7 -> host.faults.clear();
                case 8 -> damage(host, random);
                case 9 -> Optional.ofNullable(host.delayed.poll()).ifPresent(Runnable::run);
                default -> worker.run(Duration.ofSeconds(random.nextInt(40)));
            }
            worker.run(Duration.ofMillis(random.nextInt(500)));
        }
        host.faults.clear();
        host.delayed.forEach(Runnable::run);
        // The longest wait is a day, after failed reloads.
        for (int minute = 0; minute < 25 * 60 && (minute == 0 || worker.reason() != null); minute++) {
            worker.run(Duration.ofMinutes(1));
        }

        assertThat(worker.reason()).isNull();
        assertThat(host.serves(names(count), config)).isTrue();
        assertThat(host.history.stream().map(release -> release.names().size()).toList())
                .isSorted();
        assertThat(host.history.stream()
                        .map(ConvergencePropertiesTest::maxConnections)
                        .toList())
                .isSorted();
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void aLeaderThatIsFrozenAtAnyStepWritesNothingOverItsSuccessor(int seed) {
        Random random = new Random(seed);
        FakeHost host = new FakeHost("machine");
        SimulatedWorker old = new SimulatedWorker(host, "old", Assignments.of(100, names(1)));
        for (int step = 0; step < seed % 14; step++) {
            old.job = Assignments.of(100, names(1 + step / 5));
            old.step();
        }
        // It has decided on this, and if that is a claim it has renewed its Lease too.
        Action frozen = old.decide();

        SimulatedWorker successor = new SimulatedWorker(host, "new", Assignments.of(100 + random.nextInt(2), names(9)));
        successor.settle();
        int written = host.history.size();
        old.perform(frozen);
        old.holdsLease = false;
        old.run(Duration.ofMinutes(5));

        assertThat(host.history).hasSize(written);
        assertThat(host.release.names()).isEqualTo(names(9));
        assertThat(host.token).endsWith(".new");
    }

    private static void damage(FakeHost host, Random random) {
        if (host.release == null) {
            return;
        }
        switch (random.nextInt(6)) {
            case 0 -> host.running = false;
            case 1 -> host.socketGone = host.running;
            case 2 -> host.paused = true;
            case 3 -> host.mapEdited = true;
            case 4 -> host.state = null;
            default -> host.wipe();
        }
        host.socketGone &= host.running;
    }

    private static int maxConnections(Release release) {
        Matcher number =
                Pattern.compile("maxconn (\\d+)").matcher(release.config().text());
        assertThat(number.find()).isTrue();
        return Integer.parseInt(number.group(1));
    }
}
