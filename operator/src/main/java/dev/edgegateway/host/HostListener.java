package dev.edgegateway.host;

import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The workers report to this listener on their own threads, so it must not block. */
public interface HostListener {

    /** A host's outcome is new. */
    void changed();

    /** The worker has done all that it can for now. */
    default void rests(String host, HostOutcome outcome) {}

    void notice(String host, Notice notice);

    void applied(String host, Apply apply);

    /** Something that had changed on the host behind the operator's back has been put right. */
    default void driftRepaired(String host) {}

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
