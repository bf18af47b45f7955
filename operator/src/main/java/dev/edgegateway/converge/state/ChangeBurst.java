package dev.edgegateway.converge.state;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;

/**
 * Changes that follow each other closely, as when a folder is applied. They share one reload, since a reload for each
 * would use up the allowance and leave the last of them waiting.
 *
 * @param endsAt until when a reload waits for further changes
 * @param deadline the latest that this can be. Only a reload moves it, so changes that never stop cannot starve one.
 */
record ChangeBurst(Instant last, Instant endsAt, Instant deadline) {
    private static final Duration LONGEST_GAP = Duration.ofMillis(300);
    private static final Duration SILENCE = Duration.ofMillis(80);
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(4);

    static ChangeBurst after(Instant reload) {
        return new ChangeBurst(reload, reload, Instant.MAX);
    }

    /** A lone change does not wait. */
    ChangeBurst and(Instant change) {
        Instant latest = Collections.min(List.of(deadline, change.plus(LONGEST_WAIT)));
        Instant end = change.isBefore(last.plus(LONGEST_GAP)) ? change.plus(SILENCE) : change;
        return new ChangeBurst(change, Collections.min(List.of(end, latest)), latest);
    }
}
