package dev.edgegateway.status;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgegateway.api.v1alpha1.Condition;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.plan.Planner;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.Snapshot;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class GatewayStatusesTest {
    private static final ObjectRef REF = new ObjectRef("v", "EdgeGateway", "", "edge", "uid", "");
    private static final Instant THEN = Instant.parse("2030-01-01T00:00:00Z");
    private static final Instant NOW = THEN.plusSeconds(60);
    private static final EdgeGatewaySpec SPEC = new ObjectMapper()
            .convertValue(Map.of("hosts", List.of(Map.of("name", "a"), Map.of("name", "b"))), EdgeGatewaySpec.class);
    private static final Planning PLANNING = Planner.plan("edge", SPEC, Snapshot.EMPTY);
    private static final EdgeGatewayStatus READY =
            next(EdgeGatewayStatus.NONE, state(1, outcome(1, null), outcome(1, null)), THEN);

    @Test
    void theSameNewsGivesTheSameStatusLater() {
        assertThat(conditions(READY)).containsExactly("Ready=True Serving", "BackendsHealthy=True Healthy");
        assertThat(next(READY, state(1, outcome(1, null), outcome(1, null)), NOW))
                .isEqualTo(READY);
    }

    @Test
    void aRestartKeepsTheStatusUntilTheHostsAnswer() {
        assertThat(next(READY, state(1, outcome(1, null), null), NOW)).isEqualTo(READY);
    }

    @Test
    void aNewSpecIsNotReadyOnTheStrengthOfOldOutcomes() {
        EdgeGatewayStatus status = next(READY, state(2, outcome(2, null), outcome(1, null)), NOW);
        assertThat(conditions(status)).contains("Ready=False Progressing", "Reconciling=True Progressing");
        assertThat(status.readyHosts()).isEqualTo("1/2");
        assertThat(status.conditions())
                .extracting(Condition::lastTransitionTime)
                .containsExactly(NOW.toString(), NOW.toString(), THEN.toString());
        assertThat(news(READY, status)).isEmpty();
    }

    @Test
    void theCauseIsReportedBeforeItsEffect() {
        EdgeGatewayStatus status =
                next(READY, state(1, outcome(1, Reason.ROLLOUT_HALTED), outcome(1, Reason.PORT_IN_USE)), NOW);
        assertThat(conditions(status)).contains("Ready=False PortInUse", "Stalled=True PortInUse");
        assertThat(news(READY, status)).containsExactly(Notice.warning("PortInUse", "Host b: why"));
    }

    @Test
    void aSuspendedGatewayIsNeitherStalledNorReconciling() {
        assertThat(conditions(next(READY, state(1, outcome(1, Reason.SUSPENDED), outcome(1, Reason.SUSPENDED)), NOW)))
                .containsExactly("Ready=False Suspended", "BackendsHealthy=Unknown NotChecked");
    }

    @Test
    void aLateSecretIsReconcilingForFiveMinutesAndThenStalledAlsoAfterARestart() {
        Instant overdue = THEN.plus(GatewayStatuses.PATIENCE);
        EdgeGatewayStatus waiting = awaitingSecret(READY, THEN, null, overdue.minusSeconds(1));
        EdgeGatewayStatus stalled = awaitingSecret(waiting, THEN, null, overdue);

        assertThat(conditions(waiting)).contains("Ready=False SecretInvalid", "Reconciling=True SecretInvalid");
        assertThat(conditions(stalled)).contains("Stalled=True SecretInvalid");
        assertThat(awaitingSecret(stalled, overdue, null, overdue)).isEqualTo(stalled);
    }

    @Test
    void aLateSecretHidesNoFaultThatNeedsSomeoneToAct() {
        assertThat(conditions(awaitingSecret(READY, THEN, Reason.PORT_IN_USE, NOW)))
                .contains("Stalled=True PortInUse");
    }

    @Test
    void aStaleViewIsReportedEvenBeforeTheHostsAnswer() {
        GatewayState blind = new GatewayState(
                "edge", SPEC, goal(1), PLANNING, Map.of(), List.of(new Problem(Reason.WATCH_FAILED, "why")), "us");

        assertThat(conditions(next(READY, blind, NOW)))
                .contains("Ready=False WatchFailed", "Reconciling=True WatchFailed");
    }

    @Test
    void servingIsNewsAfterAFaultButNotAfterAChange() {
        EdgeGatewayStatus changing = next(READY, state(2, outcome(1, null), outcome(1, null)), NOW);
        EdgeGatewayStatus broken = next(READY, state(1, outcome(1, null), outcome(1, Reason.PORT_IN_USE)), NOW);
        assertThat(news(READY, changing, READY)).isEmpty();
        assertThat(news(READY, broken, changing, READY))
                .extracting(Notice::reason)
                .containsExactly("PortInUse", "Serving");
        assertThat(news(broken, changing, broken)).extracting(Notice::reason).containsExactly("PortInUse");
    }

    @Test
    void aFaultIsAnnouncedOnceWhileItsStatusIsNotStoredAndLaterAsLasting() {
        EdgeGatewayStatus broken = next(READY, state(1, outcome(1, null), outcome(1, Reason.PORT_IN_USE)), NOW);
        StatusHistory<EdgeGatewayStatus> history = new StatusHistory<>(READY, EdgeGatewayStatus::conditions);
        Instant later = NOW.plus(StatusHistory.REMINDER);

        assertThat(history.advance(REF, READY, broken, NOW)).singleElement().matches(ObjectEvent::isAlwaysNew);
        assertThat(history.previous(READY)).isEqualTo(broken);
        assertThat(history.advance(REF, READY, broken, later.minusSeconds(1))).isEmpty();
        assertThat(history.advance(REF, READY, broken, later))
                .extracting(ObjectEvent::key)
                .containsExactly("PortInUse");
        history.advance(REF, READY, READY, later);
        assertThat(history.advance(REF, READY, READY, later.plus(StatusHistory.REMINDER)))
                .isEmpty();
    }

    @Test
    void anyOtherConditionThatTurnsFalseGetsAWarning() {
        List<Condition> failing = new Conditions(List.of(), 1, NOW)
                .add("Other", "False", "Failed", "why")
                .list();

        assertThat(new StatusHistory<List<Condition>>(List.of(), list -> list).advance(REF, List.of(), failing, NOW))
                .containsExactly(ObjectEvent.happened(REF, Notice.warning("Failed", "why")));
    }

    @Test
    void aSecretWithWrongContentIsStalledAtOnce() {
        assertThat(conditions(next(READY, state(1, outcome(1, Reason.SECRET_INVALID), outcome(1, null)), NOW)))
                .contains("Stalled=True SecretInvalid");
    }

    /** The first host has had no Secret since a given time, and the second may have a fault. */
    private static EdgeGatewayStatus awaitingSecret(
            EdgeGatewayStatus previous, Instant since, Reason other, Instant now) {
        ReconciledGateway gateway = reconciled(state(1, outcome(1, Reason.SECRET_MISSING), outcome(1, other)));
        Map<Problem, Instant> first = GatewayStatuses.missingSince(Map.of(), gateway, since);
        return GatewayStatuses.next(previous, gateway, GatewayStatuses.missingSince(first, gateway, now), now);
    }

    private static EdgeGatewayStatus next(EdgeGatewayStatus previous, GatewayState state, Instant now) {
        return GatewayStatuses.next(
                previous, state, GatewayStatuses.missingSince(Map.of(), reconciled(state), now), now);
    }

    private static ReconciledGateway reconciled(GatewayState state) {
        return new ReconciledGateway(REF, state.goal().generation(), Result.ok(state), null);
    }

    /** The notices that a gateway gets as it goes through these statuses. */
    private static List<Notice> news(EdgeGatewayStatus first, EdgeGatewayStatus... later) {
        StatusHistory<EdgeGatewayStatus> history = new StatusHistory<>(first, EdgeGatewayStatus::conditions);
        return Stream.of(later)
                .flatMap(status -> history.advance(REF, status, status, NOW).stream())
                .map(ObjectEvent::notice)
                .toList();
    }

    private static List<String> conditions(EdgeGatewayStatus status) {
        return status.conditions().stream()
                .map(condition -> condition.type() + "=" + condition.status() + " " + condition.reason())
                .toList();
    }

    private static GatewayState state(long generation, HostOutcome a, HostOutcome b) {
        return new GatewayState(
                "edge",
                SPEC,
                goal(generation),
                PLANNING,
                b == null ? Map.of("a", a) : Map.of("a", a, "b", b),
                List.of(),
                "us");
    }

    private static HostOutcome outcome(long generation, Reason reason) {
        return new HostOutcome(
                goal(generation),
                reason == null ? null : new Problem(reason, "why"),
                new HostOutcome.Serving(
                        "r", "2.6", Names.NONE, List.of(new Pool.Health(Pool.WORKERS, 1, 2)), Map.of(), List.of()));
    }

    private static HostOutcome.Goal goal(long generation) {
        return new HostOutcome.Goal(generation, PLANNING.plan().config(), "", false);
    }
}
