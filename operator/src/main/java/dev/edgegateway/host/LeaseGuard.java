package dev.edgegateway.host;

import dev.edgegateway.model.Problem;
import java.util.Optional;

/** This process's right to write to hosts, which a worker renews just before it claims one. */
public interface LeaseGuard {
    /** The mandate of a process that takes part in no election. */
    LeaseGuard UNCONTESTED = Optional::empty;

    /**
     * Proves, by a write to the Lease that begins after this call does, that no other process has taken over. Workers
     * call it on their own threads, and it returns within a deadline of its own.
     *
     * @return why that could not be proved
     */
    Optional<Problem> renew();
}
