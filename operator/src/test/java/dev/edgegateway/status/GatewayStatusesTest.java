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
import dev.edgegateway.plan.Planner;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.view.Snapshot;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class GatewayStatusesTest {
    private static final Instant THEN = Instant.parse("2030-01-01T00:00:00Z");
    private static final Instant NOW = THEN.plusSeconds(60);
    private static final EdgeGatewaySpec SPEC = new ObjectMapper()
            .convertValue(Map.of("hosts", List.of(Map.of("name", "a"), Map.of("name", "b"))), EdgeGatewaySpec.class);
    private static final Planning PLANNING = Planner.plan("edge", SPEC, Snapshot.EMPTY);
    private static final EdgeGatewayStatus READY =
            GatewayStatuses.next(EdgeGatewayStatus.NONE, state(1, outcome(1, null), outcome(1, null)), THEN);

    @Test
    void theSameNewsGivesTheSameStatusLater() {
        assertThat(conditions(READY)).containsExactly("Ready=True Serving", "BackendsHealthy=True Healthy");
        assertThat(GatewayStatuses.next(READY, state(1, outcome(1, null), outcome(1, null)), NOW))
                .isEqualTo(READY);
    }

    @Test
    void aRestartKeepsTheStatusUntilTheHostsAnswer() {
        assertThat(GatewayStatuses.next(READY, state(1, outcome(1, null), null), NOW))
                .isEqualTo(READY);
    }

    @Test
    void aNewSpecIsNotReadyOnTheStrengthOfOldOutcomes() {
        EdgeGatewayStatus status = GatewayStatuses.next(READY, state(2, outcome(2, null), outcome(1, null)), NOW);
        assertThat(conditions(status)).contains("Ready=False Progressing", "Reconciling=True Progressing");
        assertThat(status.readyHosts()).isEqualTo("1/2");
        assertThat(status.conditions())
                .extracting(Condition::lastTransitionTime)
                .containsExactly(NOW.toString(), NOW.toString(), THEN.toString());
        assertThat(GatewayStatuses.news(READY, status)).isEmpty();
    }

    @Test
    void theCauseIsReportedBeforeItsEffect() {
        EdgeGatewayStatus status = GatewayStatuses.next(
                READY, state(1, outcome(1, Reason.ROLLOUT_HALTED), outcome(1, Reason.PORT_IN_USE)), NOW);
        assertThat(conditions(status)).contains("Ready=False PortInUse", "Stalled=True PortInUse");
        assertThat(GatewayStatuses.news(READY, status)).containsExactly(Notice.warning("PortInUse", "Host b: why"));
    }

    @Test
    void aSuspendedGatewayIsNeitherStalledNorReconciling() {
        assertThat(conditions(GatewayStatuses.next(
                        READY, state(1, outcome(1, Reason.SUSPENDED), outcome(1, Reason.SUSPENDED)), NOW)))
                .containsExactly("Ready=False Suspended", "BackendsHealthy=Unknown NotChecked");
    }

    @Test
    void aLateSecretIsReconcilingForFiveMinutesAndThenStalledAlsoAfterARestart() {
        Instant overdue = THEN.plus(GatewayStatuses.PATIENCE);
        EdgeGatewayStatus waiting = GatewayStatuses.next(READY, awaitingSecret(THEN, null), overdue.minusSeconds(1));
        EdgeGatewayStatus stalled = GatewayStatuses.next(waiting, awaitingSecret(THEN, null), overdue);

        assertThat(conditions(waiting)).contains("Ready=False SecretInvalid", "Reconciling=True SecretInvalid");
        assertThat(conditions(stalled)).contains("Stalled=True SecretInvalid");
        assertThat(GatewayStatuses.next(stalled, awaitingSecret(overdue, null), overdue))
                .isEqualTo(stalled);
    }

    @Test
    void aLateSecretHidesNoFaultThatNeedsSomeoneToAct() {
        assertThat(conditions(GatewayStatuses.next(READY, awaitingSecret(THEN, Reason.PORT_IN_USE), NOW)))
                .contains("Stalled=True PortInUse");
    }

    @Test
    void aStaleViewIsReportedEvenBeforeTheHostsAnswer() {
        GatewayState blind = new GatewayState(
                "edge",
                SPEC,
                goal(1),
                PLANNING,
                Map.of(),
                List.of(new Problem(Reason.WATCH_FAILED, "why")),
                Map.of(),
                "us");

        assertThat(conditions(GatewayStatuses.next(READY, blind, NOW)))
                .contains("Ready=False WatchFailed", "Reconciling=True WatchFailed");
    }

    @Test
    void servingIsNewsAfterAFaultButNotAfterAChange() {
        EdgeGatewayStatus changing = GatewayStatuses.next(READY, state(2, outcome(1, null), outcome(1, null)), NOW);
        EdgeGatewayStatus broken =
                GatewayStatuses.next(READY, state(1, outcome(1, null), outcome(1, Reason.PORT_IN_USE)), NOW);
        Notice serving = GatewayStatuses.news(changing, READY).get(0);
        Told told = Told.NOTHING.after(READY.conditions());

        assertThat(told.after(changing.conditions()).isNews(serving)).isFalse();
        assertThat(told.after(broken.conditions()).after(changing.conditions()).isNews(serving))
                .isTrue();
        assertThat(Told.lasting(broken.conditions())).extracting(Notice::reason).containsExactly("PortInUse");
        assertThat(Told.lasting(READY.conditions())).isEmpty();
    }

    /** The first host has no Secret, and the second may have a fault. */
    private static GatewayState awaitingSecret(Instant since, Reason other) {
        HostOutcome late = outcome(1, Reason.SECRET_INVALID);
        return new GatewayState(
                "edge",
                SPEC,
                goal(1),
                PLANNING,
                Map.of("a", late, "b", outcome(1, other)),
                List.of(),
                Map.of(late.problem(), since),
                "us");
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
                Map.of(),
                "us");
    }

    private static HostOutcome outcome(long generation, Reason reason) {
        return new HostOutcome(
                goal(generation),
                reason == null ? null : new Problem(reason, "why"),
                new HostOutcome.Serving(
                        "r",
                        "2.6",
                        Names.NONE,
                        List.of(new Pool.Health(Pool.WORKERS, 1, 2)),
                        HostOutcome.Services.NONE));
    }

    private static HostOutcome.Goal goal(long generation) {
        return new HostOutcome.Goal(generation, PLANNING.plan().config(), "", false);
    }
}
