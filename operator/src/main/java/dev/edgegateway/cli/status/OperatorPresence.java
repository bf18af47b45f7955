package dev.edgegateway.cli.status;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.manifest.ClusterReader;
import dev.edgegateway.manifest.Forbidden;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.status.Heartbeat;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Whether an operator is at work, by the Leases that it renews. */
public record OperatorPresence(Overview.Operator operator, Heartbeat heartbeat) {
    private static final String USUAL_NAMESPACE = "edgegateway";

    /** @param namespace the operator's, or null to look everywhere */
    public static OperatorPresence read(ClusterReader cluster, @Nullable String namespace, Supplier<Instant> clock)
            throws BadInput {
        try {
            return of(
                    cluster.items("coordination.k8s.io/v1", "leases", namespace, "metadata.name=" + Heartbeat.LEASE),
                    clock.get());
        } catch (Forbidden e) {
            return namespace == null
                    ? read(cluster, USUAL_NAMESPACE, clock)
                    : new OperatorPresence(new Overview.Operator(null, null, null), Heartbeat.EMPTY);
        }
    }

    /** The connection counts in an expired Lease are stale, so they are dropped. */
    static OperatorPresence of(List<JsonNode> leases, Instant now) {
        Optional<JsonNode> latest = leases.stream()
                .filter(lease -> renewal(lease).isPresent())
                .max(Comparator.comparing((JsonNode lease) -> holds(lease, now))
                        .thenComparing(lease -> renewal(lease).orElseThrow()));
        Heartbeat heartbeat = leases.stream()
                .filter(lease -> holds(lease, now))
                .map(lease -> lease.at("/metadata/annotations").path(Heartbeat.ANNOTATION))
                .filter(JsonNode::isTextual)
                .findFirst()
                .map(text -> Heartbeat.parse(text.asText()))
                .orElse(Heartbeat.EMPTY);
        return new OperatorPresence(
                latest.map(lease -> new Overview.Operator(
                                holds(lease, now),
                                lease.at("/metadata/namespace").asText(),
                                renewal(lease)
                                        .orElseThrow()
                                        .truncatedTo(ChronoUnit.SECONDS)
                                        .toString()))
                        .orElse(new Overview.Operator(false, null, null)),
                heartbeat);
    }

    /** A Lease that was given up has the duration of one second. */
    private static boolean holds(JsonNode lease, Instant now) {
        int seconds = lease.at("/spec/leaseDurationSeconds").asInt();
        return seconds > 1
                && renewal(lease)
                        .filter(at -> now.isBefore(at.plusSeconds(seconds)))
                        .isPresent();
    }

    private static Optional<Instant> renewal(JsonNode lease) {
        return Optional.ofNullable(lease.at("/spec/renewTime").textValue()).map(Instant::parse);
    }
}
