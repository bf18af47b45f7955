package dev.edgegateway.converge.step;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.state.Attempt;
import dev.edgegateway.converge.state.Outage;
import dev.edgegateway.converge.state.Round;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Release;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Judges a host by what its clients get, says so, and then repairs it by the mildest remedy that works. */
final class Repairs {
    private static final Problem STOPPED = new Problem(
            Reason.SERVICE_STOPPED,
            "HAProxy is not running, and only root may start it. Run `systemctl restart haproxy` on the host.");

    private final Round round;
    private final Observation seen;
    private final boolean ours;
    private final @Nullable Diagnosis diagnosis;

    Repairs(Round round, Observation seen, Ownership ownership) {
        this.round = round;
        this.seen = seen;
        ours = ownership.kind() == Ownership.Kind.OURS;
        diagnosis = ours && seen.haproxy().runs()
                ? Diagnosis.of(seen.haproxy(), expectedBinds()).orElse(null)
                : null;
    }

    /** A process that runs another config than the stored one has drifted, and a shipment mends that. */
    private List<Bind> expectedBinds() {
        ConfigFile config = seen.folder().config();
        return config != null && config.hash().equals(seen.haproxy().description()) ? config.binds() : List.of();
    }

    static boolean needsAnotherLook(Round round) {
        Outage outage = round.outage;
        return outage != null
                && round.picture.checkedAt().isBefore(outage.settledAt())
                && round.isDue(outage.settledAt());
    }

    /** Comes before every step that may take long, so that status does not say Ready meanwhile. */
    void raiseAlarm() {
        boolean lookedReady = round.reported()
                .map(HostOutcome::problem)
                .filter(problem -> problem.reason() != Reason.PROGRESSING)
                .isEmpty();
        if (diagnosis == null) {
            round.outage = null;
            if (ours && !seen.haproxy().runs()) {
                round.served = round.served.servesNothing();
                if (lookedReady) {
                    round.report(
                            seen.machine().mayStartHaproxy()
                                    ? new Problem(
                                            Reason.NOT_SERVING, "HAProxy is not running. The operator is starting it.")
                                    : STOPPED);
                }
            }
            return;
        }
        Outage outage = requireNonNullElse(round.outage, Outage.suspected(round.now));
        round.outage = round.picture.checkedAt().isBefore(outage.settledAt()) ? outage : outage.confirm();
        if (round.outage.confirmed()) {
            round.report(problem(diagnosis, outage));
        }
    }

    /** Once all that can be shipped has been, it gives the verdict on the host, and a remedy if one is due. */
    Optional<Attempt> next(Optional<Problem> obstacle) {
        Outage outage = round.outage;
        if (diagnosis == null || outage == null) {
            boolean stopped = !seen.haproxy().runs() && !seen.machine().mayStartHaproxy();
            round.report(stopped ? STOPPED : obstacle.orElse(null));
            // A remedy that has held for a minute past its wait starts afresh.
            Stream.of(Action.Remedy.values())
                    .map(Task::repair)
                    .filter(task -> round.retries
                            .waitsUntil(task, round.now.minusSeconds(60))
                            .isEmpty())
                    .forEach(round::achieved);
            return Optional.empty();
        }
        if (round.picture.checkedAt().isBefore(outage.settledAt())) {
            round.isDue(outage.settledAt());
            return Optional.empty();
        }
        // Each remedy gets its turn before any is used again, so one that has to wait is not overtaken by a harsher
        // one.
        List<Action.Remedy> untried = diagnosis.remedies().stream()
                .filter(remedy -> !outage.tried().contains(remedy))
                .limit(1)
                .toList();
        for (Action.Remedy remedy : untried.isEmpty() ? diagnosis.remedies() : untried) {
            Action repair = new Action.Repair(
                    remedy, seen.haproxy().master(), seen.folder().revision(), diagnosis.cause());
            if (!repair.reloads() || mayReplaceProcess()) {
                Optional<Attempt> attempt =
                        round.write(Task.repair(remedy), repair, seen).toOptional();
                if (attempt.isPresent()) {
                    return attempt;
                }
            }
        }
        return Optional.empty();
    }

    /** A new process reads the stored files, so they must be as they were shipped. */
    private boolean mayReplaceProcess() {
        return seen.folder().config() != null
                && seen.file(Release.CONFIG).linked()
                && !round.peers.holdUpReload(seen, round.now);
    }

    /** A remedy is paced even if it worked, since the fault may come straight back. */
    static void tried(Round round, Action.Repair repair, @Nullable Problem failure) {
        round.failed(Task.repair(repair.remedy()), new Problem(Reason.NOT_SERVING, repair.cause()));
        if (round.outage != null) {
            round.outage = round.outage.after(repair.remedy(), failure, round.now);
        }
        if (failure == null) {
            round.tell(
                    switch (repair.remedy()) {
                        case RESUME ->
                            Notice.warning("Resumed", repair.cause() + ", so the operator told HAProxy to go on.");
                        case RELOAD ->
                            Notice.warning("ReloadedToRepair", repair.cause() + ", so the operator reloaded HAProxy.");
                        case RESTART ->
                            Notice.warning(
                                    "Restarted",
                                    repair.cause()
                                            + ", and a reload did not help. So the operator restarted HAProxy, which cut its connections.");
                    });
        }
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
