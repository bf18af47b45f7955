package dev.edgegateway.converge.state;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.Peers;
import dev.edgegateway.converge.observed.ServerChecks;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.ServerState;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** All that a worker carries from one decision to the next. Only this package looks inside. */
public final class WorkerState {
    public final String claimant;
    public final @Nullable Assignment assignment;
    public final Attempt attempt;
    public final Session session;
    public final ObservationCache picture;
    public final Retries retries;
    public final ReloadBudget reloads;
    public final LastServed served;
    public final RenderCache drafts;
    public final NameLoss nameLoss;
    public final @Nullable Outage outage;
    public final @Nullable HostOutcome outcome;

    /** @param claimant a word that no other worker of any process has */
    public WorkerState(String claimant) {
        this.claimant = claimant;
        assignment = null;
        attempt = new Attempt(Task.LOG_IN, new Action.Rest(Instant.EPOCH));
        session = Session.NONE;
        picture = ObservationCache.NONE;
        retries = Retries.NONE;
        reloads = ReloadBudget.NONE;
        served = LastServed.UNKNOWN;
        drafts = RenderCache.NONE;
        nameLoss = NameLoss.NONE;
        outage = null;
        outcome = null;
    }

    public WorkerState(Round round, Attempt attempt, @Nullable HostOutcome outcome) {
        this.attempt = attempt;
        this.outcome = outcome;
        claimant = round.claimant;
        assignment = round.job;
        session = round.session;
        picture = round.picture;
        retries = round.retries;
        reloads = round.reloads;
        served = round.served;
        drafts = round.drafts;
        nameLoss = round.nameLoss;
        outage = round.outage;
    }

    /** Empty until there is something to report. */
    public Optional<HostOutcome> outcome() {
        return Optional.ofNullable(outcome);
    }

    /** What the workers of the gateway's other hosts need to know. */
    public Peers.Status status() {
        return new Peers.Status(
                claimant,
                served.machine(),
                outcome == null && served.machine().isEmpty(),
                session.access() != null,
                reloads.turnUntil(),
                reloads.rejected());
    }

    /** Whether the host is about to be observed again, so that an earlier memory knows more of its servers. */
    public boolean isBetweenLooks() {
        return picture.observation() == null && session.access() != null;
    }

    /** Empty unless the host is in sight and its HAProxy serves this gateway. */
    public Optional<List<ServerState>> servers() {
        return Optional.ofNullable(picture.observation())
                .filter(seen ->
                        served.serving() != null && !served.serving().pools().isEmpty())
                .map(ServerChecks::servers);
    }
}
