package dev.edgegateway.converge.state;

import static java.util.Objects.requireNonNull;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.Peers;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.step.Convergence;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The scratch pad of one decision. It starts as a copy of the memory, the steps of {@link Convergence} write on it, and
 * it ends as the next memory. Nothing outside that one call sees it.
 */
public final class Round {
    private static final Problem IN_VAIN = new Problem(
            Reason.HOST_ERROR,
            "the operator's changes do not last, or the host keeps changing. Make sure that nothing else manages its HAProxy.");

    public final String claimant;
    public final Assignment job;
    public final Peers peers;
    public final Instant now;
    public Session session;
    public ObservationCache picture;
    public Retries retries;
    public ReloadBudget reloads;
    public LastServed served;
    public RenderCache drafts;
    public NameLoss nameLoss;

    @Nullable
    public Outage outage;

    private final List<Notice> notices = new ArrayList<>();
    private @Nullable HostOutcome outcome;
    private Instant wakeAt;

    public Round(Assignment job, Peers peers, WorkerState memory, Instant now) {
        this.job = job;
        this.peers = peers;
        this.now = now;
        claimant = memory.claimant;
        session = memory.session;
        picture = memory.picture;
        retries = memory.retries;
        reloads = memory.reloads;
        served = memory.served;
        drafts = memory.drafts;
        nameLoss = memory.nameLoss;
        outage = memory.outage;
        outcome = memory.outcome;
        wakeAt = now.plus(Duration.ofDays(1));
    }

    /** Where the open connection goes. */
    public HostTarget target() {
        return requireNonNull(session.access()).target();
    }

    /** The action, or else why its task has to wait. Everything that goes to a host passes through here. */
    public Result<Attempt> attempt(Task task, Action action) {
        return waiting(task)
                .<Result<Attempt>>map(Result.Failed::new)
                .orElseGet(() -> Result.ok(new Attempt(task, action)));
    }

    /** As {@link #attempt}, for an action that takes the host's token. Without the token it gives the claim first. */
    public Result<Attempt> write(Task task, Action action, Observation seen) {
        return attempt(task, action)
                .then(write -> session.token() == Session.Token.HELD ? Result.ok(write) : claim(seen));
    }

    public Result<Attempt> claim(Observation seen) {
        return attempt(Task.CLAIM, new Action.Claim(claimant, seen.token()));
    }

    /** Why the task failed, if its wait is not over. */
    public Optional<Problem> waiting(Task task) {
        Optional<Instant> until = retries.waitsUntil(task, now);
        until.ifPresent(this::wakeBy);
        return until.flatMap(due -> retries.problem(task));
    }

    public void failed(Task task, Problem problem) {
        retries = retries.failed(task, problem, policy(task, problem), now);
    }

    public void inconclusive(Task task) {
        inconclusive(task, IN_VAIN);
    }

    public void inconclusive(Task task, Problem problem) {
        retries = retries.inconclusive(task, problem, policy(task, problem), now);
    }

    public void achieved(Task task) {
        retries = retries.cleared(task);
    }

    private RetryPolicy policy(Task task, Problem problem) {
        Observation seen = picture.observation();
        return RetryPolicy.of(
                task,
                problem.reason(),
                job.policy().resync(),
                seen == null || seen.haproxy().runs());
    }

    /** Whether the time has come. If not, a rest ends by then. */
    public boolean isDue(Instant time) {
        if (time.isAfter(now)) {
            wakeBy(time);
        }
        return !time.isAfter(now);
    }

    private void wakeBy(Instant time) {
        wakeAt = time.isBefore(wakeAt) ? time : wakeAt;
    }

    public void tell(Notice notice) {
        notices.add(notice);
    }

    /** Says how the host stands with the present goal. Without a call, the last outcome stays. */
    public void report(@Nullable Problem problem) {
        outcome = new HostOutcome(job.goal(), problem, null);
    }

    public Optional<HostOutcome> reported() {
        return Optional.ofNullable(outcome);
    }

    /** The attempt, or else a rest with the obstacle as the host's problem. */
    public Attempt orRest(Result<Attempt> result) {
        result.failure().ifPresent(this::report);
        return result.toOptional().orElseGet(this::rest);
    }

    public Attempt rest(@Nullable Problem problem) {
        report(problem);
        return rest();
    }

    public Attempt rest() {
        if (session.access() != null) {
            session = session.prove();
            achieved(Task.LOG_IN);
        }
        return new Attempt(Task.LOG_IN, new Action.Rest(wakeAt));
    }

    public Decision decide(Attempt attempt) {
        Observation seen = picture.observation();
        if (seen != null) {
            served = served.checked(seen);
            if (attempt.action().reloads()) {
                reloads = reloads.begun(seen.haproxy().oldWorkers(), now);
            }
        }
        HostOutcome next =
                outcome == null ? null : new HostOutcome(outcome.goal(), outcome.problem(), served.serving());
        return new Decision(attempt.action(), new WorkerState(this, attempt, next), List.copyOf(notices));
    }
}
