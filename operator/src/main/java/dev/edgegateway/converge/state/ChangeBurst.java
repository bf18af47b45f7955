package dev.edgegateway.converge.state;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;

/**
 * Changes that follow each other closely, as when a folder is applied. They share one reload, since a reload for each
 * would use up the allowance and leave the last of them waiting.
 */
record ChangeBurst(Instant first, Instant last) {
    static final ChangeBurst NONE = new ChangeBurst(Instant.MIN, Instant.MIN);

    private static final Duration LONGEST_GAP = Duration.ofMillis(300);
    private static final Duration SILENCE = Duration.ofMillis(80);
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(4);

    ChangeBurst and(Instant change) {
        return new ChangeBurst(change.isBefore(last.plus(LONGEST_GAP)) ? first : change, change);
    }

    /** A lone change does not wait. */
    Instant endsAt() {
        return first.equals(last) ? last : Collections.min(List.of(last.plus(SILENCE), first.plus(LONGEST_WAIT)));
    }
}
