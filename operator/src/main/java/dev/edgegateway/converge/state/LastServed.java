package dev.edgegateway.converge.state;

import dev.edgegateway.converge.HostRendering;
import dev.edgegateway.converge.Shipment;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.observed.ServerChecks;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Release;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What the host was last seen to serve. It outlasts the connection, and stands in for facts that the host has lost.
 *
 * @param serving null until this worker has seen what the host serves
 * @param release the last release that this worker saw in place there
 * @param owner the last owner that the host named, or empty
 * @param unverified the last shipment that the host accepted, until an observation shows whether it had its effect
 * @param needsReload whether the runtime API has failed to take the stored names
 * @param writesFail whether the host has failed to write a file since it last stored a shipment
 */
public record LastServed(
        HostOutcome.@Nullable Serving serving,
        @Nullable Release release,
        String machine,
        String owner,
        @Nullable Shipment unverified,
        boolean needsReload,
        boolean writesFail) {
    public static final LastServed UNKNOWN = new LastServed(null, null, "", "", null, false, false);

    public LastServed seen(Observation seen) {
        String named = seen.state().owner().isEmpty() ? owner : seen.state().owner();
        return new LastServed(serving, release, seen.machine().id(), named, null, needsReload, writesFail);
    }

    public LastServed shipped(Shipment shipment, boolean unconfirmed) {
        return new LastServed(serving, release, machine, owner, shipment, unconfirmed, false);
    }

    public LastServed failedToWrite() {
        return new LastServed(serving, release, machine, owner, unverified, needsReload, true);
    }

    public LastServed stores(Release inPlace) {
        return new LastServed(serving, inPlace, machine, owner, unverified, needsReload, writesFail);
    }

    public LastServed serves(String revision, Names names) {
        return with(
                serving == null
                        ? new HostOutcome.Serving(revision, "", names, List.of(), Map.of(), null)
                        : new HostOutcome.Serving(
                                revision,
                                serving.haproxyVersion(),
                                names,
                                serving.pools(),
                                serving.services(),
                                serving.addresses()));
    }

    public LastServed servesNothing() {
        return serves("", Names.NONE);
    }

    /** The last health checks stand while new ones are pending, as they are just after a reload. */
    LastServed checked(Observation seen, HostRendering forHost) {
        if (serving == null) {
            return this;
        }
        boolean answers =
                !serving.revision().isEmpty() && !seen.haproxy().description().isEmpty();
        List<Pool.Health> pools = answers ? ServerChecks.health(seen).orElse(serving.pools()) : List.of();
        return with(new HostOutcome.Serving(
                serving.revision(),
                seen.haproxy().version(),
                serving.names(),
                pools,
                forHost.outcomes(),
                forHost.published()));
    }

    /** The names of that revision, if it is the one that the host was last seen to serve. */
    public Optional<Names> namesAt(String revision) {
        return Optional.ofNullable(serving)
                .filter(known -> !revision.isEmpty() && known.revision().equals(revision))
                .map(HostOutcome.Serving::names);
    }

    private LastServed with(HostOutcome.Serving next) {
        return new LastServed(next, release, machine, owner, unverified, needsReload, writesFail);
    }
}
