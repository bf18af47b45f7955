package dev.edgegateway.converge.state;

import dev.edgegateway.converge.Peers;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Says when this host may reload next. Each reload leaves an old HAProxy worker behind for as long as
 * that has connections, so reloads draw on an allowance which refills more slowly the more old workers there are.
 *
 * @param allowance the reloads that were left at {@code countedAt}
 * @param burst the latest changes of Services
 * @param turnUntil how long this host's own reload may still be running, during which no other host may begin one
 * @param rejected the plan's config, if it failed on this host
 */
public record ReloadBudget(
        double allowance, Instant countedAt, ChangeBurst burst, Instant turnUntil, Peers.@Nullable Rejection rejected) {
    private static final int MOST_AT_ONCE = 5;
    private static final Duration INTERVAL = Duration.ofSeconds(5);

    /** Longer than the host's program can take over a reload and the switch back. */
    private static final Duration LONGEST_TURN = Duration.ofSeconds(150);

    public static final ReloadBudget NONE =
            new ReloadBudget(MOST_AT_ONCE, Instant.EPOCH, ChangeBurst.after(Instant.EPOCH), Instant.EPOCH, null);

    /** The time that it takes to earn one reload, which grows with the old workers from 5 s to at most 20 s. */
    public static Duration interval(int oldWorkers) {
        return INTERVAL.multipliedBy(1L << Math.min(Math.max(0, oldWorkers - MOST_AT_ONCE + 1) / 2, 2));
    }

    /** When the next reload is allowed. */
    public Instant nextAt(int oldWorkers) {
        Instant earned = allowance >= 1
                ? countedAt
                : countedAt.plusMillis(
                        (long) Math.ceil((1 - allowance) * interval(oldWorkers).toMillis()));
        return earned.isAfter(burst.endsAt()) ? earned : burst.endsAt();
    }

    public ReloadBudget afterChangeOfServices(Instant now) {
        return new ReloadBudget(allowance, countedAt, burst.and(now), turnUntil, rejected);
    }

    public ReloadBudget begun(int oldWorkers, Instant now) {
        double earned = (double) Duration.between(countedAt, now).toMillis()
                / interval(oldWorkers).toMillis();
        // With many old workers there is no burst, not even for a process that has just started.
        int most = oldWorkers < 2 * MOST_AT_ONCE ? MOST_AT_ONCE : 1;
        return new ReloadBudget(
                Math.max(0, Math.min(most, allowance + earned) - 1),
                now,
                ChangeBurst.after(now),
                now.plus(LONGEST_TURN),
                rejected);
    }

    public ReloadBudget ended() {
        return new ReloadBudget(allowance, countedAt, burst, Instant.EPOCH, rejected);
    }

    public ReloadBudget allowingOne() {
        return new ReloadBudget(
                Math.max(allowance, 1), countedAt, ChangeBurst.after(Instant.EPOCH), turnUntil, rejected);
    }

    public ReloadBudget rejecting(Peers.@Nullable Rejection config) {
        return new ReloadBudget(allowance, countedAt, burst, turnUntil, config);
    }
}
