package dev.edgegateway.converge.step;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.observed.HaproxyProcess;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.state.Outage;
import dev.edgegateway.converge.state.Retries;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.converge.state.WorkerState;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Release;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Judges a host by what its clients get, says so, and then repairs it by the mildest remedy that works. */
final class Repairs {
    private static final Problem STOPPED = new Problem(
            Reason.SERVICE_STOPPED,
            "HAProxy is not running, and only root may start it. Run `systemctl restart haproxy` on the host.");
    private static final Problem STARTING =
            new Problem(Reason.NOT_SERVING, "HAProxy is not running. The operator is starting it.");
    private static final Problem NOT_BACK =
            new Problem(Reason.RELOAD_FAILED, "HAProxy did not come back. See its log (journalctl -u haproxy).");

    private Repairs() {}

    /** The problem of a HAProxy that does not run, and that this login may not start. */
    static Optional<Problem> stoppedForGood(Observation seen) {
        return seen.haproxy().runs() || seen.machine().mayStartHaproxy() ? Optional.empty() : Optional.of(STOPPED);
    }

    /** Notes and reports an outage. This comes before every action that may take long, so that status does not say Ready meanwhile. */
    static WorkerState raiseAlarm(WorkerState state, HostPlan plan) {
        Optional<Diagnosis> diagnosis = diagnose(state, plan);
        if (diagnosis.isPresent()) {
            Outage outage = requireNonNullElse(state.outage(), Outage.suspected(state.now()));
            return outage.confirmed() || hadSecondLook(state, outage)
                    ? state.withOutage(outage.confirm()).reporting(problem(diagnosis.get(), outage))
                    : state.withOutage(outage);
        }
        if (plan.ownership().kind() != Ownership.Kind.OURS
                || state.seen().haproxy().runs()) {
            return state.withOutage(null);
        }
        WorkerState stopped = state.withOutage(null).with(state.served().servesNothing());
        boolean hasFault = state.outcome()
                .map(HostOutcome::problem)
                .filter(problem -> problem.reason() != Reason.PROGRESSING)
                .isPresent();
        return hasFault
                ? stopped
                : stopped.reporting(stoppedForGood(state.seen()).orElse(STARTING));
    }

    static StepResult next(WorkerState state, HostPlan plan) {
        Outage outage = state.outage();
        if (outage == null) {
            return StepResult.none(forgetRemediesThatHeld(state));
        }
        if (!hadSecondLook(state, outage)) {
            return StepResult.none(state);
        }
        // Each remedy is tried before any is used again, so one that has to wait is not overtaken by a harsher one.
        Diagnosis diagnosis = diagnose(state, plan).orElseThrow();
        List<Action.Remedy> untried = diagnosis.remedies().stream()
                .filter(remedy -> !outage.tried().contains(remedy))
                .limit(1)
                .toList();
        Observation seen = state.seen();
        return (untried.isEmpty() ? diagnosis.remedies() : untried)
                .stream()
                        .map(remedy -> new Action.Repair(
                                remedy, seen.haproxy().master(), seen.folder().revision(), diagnosis.cause()))
                        .filter(repair -> !repair.reloads() || mayReplaceProcess(state))
                        .map(repair -> StepResult.write(state, Task.repair(repair.remedy()), repair))
                        .filter(result -> result.attempt() != null)
                        .findFirst()
                        .orElse(StepResult.none(state));
    }

    /** A process that runs another config than the stored one has drifted, and a shipment mends that. */
    private static Optional<Diagnosis> diagnose(WorkerState state, HostPlan plan) {
        HaproxyProcess haproxy = state.seen().haproxy();
        ConfigFile config = state.seen().folder().config();
        List<Bind> binds = config != null && config.hash().equals(haproxy.description()) ? config.binds() : List.of();
        return plan.ownership().kind() == Ownership.Kind.OURS && haproxy.runs()
                ? Diagnosis.of(haproxy, binds)
                : Optional.empty();
    }

    private static boolean hadSecondLook(WorkerState state, Outage outage) {
        return !state.observed().checkedAt().isBefore(outage.settledAt());
    }

    /** A new process reads the stored files, so they must be as they were shipped. */
    private static boolean mayReplaceProcess(WorkerState state) {
        Observation seen = state.seen();
        return seen.folder().config() != null
                && seen.file(Release.CONFIG).linked()
                && !state.peers().holdUpReload(seen, state.now());
    }

    /** A remedy that has held for a minute past its wait starts afresh. */
    private static WorkerState forgetRemediesThatHeld(WorkerState state) {
        Retries retries = state.retries();
        for (Action.Remedy remedy : Action.Remedy.values()) {
            Task task = Task.repair(remedy);
            retries =
                    retries.waitsUntil(task, state.now().minusSeconds(60)).isEmpty() ? retries.cleared(task) : retries;
        }
        return state.with(retries);
    }

    /** A remedy is paced even if it worked, since the fault may come straight back. */
    static WorkerState tried(WorkerState state, Action.Repair repair, @Nullable Problem failure) {
        Outage outage = state.outage();
        return state.failed(Task.repair(repair.remedy()), new Problem(Reason.NOT_SERVING, repair.cause()))
                .withOutage(outage == null ? null : outage.after(repair, failure, state.now()));
    }

    /** A repair is announced only if HAProxy answers at the first look after it. */
    static WorkerState verify(WorkerState state) {
        Outage outage = state.outage();
        Action.Repair repair = outage == null ? null : outage.unverified();
        if (outage == null || repair == null) {
            return state;
        }
        return state.seen().haproxy().answers()
                ? state.withOutage(outage.verified(null)).announcing(notice(repair))
                : state.withOutage(outage.verified(NOT_BACK));
    }

    private static Notice notice(Action.Repair repair) {
        return switch (repair.remedy()) {
            case RESUME -> Notice.warning("Resumed", repair.cause() + ", so the operator told HAProxy to go on.");
            case RELOAD -> Notice.warning("ReloadedToRepair", repair.cause() + ", so the operator reloaded HAProxy.");
            case RESTART ->
                Notice.warning(
                        "Restarted",
                        repair.cause()
                                + ", and a reload did not help. So the operator restarted HAProxy, which cut its connections.");
        };
    }

    private static Problem problem(Diagnosis diagnosis, Outage outage) {
        Problem failure = outage.failure();
        String advice;
        if (diagnosis.remedies().isEmpty()) {
            advice = "Stop that program. The operator never signals a process that is not its own.";
        } else if (!outage.tried().containsAll(diagnosis.remedies())) {
            advice = "The operator is repairing it.";
        } else {
            advice = "No repair has helped so far. "
                    + (failure == null
                            ? "See HAProxy's log (journalctl -u haproxy)."
                            : "The last failed: " + failure.message());
        }
        return new Problem(Reason.NOT_SERVING, diagnosis.cause() + ". " + advice);
    }
}
