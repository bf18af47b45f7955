package dev.edgegateway.host;

import dev.edgegateway.model.Problem;
import java.util.Optional;

/** Proves that this process is still the leader, which a worker asks for just before it claims a host. */
public interface LeaseGuard {
    /** The guard of a process that takes part in no election. */
    LeaseGuard UNCONTESTED = Optional::empty;

    /**
     * Proves, by a write to the Lease that begins after this call does, that no other process has taken over. Workers
     * call it on their own threads, and it returns within a deadline of its own.
     *
     * @return why that could not be proved
     */
    Optional<Problem> renew();
}
