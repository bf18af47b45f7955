package dev.edgegateway.privacy;

import java.time.Duration;

/** Says when to ask the same questions again. */
public final class ProbeSchedule {
    private static final Duration FIRST = Duration.ofSeconds(10);
    private static final Duration WHILE_PROTECTED = Duration.ofMinutes(30);
    private static final Duration OTHERWISE = Duration.ofMinutes(5);

    private ProbeSchedule() {}

    /**
     * The first pauses are short, since a controller may learn of a change later than the operator does.
     *
     * @param previous the pause before the probe that has just ended, or zero after a change
     */
    public static Duration pauseAfter(Duration previous, ProbeResults findings) {
        Duration longest = findings.isComplete() && !findings.exposes() ? WHILE_PROTECTED : OTHERWISE;
        Duration next = previous.isZero() ? FIRST : previous.multipliedBy(6);
        return next.compareTo(longest) < 0 ? next : longest;
    }
}
