package dev.edgegateway.model;

import java.util.List;
import java.util.Map;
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
     * What decides whether an outcome is current. Names and Services are not part of it: one on its way leaves the host ready.
     *
     * @param restore hand the host back, and ignore the plan
     */
    public record Goal(long generation, Result<EdgeConfig> config, String reconcileAt, boolean restore) {}

    /**
     * @param pools empty until HAProxy has checked its servers
     * @param addresses the IP addresses that web clients are sent to, or null while they are not known
     */
    public record Serving(
            String revision,
            String haproxyVersion,
            Names names,
            List<Pool.Health> pools,
            Map<ServiceName, ServiceOutcome> services,
            @Nullable List<IpAddress> addresses) {
        /** How many Services have an open port. */
        public long serviceCount() {
            return services.values().stream()
                    .filter(service -> !service.open().isEmpty())
                    .count();
        }
    }
}
