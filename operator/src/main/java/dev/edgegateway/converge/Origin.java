package dev.edgegateway.converge;

import dev.edgegateway.model.SpecVersion;
import java.time.Instant;

/** Where a plan comes from. It decides whether the plan may replace a config that {@code push} left on a host. */
public sealed interface Origin {

    /** @param writtenAt when a writer of the spec last changed the gateway, if only a label of it */
    record Cluster(SpecVersion spec, Instant createdAt, Instant writtenAt) implements Origin {
        /**
         * Whether the spec changed after a push. The clocks only order a change that never reached the host.
         *
         * @param before the last spec that an operator brought to the host
         */
        public boolean changedSince(Instant push, SpecVersion before) {
            return before.equals(SpecVersion.UNKNOWN)
                    ? !createdAt.isBefore(push)
                    : !spec.isSameSpec(before) && writtenAt.isAfter(push);
        }
    }

    record Push(Instant at) implements Origin {}
}
