package dev.edgegateway.controller;

import static java.util.Objects.requireNonNull;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.cluster.watch.ClusterWatches;
import dev.edgegateway.cluster.watch.WatchHealth;
import dev.edgegateway.cluster.watch.WatchedGateway;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.host.Fleet;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.ServerState;
import dev.edgegateway.plan.Planner;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.report.Reports;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import dev.edgegateway.runtime.threads.ThreadProgress;
import dev.edgegateway.status.GatewayState;
import dev.edgegateway.status.ReconciledGateway;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.Snapshot;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the operator keeps for one gateway between reconciliations. Only one of those runs at a time. */
final class RunningGateway implements AutoCloseable {
    /** @param at when planning began, by {@link System#nanoTime} */
    record Planned(EdgeGatewaySpec spec, WatchHealth health, long version, Planning planning, long at) {}

    private static final Logger LOG = LoggerFactory.getLogger(RunningGateway.class);
    private static final Duration HANGING = Duration.ofMinutes(5);

    private final ObjectRef ref;
    private final ThreadMonitor threads;
    private final Reports reports;
    private final Fleet fleet;
    private final PrivacyMonitor privacy;
    private final GatewayDeletion deletion;
    private volatile String reconciledVersion = "";
    private @Nullable Planner planner;
    private @Nullable Planned planned;
    private String lastBug = "";
    private boolean closed;

    RunningGateway(ObjectRef ref, Fleet.Shared workers, Reports reports) {
        this.ref = ref;
        this.reports = reports;
        threads = workers.threads();
        fleet = new Fleet(ref.name(), workers, new HostReports(ref, reports));
        privacy = new PrivacyMonitor(ref.name(), threads, fleet, reports::changed);
        deletion = new GatewayDeletion(reports.finalizers(), fleet::close);
    }

    ObjectRef ref() {
        return ref;
    }

    Map<String, List<ServerState>> servers() {
        return fleet.servers();
    }

    GatewayDeletion deletion() {
        return deletion;
    }

    /** The resource version that the last reconciliation was given. Any thread may ask. */
    String reconciledVersion() {
        return reconciledVersion;
    }

    /** Runs a reconciliation, unless the gateway is gone. A bug shows in this gateway's status, and the SDK retries it. */
    synchronized void reconcile(WatchedGateway gateway, Runnable work) {
        if (closed) {
            return;
        }
        reconciledVersion = gateway.stored().resourceVersion();
        ThreadProgress progress = threads.register("reconciler of " + ref.name());
        try {
            progress.busy(HANGING);
            work.run();
        } catch (RuntimeException | StackOverflowError bug) {
            report(gateway, bug);
            throw new IllegalStateException(bug);
        } catch (Error fatal) {
            // The SDK would never run this gateway again, and tell nobody.
            progress.died(fatal);
            throw fatal;
        } finally {
            progress.close();
        }
    }

    private void report(WatchedGateway gateway, Throwable bug) {
        // Only the classes are compared, since the JVM leaves the message out of an exception that it has thrown often.
        if (!lastBug.equals(bug.getClass().getName())) {
            lastBug = bug.getClass().getName();
            LOG.error("{}: cannot be planned, and will be tried again", ref.name(), bug);
        }
        Result<GatewayState> failure = Result.failed(
                Reason.OPERATOR_ERROR,
                "The operator failed on this gateway with " + bug.getClass().getSimpleName()
                        + ". The hosts keep serving what they have. Its log has the details.");
        show(gateway, failure);
    }

    /** Reports this state, always with the newest outcomes of the hosts and of the probe. */
    void show(WatchedGateway gateway, Result<GatewayState> state) {
        long generation = gateway.generation();
        reports.show(
                ref,
                () -> new ReconciledGateway(
                        ref,
                        generation,
                        state.then(planned -> Result.ok(planned.withOutcomes(fleet.outcomes()))),
                        privacy.findings()));
    }

    /**
     * Gives the last plan again if nothing that it depends on has changed, as after a write to the status. It compares
     * specs, since a generation may repeat after etcd is restored.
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
        Planner working = planner == null ? new Planner(ref.name()) : planner;
        planner = null;
        Planning planning = working.plan(spec, snapshot);
        planner = working;
        return planning;
    }

    /** Hands each worker its assignment, and waits for none. */
    void assign(Map<String, Assignment> assignments) {
        fleet.assign(assignments);
        assignments.values().stream()
                .findFirst()
                .ifPresent(any -> privacy.follow(
                        requireNonNull(planned).planning(), any.goal().reconcileAt()));
    }

    /** The hosts' newest outcomes. Any thread may ask. */
    Map<String, HostOutcome> outcomes() {
        return fleet.outcomes();
    }

    @Override
    public synchronized void close() {
        closed = true;
        privacy.close();
        fleet.close();
    }
}
