package dev.edgegateway.controller;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.cluster.watch.ClusterWatches;
import dev.edgegateway.cluster.watch.WatchHealth;
import dev.edgegateway.cluster.watch.WatchedGateway;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.status.GatewayState;
import io.javaoperatorsdk.operator.api.config.informer.Informer;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.MaxReconciliationInterval;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Goes from views to a plan, to the workers, to status. It waits neither for a host nor for the API server. */
@ControllerConfiguration(
        name = "edgegateway",
        // Annotations and finalizers count too, and only deletionPolicy: Restore calls for a finalizer.
        generationAwareEventProcessing = false,
        triggerReconcilerOnAllEvents = true,
        // Resource versions go back when etcd is restored. A list with a limit never comes from a cache that lags.
        informer = @Informer(comparableResourceVersions = false, informerListLimit = 500),
        maxReconciliationInterval = @MaxReconciliationInterval(interval = 30, timeUnit = TimeUnit.SECONDS))
final class GatewayReconciler implements Reconciler<EdgeGateway> {
    private final RunningGateways gateways;
    private final RunningGateways.WatchEvents events;
    private final ClusterWatches cluster;

    GatewayReconciler(RunningGateways gateways, ClusterWatches cluster) {
        this.gateways = gateways;
        this.events = gateways.newEventSource();
        this.cluster = cluster;
    }

    @Override
    public List<EventSource<?, EdgeGateway>> prepareEventSources(EventSourceContext<EdgeGateway> context) {
        return List.of(events);
    }

    /** The SDK writes nothing, since its patchStatus can lose a change of the spec that races with it. */
    @Override
    public UpdateControl<EdgeGateway> reconcile(EdgeGateway resource, Context<EdgeGateway> context) {
        UpdateControl<EdgeGateway> control = UpdateControl.noUpdate();
        WatchedGateway gateway = WatchedGateway.of(resource);
        if (!context.isPrimaryResourceDeleted()) {
            gateways.reconcile(gateway, events, running -> {
                Result<GatewayState> state =
                        running.deletion().applyPolicy(gateway).then(spec -> planAndAssign(running, gateway, spec));
                running.show(gateway, state);
                state.toOptional()
                        .flatMap(planned -> running.deletion().finishIfRestored(gateway, planned))
                        .ifPresent(control::rescheduleAfter);
            });
        }
        return control;
    }

    private Result<GatewayState> planAndAssign(RunningGateway running, WatchedGateway gateway, EdgeGatewaySpec spec) {
        WatchHealth health = cluster.watchFor(gateway.ref(), spec);
        if (health.reading() && !GatewayDeletion.restores(gateway, spec)) {
            return Result.failed(Reason.PROGRESSING, "The operator is reading the objects that this gateway needs.");
        }
        Assignments assignments = new Assignments(gateway, running.plan(spec, health, cluster), cluster);
        running.assign(assignments.byHost());
        return Result.ok(assignments.state(running.outcomes()));
    }
}
