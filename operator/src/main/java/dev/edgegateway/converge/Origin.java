package dev.edgegateway.converge;

import java.time.Instant;

/** Where a plan comes from. It decides whether the plan may replace a config that {@code push} left on a host. */
public sealed interface Origin {
    /** The claimant of a push starts with this, so that an operator can tell it from a rival. */
    String PUSH_CLAIMANT = "push-";

    /**
     * @param version differs for each spec that a gateway has had
     * @param changedAt no later than the last change of the spec, by the API server's clock
     */
    record Cluster(String version, Instant changedAt) implements Origin {}

    record Push(Instant at) implements Origin {}
}
