package dev.edgegateway.cluster.watch;

import dev.edgegateway.cluster.client.ApiFailure;
import java.net.HttpURLConnection;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * How far a watch's views can be trusted. Times are those of {@link System#nanoTime}.
 *
 * @param synced whether the kind has ever been read whole. Until then, having no view of an object means nothing.
 * @param provedAt when the views were last known to be current
 * @param failures how many tries in a row have failed, not counting those that a busy API server put off
 * @param failingSince when the first of the failed tries ended, or empty while all is well
 * @param outage is set when the failures have lasted some seconds, or before the first sync when a few tries have failed
 */
record Freshness(boolean synced, long provedAt, int failures, OptionalLong failingSince, Optional<Outage> outage) {
    /** An API server that restarts is back within this, or another has taken its place. */
    static final Duration GRACE = Duration.ofSeconds(10);

    static final int FIRST_TRIES = 4;
    private static final int TOO_MANY_REQUESTS = 429;

    /** @param discovering whether it was discovery that failed, and not a list or a watch */
    record Outage(ApiFailure failure, boolean discovering) {
        /** Whether the API server asks its clients to come back later, as it does while it starts. */
        boolean isBusy() {
            return failure.code() == TOO_MANY_REQUESTS || failure.code() == HttpURLConnection.HTTP_UNAVAILABLE;
        }

        private String words() {
            return discovering + " " + failure.getMessage();
        }
    }

    static Freshness begun(long now) {
        return new Freshness(false, now, 0, OptionalLong.empty(), Optional.empty());
    }

    Freshness proved(long at) {
        return new Freshness(true, at, 0, OptionalLong.empty(), Optional.empty());
    }

    Freshness failed(Outage cause, long now) {
        long since = failingSince.orElse(now);
        int failed = cause.isBusy() ? 0 : failures + 1;
        boolean counts = now - since >= GRACE.toNanos() || (!synced && failed >= FIRST_TRIES);
        return new Freshness(
                synced, provedAt, failed, OptionalLong.of(since), counts ? Optional.of(cause) : Optional.empty());
    }

    /** Whether the kind has never been read, and the API server has given no sign that waiting will help. */
    boolean isHopeless() {
        return !synced && failures >= FIRST_TRIES;
    }

    /** Whether the change from the earlier state to this one matters to the start or to a status. */
    boolean isNewsAfter(Freshness before) {
        return synced != before.synced
                || isHopeless() != before.isHopeless()
                || !outage.map(Outage::words).equals(before.outage.map(Outage::words));
    }
}
