package dev.edgegateway.api.v1alpha1;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import java.util.List;
import org.jspecify.annotations.Nullable;

@JsonIgnoreProperties(ignoreUnknown = true)
@JsonClassDescription("What the hosts were seen to serve.")
public record EdgeGatewayStatus(
        @JsonPropertyDescription("The generation that this status describes, or -1 before the operator has seen one.")
        @Min(-1)
        Long observedGeneration,

        @JsonPropertyDescription(
                "Ready, BackendsHealthy and PrivateNamesProtected, and Reconciling or Stalled while it is not ready.")
        @KeyedBy("type")
        @Size(max = 16)
        List<Condition> conditions,

        @JsonPropertyDescription("How many entries the allowlist has.") @Min(0) @Nullable
        Integer domains,

        @JsonPropertyDescription("Hosts that serve the current plan, out of all.") @Text(Syntax.WORD) @Nullable
        String readyHosts,

        @JsonPropertyDescription("Workers that pass their checks, out of all, on the host that sees the fewest.")
        @Text(Syntax.WORD)
        @Nullable
        String healthyWorkers,

        @JsonPropertyDescription(
                "The value of the annotation edgegateway.dev/reconcile-at that every host has acted on.")
        @Text(Syntax.MESSAGE)
        @Nullable
        String lastHandledReconcileAt,

        @JsonPropertyDescription("The state of each host.") @KeyedBy("name") @Size(max = 16)
        List<OnHost> hosts,

        @JsonPropertyDescription(
                "What the hosts record as their owner. After a cluster rebuild, set spec.ownerId to it.")
        @Text(Syntax.MESSAGE)
        @Nullable
        String ownerId) {
    public static final EdgeGatewayStatus NONE =
            new EdgeGatewayStatus(-1L, List.of(), null, null, null, null, List.of());

    public EdgeGatewayStatus {
        observedGeneration = requireNonNullElse(observedGeneration, -1L);
        conditions = requireNonNullElse(conditions, List.of());
        hosts = requireNonNullElse(hosts, List.of());
    }

    /** With no owner id. */
    public EdgeGatewayStatus(
            Long observedGeneration,
            List<Condition> conditions,
            @Nullable Integer domains,
            @Nullable String readyHosts,
            @Nullable String healthyWorkers,
            @Nullable String lastHandledReconcileAt,
            List<OnHost> hosts) {
        this(observedGeneration, conditions, domains, readyHosts, healthyWorkers, lastHandledReconcileAt, hosts, null);
    }

    @JsonIgnoreProperties(ignoreUnknown = true)
    public record OnHost(
            @JsonPropertyDescription("The host's name in the spec.") @Required @Text(Syntax.WORD)
            String name,

            @JsonPropertyDescription("Whether its HAProxy was seen to serve the current plan.")
            boolean ready,

            @JsonPropertyDescription("The release in use: the config's hash, then the names' hash.")
            @Text(Syntax.WORD)
            @Nullable
            String revision,

            @JsonPropertyDescription("The version of the running HAProxy.") @Text(Syntax.WORD) @Nullable
            String haproxyVersion,

            @JsonPropertyDescription("What HAProxy's checks say of each pool of servers.")
            @KeyedBy("name")
            @Size(max = 256)
            List<PoolHealth> pools,

            @JsonPropertyDescription("Why it is not ready, in one word.") @Text(Syntax.WORD) @Nullable
            String reason,

            @JsonPropertyDescription("The cause and what to do about it.") @Text(Syntax.MESSAGE) @Nullable
            String message) {
        public OnHost {
            pools = requireNonNullElse(pools, List.of());
        }
    }

    @JsonIgnoreProperties(ignoreUnknown = true)
    public record PoolHealth(
            @JsonPropertyDescription("workers, control-planes, controller/NAME, route/NAME or tcp/NAME.")
            @Required
            @Text(Syntax.WORD)
            String name,

            @JsonPropertyDescription("Servers that pass their checks.") @Min(0)
            int healthy,

            @JsonPropertyDescription("All of its servers.") @Min(0)
            int total,

            @JsonPropertyDescription("The first 16 servers that fail a check.") @KeyedBy("name") @Size(max = MAX_DOWN)
            List<DownServer> down) {
        public static final int MAX_DOWN = 16;

        public PoolHealth {
            down = requireNonNullElse(down, List.of());
        }

        /** With no server named. */
        public PoolHealth(String name, int healthy, int total) {
            this(name, healthy, total, List.of());
        }
    }

    @JsonIgnoreProperties(ignoreUnknown = true)
    public record DownServer(
            @JsonPropertyDescription("The Node, or the server's name in the spec.") @Required @Text(Syntax.WORD)
            String name,

            @JsonPropertyDescription("The port, and what HAProxy says of its last check there.") @Text(Syntax.MESSAGE)
            String reason) {}
}
