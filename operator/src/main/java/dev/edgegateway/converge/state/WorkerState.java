package dev.edgegateway.converge.state;

import static java.util.Objects.requireNonNull;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.Peers;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.observed.ServerChecks;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.ServerState;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All that a host's worker carries from one decision to the next. */
public record WorkerState(
        DecisionInput input,
        Session session,
        ObservationCache observed,
        Retries retries,
        ReloadBudget reloads,
        Turn turn,
        LastServed served,
        RenderCache rendered,
        NameLoss nameLoss,
        @Nullable Outage outage,
        Report report) {
    private static final Problem CHANGES_DO_NOT_LAST = new Problem(
            Reason.HOST_ERROR,
            "the operator's changes do not last, or the host keeps changing. Make sure that nothing else manages its HAProxy.");

    /**
     * @param outcome null until there is something to report
     * @param notices the Events of the latest decision
     * @param driftRepaired whether the latest decision learned that a drift was repaired
     */
    public record Report(@Nullable HostOutcome outcome, List<Notice> notices, boolean driftRepaired) {
        Report with(@Nullable HostOutcome next) {
            return new Report(next, notices, driftRepaired);
        }

        Report adding(List<Notice> more, boolean ofDrift) {
            return new Report(
                    outcome, Stream.concat(notices.stream(), more.stream()).toList(), driftRepaired || ofDrift);
        }
    }

    /** @param claimant a word that no other worker of any process has */
    public static WorkerState initial(String claimant, Assignment first) {
        return new WorkerState(
                new DecisionInput(first, Peers.NONE, Instant.EPOCH),
                Session.of(claimant),
                ObservationCache.NONE,
                Retries.NONE,
                ReloadBudget.NONE,
                Turn.resting(Instant.EPOCH),
                LastServed.UNKNOWN,
                RenderCache.NONE,
                NameLoss.NONE,
                null,
                new Report(null, List.of(), false));
    }

    /** The state with which the next decision begins. */
    public WorkerState given(DecisionInput next) {
        return with(next).with(new Report(report.outcome(), List.of(), false));
    }

    public Assignment job() {
        return input.job();
    }

    public Peers peers() {
        return input.peers();
    }

    public Instant now() {
        return input.now();
    }

    /** The action that the latest decision chose. */
    public Action action() {
        return turn.attempt().action();
    }

    /** The host as it was last observed. Only a step that comes after the observation may ask. */
    public Observation seen() {
        return requireNonNull(observed.observation());
    }

    /** Where the open connection goes. */
    public HostTarget target() {
        return requireNonNull(session.access()).target();
    }

    public Optional<HostOutcome> outcome() {
        return Optional.ofNullable(report.outcome());
    }

    /** What the workers of the gateway's other hosts need to know. */
    public Peers.Status status() {
        return new Peers.Status(
                session.claimant(),
                served.machine(),
                report.outcome() == null && served.machine().isEmpty(),
                session.access() != null,
                reloads.turnUntil(),
                reloads.rejected());
    }

    /** Whether the host is about to be observed again, so that an earlier state knows more of its servers. */
    public boolean isBetweenLooks() {
        return observed.observation() == null && session.access() != null;
    }

    /** The health of the servers. It is empty unless the host has been observed and its HAProxy serves this gateway. */
    public Optional<List<ServerState>> servers() {
        return Optional.ofNullable(observed.observation())
                .filter(seen ->
                        served.serving() != null && !served.serving().pools().isEmpty())
                .map(ServerChecks::servers);
    }

    /** Why the task failed, if its wait is not over. */
    public Optional<Problem> waiting(Task task) {
        return retries.waitsUntil(task, now()).flatMap(due -> retries.problem(task));
    }

    public WorkerState failed(Task task, Problem problem) {
        return with(retries.failed(task, problem, policy(task, problem), now()));
    }

    /** Counts a try that has yet to be seen to work. */
    public WorkerState inconclusive(Task task) {
        return inconclusive(task, CHANGES_DO_NOT_LAST);
    }

    public WorkerState inconclusive(Task task, Problem problem) {
        return with(retries.inconclusive(task, problem, policy(task, problem), now()));
    }

    public WorkerState achieved(Task task) {
        return with(retries.cleared(task));
    }

    private RetryPolicy policy(Task task, Problem problem) {
        Observation seen = observed.observation();
        return RetryPolicy.of(
                task,
                problem.reason(),
                job().policy().resync(),
                seen == null || seen.haproxy().runs());
    }

    /** The host is observed again before anything else is done to it. */
    public WorkerState unobserved() {
        return with(ObservationCache.NONE);
    }

    public WorkerState disconnected() {
        return with(session.closed()).unobserved();
    }

    public WorkerState announcing(Notice notice) {
        return announcing(List.of(notice));
    }

    public WorkerState announcing(List<Notice> notices) {
        return with(report.adding(notices, false));
    }

    public WorkerState announcingRepairOfDrift(String message) {
        return with(report.adding(List.of(Notice.warning("DriftRepaired", message)), true));
    }

    /** Reports why the host falls short of the present goal, or that it does not. An outdated look proves no goal. */
    public WorkerState reporting(@Nullable Problem problem) {
        Assignment judged =
                problem == null && observed.isOutdatedBy(job()) ? requireNonNull(observed.takenFor()) : job();
        return with(report.with(new HostOutcome(judged.goal(), problem, served.serving())));
    }

    /** Brings what the outcome says is served up to date. */
    public WorkerState reportingWhatIsServed() {
        Observation seen = observed.observation();
        LastServed latest = seen == null ? served : served.checked(seen, rendered.forHost());
        Optional<HostOutcome> next =
                outcome().map(last -> new HostOutcome(last.goal(), last.problem(), latest.serving()));
        return with(latest).with(report.with(next.orElse(null)));
    }

    private WorkerState with(DecisionInput next) {
        return new WorkerState(
                next, session, observed, retries, reloads, turn, served, rendered, nameLoss, outage, report);
    }

    public WorkerState with(Session next) {
        return new WorkerState(
                input, next, observed, retries, reloads, turn, served, rendered, nameLoss, outage, report);
    }

    public WorkerState with(ObservationCache next) {
        return new WorkerState(
                input, session, next, retries, reloads, turn, served, rendered, nameLoss, outage, report);
    }

    public WorkerState with(Retries next) {
        return new WorkerState(
                input, session, observed, next, reloads, turn, served, rendered, nameLoss, outage, report);
    }

    public WorkerState with(ReloadBudget next) {
        return new WorkerState(
                input, session, observed, retries, next, turn, served, rendered, nameLoss, outage, report);
    }

    public WorkerState with(Turn next) {
        return new WorkerState(
                input, session, observed, retries, reloads, next, served, rendered, nameLoss, outage, report);
    }

    public WorkerState with(LastServed next) {
        return new WorkerState(
                input, session, observed, retries, reloads, turn, next, rendered, nameLoss, outage, report);
    }

    public WorkerState with(RenderCache next) {
        return new WorkerState(
                input, session, observed, retries, reloads, turn, served, next, nameLoss, outage, report);
    }

    public WorkerState with(NameLoss next) {
        return new WorkerState(
                input, session, observed, retries, reloads, turn, served, rendered, next, outage, report);
    }

    public WorkerState withOutage(@Nullable Outage next) {
        return new WorkerState(
                input, session, observed, retries, reloads, turn, served, rendered, nameLoss, next, report);
    }

    private WorkerState with(Report next) {
        return new WorkerState(
                input, session, observed, retries, reloads, turn, served, rendered, nameLoss, outage, next);
    }
}
