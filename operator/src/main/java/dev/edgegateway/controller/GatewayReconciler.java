package dev.edgegateway.controller;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.cluster.watch.Cached;
import dev.edgegateway.cluster.watch.ClusterWatches;
import dev.edgegateway.cluster.watch.WatchHealth;
import dev.edgegateway.cluster.watch.WatchedGateway;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.report.Reports;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import dev.edgegateway.runtime.threads.ThreadProgress;
import dev.edgegateway.status.GatewayState;
import dev.edgegateway.status.ReconciledGateway;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** From views to a plan, to the workers, to a report. It waits neither for a host nor for the API server. */
@ControllerConfiguration
final class GatewayReconciler implements Reconciler<EdgeGateway> {
    private static final Logger LOG = LoggerFactory.getLogger(GatewayReconciler.class);
    private static final Duration HANGING = Duration.ofMinutes(5);
    private static final Duration WHILE_RESTORING = Duration.ofSeconds(1);

    private final RunningGateways roster;
    private final ClusterWatches cluster;
    private final Reports reports;
    private final ThreadMonitor threads;

    GatewayReconciler(RunningGateways roster, ClusterWatches cluster, Reports reports, ThreadMonitor threads) {
        this.roster = roster;
        this.cluster = cluster;
        this.reports = reports;
        this.threads = threads;
    }

    private Result<GatewayState> handOver(RunningGateway running, WatchedGateway gateway, EdgeGatewaySpec spec) {
        WatchHealth sight = cluster.watchFor(running.ref(), spec);
        if (sight.reading() && !Deletion.restores(gateway, spec)) {
            return Result.failed(Reason.PROGRESSING, "The operator is reading the objects that this gateway needs.");
        }

        Inputs inputs = new Inputs(cluster);
        RunningGateway.Planned planned = running.plan(spec, sight, cluster);
        Planning planning = inputs.explain(planned, sight);

        Assignments assignments = new Assignments(gateway, spec, planning, planned.at());
        Map<String, HostOutcome> outcomes =
                running.assign(assignments.byHost(cluster.clusterId(), inputs::credentials, sight.unread()));

        return Result.ok(new GatewayState(
                running.ref().name(),
                spec,
                assignments.goal(),
                planning,
                outcomes,
                Stream.concat(sight.stale().stream(), Deletion.unguarded(gateway, spec).stream())
                        .toList(),
                assignments.ownerId(cluster.clusterId())));
    }

    /** Gives how soon to come back, unless something wakes the gateway before. */
    private Optional<Duration> reconcile(RunningGateway running, WatchedGateway gateway) {
        gateway.spec().toOptional().ifPresent(spec -> {
            if (Deletion.isCalledOff(gateway, spec)) {
                running.abandon();
            }
            if (!Deletion.restores(gateway, spec)) {
                reports.finalizers().set(gateway, Deletion.wantsFinalizer(spec), List.of());
            }
        });
        Result<GatewayState> state = running.isAbandoned()
                ? Result.failed(Reason.SUSPENDED, "The gateway is being deleted, and its hosts are left as they are.")
                : gateway.spec().then(spec -> handOver(running, gateway, spec));
        reports.show(new ReconciledGateway(running.ref(), gateway.generation(), state), running::outcomes);
        return state.toOptional()
                .filter(planned -> planned.goal().restore() && Deletion.hasFinalizer(gateway))
                .map(restoring -> {
                    Optional<List<Notice>> finished = Deletion.finished(restoring, running.restoringFor());
                    finished.ifPresent(warnings -> reports.finalizers().set(gateway, false, warnings));
                    return WHILE_RESTORING;
                });
    }

    /** The SDK writes nothing: its patchStatus can lose a change of the spec that races with it. */
    @Override
    public UpdateControl<EdgeGateway> reconcile(EdgeGateway ticket, Context<EdgeGateway> context) {
        String name = ticket.getMetadata().getName();
        UpdateControl<EdgeGateway> control = UpdateControl.noUpdate();
        roster.find(name)
                .flatMap(running -> running.unlessClosed(() -> cluster.gateways()
                        .get(name)
                        .filter(kept -> kept.ref().uid().equals(running.ref().uid()))
                        .map(Cached::view)
                        .flatMap(gateway -> guarded(running, gateway))))
                .ifPresent(control::rescheduleAfter);
        return control;
    }

    /** A bug shows in this gateway's status alone, and the SDK tries it again. */
    private Optional<Duration> guarded(RunningGateway running, WatchedGateway gateway) {
        ThreadProgress progress =
                threads.register("reconciler of " + running.ref().name());
        try {
            progress.busy(HANGING);
            return reconcile(running, gateway);
        } catch (RuntimeException | StackOverflowError bug) {
            if (running.isNew(bug)) {
                LOG.error(
                        "{}: cannot be planned, and will be tried again",
                        running.ref().name(),
                        bug);
            }
            reports.show(
                    new ReconciledGateway(
                            running.ref(),
                            gateway.generation(),
                            Result.failed(
                                    Reason.OPERATOR_ERROR,
                                    "The operator failed on this gateway with "
                                            + bug.getClass().getSimpleName()
                                            + ". The hosts keep serving what they have. Its log has the details.")),
                    Map::of);
            throw new IllegalStateException(bug);
        } catch (Error fatal) {
            // The SDK would never run this gateway again, and tell nobody.
            progress.died(fatal);
            throw fatal;
        } finally {
            progress.close();
        }
    }
}
