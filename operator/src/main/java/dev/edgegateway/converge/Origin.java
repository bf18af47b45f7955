package dev.edgegateway.converge;

import java.time.Instant;

/** Where a plan comes from. It decides whether the plan may replace a config that {@code push} left on a host. */
public sealed interface Origin {

    /**
     * @param version differs for each spec that a gateway has had
     * @param specHash is the same for equal specs, also in a gateway that was created anew
     */
    record Cluster(String version, String specHash) implements Origin {}

    record Push(Instant at) implements Origin {}
}
