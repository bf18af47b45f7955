package dev.edgegateway.cluster.watch;

import dev.edgegateway.cluster.client.ApiFailure;
import java.time.Duration;
import java.util.Optional;

/**
 * How far a watch's views can be trusted. Times are those of {@link System#nanoTime}.
 *
 * @param synced whether the kind has ever been read whole. Until then, having no view of an object means nothing.
 * @param provedAt when the views were last known to be current
 * @param failures how many tries in a row have failed
 * @param outage set once those failures count: before the first sync that takes a few, and later some seconds
 */
record Freshness(boolean synced, long provedAt, int failures, long failingSince, Optional<Outage> outage) {
    /** An API server that restarts is back within this, or another has taken its place. */
    static final Duration GRACE = Duration.ofSeconds(10);

    static final int FIRST_TRIES = 4;

    /** @param discovering whether it was discovery that failed, and not a list or a watch */
    record Outage(ApiFailure failure, boolean discovering) {
        private String words() {
            return discovering + " " + failure.getMessage();
        }
    }

    static Freshness begun(long now) {
        return new Freshness(false, now, 0, now, Optional.empty());
    }

    Freshness proved(long at) {
        return new Freshness(true, at, 0, at, Optional.empty());
    }

    Freshness failed(Outage cause, long now) {
        long since = failures == 0 ? now : failingSince;
        boolean counts = now - since >= GRACE.toNanos() || (!synced && failures + 1 >= FIRST_TRIES);
        return new Freshness(synced, provedAt, failures + 1, since, counts ? Optional.of(cause) : Optional.empty());
    }

    /** Whether the step from the other to this one would change a status. */
    boolean isNewsAfter(Freshness before) {
        return synced != before.synced || !outage.map(Outage::words).equals(before.outage.map(Outage::words));
    }
}
