package dev.edgegateway.converge;

import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.ServerState;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** All that a worker carries from one decision to the next. Only this package looks inside. */
public final class Memory {
    final String claimant;
    final @Nullable Assignment assignment;
    final Attempt attempt;
    final Session session;
    final Picture picture;
    final Retries retries;
    final Reloads reloads;
    final Served served;
    final Drafts drafts;
    final NameLoss nameLoss;
    final @Nullable Outage outage;
    final @Nullable HostOutcome outcome;

    /** @param claimant a word that no other worker of any process has */
    public Memory(String claimant) {
        this.claimant = claimant;
        assignment = null;
        attempt = new Attempt(Task.LOG_IN, new Action.Rest(Instant.EPOCH));
        session = Session.NONE;
        picture = Picture.NONE;
        retries = Retries.NONE;
        reloads = Reloads.NONE;
        served = Served.UNKNOWN;
        drafts = Drafts.NONE;
        nameLoss = NameLoss.NONE;
        outage = null;
        outcome = null;
    }

    Memory(Round round, Attempt attempt, @Nullable HostOutcome outcome) {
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
    public Peers.Posting posting() {
        return new Peers.Posting(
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
