package dev.edgegateway.converge;

import dev.edgegateway.converge.observed.HaproxyProcess;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.model.Problem;
import java.util.List;

/** What came of an action. It is all that a worker ever learns about its host. */
public sealed interface Reply {
    Reply DONE = new Done();

    record Done() implements Reply {}

    /** The host goes on with the action in the background. Asking for it again gets its result. */
    record Busy() implements Reply {}

    record Seen(Observation observation) implements Reply {}

    /** @param listsDiffer whether the process holds other names than the stored files, or the kernel's helper has news */
    record Checked(HaproxyProcess haproxy, boolean listsDiffer) implements Reply {}

    record Text(String text) implements Reply {}

    /** @param copies the folder with copies of the edits that it overwrote, or empty */
    record Shipped(String stamp, String copies) implements Reply {}

    /** @param connections how many each old worker had that the host has ended */
    record Ended(List<Integer> connections) implements Reply {}

    /** The names are stored, but the running process may not have them. */
    record Unconfirmed() implements Reply {}

    /** The host did nothing, since it is not as it was last seen or its token is another's. */
    record Stale() implements Reply {}

    record Failed(Problem problem) implements Reply {}

    /**
     * The connection is gone, and the action may or may not happen.
     *
     * @param silent whether the host let a deadline pass, as opposed to closing the connection
     */
    record Lost(Problem problem, boolean silent) implements Reply {}
}
