package dev.edgegateway.converge;

import dev.edgegateway.converge.observed.HaproxyProcess;

/**
 * Turns the count of each HAProxy worker, which starts at zero with a reload, into one count for the host. What a worker
 * had refused before this process first looked is left out, so that a restart of the operator shows no burst.
 *
 * @param worker the pid that was last seen to answer, or 0 if none ran, or -1 before the first look
 * @param ofWorker that worker's own count
 */
public record RefusalCounter(long total, long worker, long ofWorker) {
    public static final RefusalCounter NONE = new RefusalCounter(0, -1, 0);

    public RefusalCounter after(Reply reply) {
        if (reply instanceof Reply.Seen seen) {
            return after(seen.observation().haproxy());
        }
        return reply instanceof Reply.Checked checked ? after(checked.haproxy()) : this;
    }

    private RefusalCounter after(HaproxyProcess haproxy) {
        if (!haproxy.answers()) {
            return worker < 0 && !haproxy.runs() ? new RefusalCounter(total, 0, 0) : this;
        }
        boolean same = haproxy.answeredBy() == worker;
        // A reply that was cut short counts too few, and the next one would then count them all again.
        if (same && haproxy.refused() < ofWorker) {
            return this;
        }
        long added = worker < 0 ? 0 : haproxy.refused() - (same ? ofWorker : 0);
        return new RefusalCounter(total + added, haproxy.answeredBy(), haproxy.refused());
    }
}
