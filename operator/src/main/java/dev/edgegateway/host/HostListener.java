package dev.edgegateway.host;

import dev.edgegateway.converge.observed.Drift;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Hears from the workers, on their threads. It must not block. */
public interface HostListener {
    String DRIFT_REPAIRED = Drift.REPAIRED;

    /** A host's outcome is new. */
    void changed();

    /** The worker has done all that it can for now. */
    default void rests(String host, HostOutcome outcome) {}

    void notice(String host, Notice notice);

    void applied(String host, Apply apply);

    /** The host's HAProxy has refused this many more connections and requests. */
    default void refused(String host, long count) {}

    /**
     * One attempt to change a host.
     *
     * @param kind names, reload or store
     * @param problem null if it went through
     * @param sincePlanned zero for a repair or a retry, which no new plan caused
     */
    record Apply(
            String kind,
            String revision,
            String summary,
            @Nullable Problem problem,
            Duration took,
            Duration sincePlanned) {}
}
