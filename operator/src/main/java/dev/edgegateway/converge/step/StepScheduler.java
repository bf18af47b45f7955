package dev.edgegateway.converge.step;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.Shipment;
import dev.edgegateway.converge.state.Attempt;
import dev.edgegateway.converge.state.Step;
import dev.edgegateway.converge.state.Turn;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Asks every step what it wants, and gives the host to the first that has an action, counting from the one whose turn it
 * is. The turn then passes on, so a step that always has work cannot keep another waiting for more than one round.
 */
final class StepScheduler {
    private static final List<Step> DELIVERIES = List.of(Step.CONFIG, Step.LISTS, Step.FORWARD);

    private StepScheduler() {}

    private static StepResult ask(Step step, WorkerState state, HostPlan plan) {
        return switch (step) {
            case LOOK -> ObservationSchedule.periodic(state);
            case CONFIG -> Shipping.config(state, plan);
            case LISTS -> Shipping.lists(state, plan);
            case FORWARD -> Forwarding.next(state, plan);
            case REPAIR -> Repairs.next(state, plan).withoutObstacle();
            case RECHECK -> NewPodChecks.next(state, plan).withoutObstacle();
            case TRIM -> OldWorkers.next(state, plan).withoutObstacle();
            case INTEGRATE -> Installation.integrate(state, plan).withoutObstacle();
            case KEEP -> Shipping.keep(state).withoutObstacle();
        };
    }

    static StepResult next(WorkerState before, HostPlan plan) {
        WorkerState state = before;
        Map<Step, Attempt> wanted = new EnumMap<>(Step.class);
        List<Problem> obstacles = new ArrayList<>();
        for (Step step : Step.values()) {
            StepResult result = ask(step, state, plan);
            state = result.state();
            Optional.ofNullable(result.attempt()).ifPresent(attempt -> wanted.put(step, attempt));
            Optional.ofNullable(result.obstacle())
                    .filter(obstacle -> !(step == Step.CONFIG && onlyServicesWait(before, obstacle)))
                    .ifPresent(obstacles::add);
        }
        Optional.ofNullable(plan.shortfall()).ifPresent(obstacles::add);
        state = judge(state, wanted, obstacles);

        boolean quiet =
                obstacles.isEmpty() && state.outage() == null && wanted.size() <= 1 && !wanted.containsKey(Step.CONFIG);
        Turn turn = state.turn().withQuiet(quiet);
        for (int place = 0; place < Step.values().length; place++) {
            Step step = turn.next().after(place);
            Attempt attempt = wanted.get(step);
            if (attempt != null) {
                return new StepResult(
                        state.with(turn.passedTo(attempt.action().prepares() ? step : step.after(1))), attempt, null);
            }
        }
        return StepResult.none(state.with(turn));
    }

    /** A host that has reached its goal needs another config only for Services, whose own status tells of the wait. */
    private static boolean onlyServicesWait(WorkerState state, Problem obstacle) {
        return obstacle.reason() == Reason.PROGRESSING
                && state.outcome()
                        .filter(last -> last.problem() == null
                                && last.goal().equals(state.job().goal()))
                        .isPresent();
    }

    /** Reports on the host once all that can be delivered for the goal has been. A fault comes before mere waiting. */
    private static WorkerState judge(WorkerState state, Map<Step, Attempt> wanted, List<Problem> obstacles) {
        boolean delivering =
                DELIVERIES.stream().map(wanted::get).anyMatch(attempt -> attempt != null && !isRoutine(attempt, state));
        if (delivering || state.outage() != null) {
            return state;
        }
        return state.reporting(Repairs.stoppedForGood(state.seen())
                .or(() ->
                        obstacles.stream().min(Comparator.comparing(problem -> problem.reason() == Reason.PROGRESSING)))
                .orElse(null));
    }

    /** Whether it only follows up on a goal that the host has been given. Such changes may never pause, so status goes on. */
    private static boolean isRoutine(Attempt attempt, WorkerState state) {
        return attempt.action() instanceof Action.Ship ship
                && ship.shipment().way() == Shipment.Way.NAMES
                && ship.shipment().drift().findings().isEmpty()
                && state.retries().problem(attempt.task()).isEmpty()
                && state.job().goal().equals(state.session().delivered());
    }
}
