package dev.edgegateway.model;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a host's worker last did and saw.
 *
 * @param goal what it was working towards
 * @param problem null if the host reached that goal
 * @param serving null until this process has seen the host run one of our releases
 */
public record HostOutcome(
        Goal goal, @Nullable Problem problem, @Nullable Serving serving) {
    /**
     * What decides whether an outcome is current. Names are not part of it: one on its way leaves the host ready.
     *
     * @param restore hand the host back, and ignore the plan
     */
    public record Goal(long generation, Result<EdgeConfig> config, String reconcileAt, boolean restore) {}

    /** @param pools empty until HAProxy has checked its servers */
    public record Serving(
            String revision, String haproxyVersion, Names names, List<Pool.Health> pools, Services services) {}

    /**
     * @param live those whose every port is open
     * @param refused those of the plan that this host cannot serve
     */
    public record Services(Set<ExposedService> live, Map<ExposedService, Problem> refused) {
        public static final Services NONE = new Services(Set.of(), Map.of());
    }
}
