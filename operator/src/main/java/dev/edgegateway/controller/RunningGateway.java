package dev.edgegateway.controller;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.cluster.watch.ClusterWatches;
import dev.edgegateway.cluster.watch.WatchHealth;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.host.Fleet;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.ServerState;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.plan.Replanner;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.Snapshot;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the operator keeps for one gateway between reconciliations: its workers, its last plan, and a few times. */
final class RunningGateway implements AutoCloseable {
    /** @param at when planning began, by {@link System#nanoTime} */
    record Planned(EdgeGatewaySpec spec, WatchHealth health, long version, Planning planning, long at) {}

    private final ObjectRef ref;
    private final Fleet fleet;
    private @Nullable Replanner planner;
    private @Nullable Planned planned;
    private @Nullable Instant restoringSince;

    private String lastBug = "";
    private boolean abandoned;
    private boolean closed;

    RunningGateway(ObjectRef ref, Fleet fleet) {
        this.ref = ref;
        this.fleet = fleet;
    }

    ObjectRef ref() {
        return ref;
    }

    Map<String, List<ServerState>> servers() {
        return fleet.servers();
    }

    /** The other methods are for use within this one. Nothing runs once the gateway is gone. */
    synchronized <T> Optional<T> unlessClosed(Supplier<Optional<T>> work) {
        return closed ? Optional.empty() : work.get();
    }

    /**
     * Most reconciliations follow an outcome or a status write, and get the last plan again. The generation cannot tell
     * that, since it may repeat after etcd is restored.
     */
    Planned plan(EdgeGatewaySpec spec, WatchHealth health, ClusterWatches cluster) {
        long version = cluster.version();
        Planned last = planned;
        if (last == null
                || last.version() != version
                || !last.health().equals(health)
                || !Objects.equals(last.spec(), spec)) {
            long began = System.nanoTime();
            Snapshot snapshot = cluster.snapshot();

            last = new Planned(spec, health, version, replan(spec, snapshot), began);

            planned = last;
        }
        return last;
    }

    /** A planner that throws is left half way, so the next try gets a new one. */
    private Planning replan(EdgeGatewaySpec spec, Snapshot snapshot) {
        Replanner working = planner == null ? new Replanner(ref.name()) : planner;
        planner = null;
        Planning planning = working.plan(spec, snapshot);
        planner = working;
        return planning;
    }

    /** Gives the outcomes so far, and waits for none. */
    Map<String, HostOutcome> assign(Map<String, Assignment> assignments) {
        fleet.assign(assignments);
        return fleet.outcomes();
    }

    /** Stops the workers for good, and leaves the hosts as they are. */
    void abandon() {
        abandoned = true;
        fleet.assign(Map.of());
    }

    boolean isAbandoned() {
        return abandoned;
    }

    /** Any thread may ask. */
    Map<String, HostOutcome> outcomes() {
        return fleet.outcomes();
    }

    /** Counted from this process's first attempt, so that an operator that was down still gets its chance. */
    Duration restoringFor() {
        Instant since = requireNonNullElse(restoringSince, Instant.now());
        restoringSince = since;
        return Duration.between(since, Instant.now());
    }

    boolean isNew(Throwable bug) {
        String former = lastBug;
        // The JVM leaves the message out of an exception that it has thrown often.
        lastBug = bug.getClass().getName();
        return !lastBug.equals(former);
    }

    @Override
    public synchronized void close() {
        closed = true;
        fleet.close();
    }
}
