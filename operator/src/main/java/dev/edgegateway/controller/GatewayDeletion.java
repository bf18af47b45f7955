package dev.edgegateway.controller;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.cluster.watch.WatchedGateway;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.report.Finalizers;
import dev.edgegateway.status.GatewayState;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Follows one gateway's deletionPolicy. Only Restore takes a finalizer, which stays until the hosts are restored. */
final class GatewayDeletion {
    private static final int RESYNCS_BEFORE_GIVING_UP = 10;
    private static final Duration LEAST_PATIENCE = Duration.ofSeconds(20);

    private static final Duration WHILE_RESTORING = Duration.ofSeconds(1);

    private final Finalizers finalizers;
    private final Runnable stopWorkers;
    /** The wait counts from this process's first attempt, so that an operator that was down still gets its chance. */
    private @Nullable Instant restoringSince;

    private boolean calledOff;

    GatewayDeletion(Finalizers finalizers, Runnable stopWorkers) {
        this.finalizers = finalizers;
        this.stopWorkers = stopWorkers;
    }

    /** Puts the finalizer on or takes it off, and gives the spec unless the hosts are to be left as they are. */
    Result<EdgeGatewaySpec> applyPolicy(WatchedGateway gateway) {
        gateway.spec().toOptional().filter(spec -> !restores(gateway, spec)).ifPresent(spec -> {
            if (gateway.deleting() && hasFinalizer(gateway)) {
                // The owner has set Retain on a gateway whose deletion was waiting for its hosts to be restored.
                calledOff = true;
                stopWorkers.run();
            }
            finalizers.set(gateway, wantsFinalizer(spec), List.of());
        });
        return calledOff
                ? Result.failed(Reason.SUSPENDED, "The gateway is being deleted, and its hosts are left as they are.")
                : gateway.spec();
    }

    /** Takes the finalizer off once the hosts are restored. While it is on, this gives how soon to look again. */
    Optional<Duration> finishIfRestored(WatchedGateway gateway, GatewayState state) {
        if (!state.goal().restore() || !hasFinalizer(gateway)) {
            return Optional.empty();
        }
        restoringSince = requireNonNullElse(restoringSince, Instant.now());
        finished(state, Duration.between(restoringSince, Instant.now()))
                .ifPresent(warnings -> finalizers.set(gateway, false, warnings));
        return Optional.of(WHILE_RESTORING);
    }

    private static boolean wantsFinalizer(EdgeGatewaySpec spec) {
        return spec.deletionPolicy().equals("Restore");
    }

    /** This stays true after our finalizer is off, or the hosts would be taken over again while another keeps the object. */
    static boolean restores(WatchedGateway gateway, EdgeGatewaySpec spec) {
        return gateway.deleting() && wantsFinalizer(spec);
    }

    /** Until the finalizer is on, a delete would not restore the hosts, so the gateway is not as its spec says. */
    static Optional<Problem> unguarded(WatchedGateway gateway, EdgeGatewaySpec spec) {
        return wantsFinalizer(spec) && !gateway.deleting() && !hasFinalizer(gateway)
                ? Optional.of(
                        new Problem(
                                Reason.PROGRESSING,
                                "The finalizer for deletionPolicy: Restore is not yet on. If this lasts, see the operator's log."))
                : Optional.empty();
    }

    /** Gives nothing until every host is restored or the time is up, and then a Warning for each host that is not. */
    private static Optional<List<Notice>> finished(GatewayState state, Duration elapsed) {
        Map<String, Problem> left = new TreeMap<>();
        for (String host : state.planning().hosts().keySet()) {
            Problem problem = state.current(host).isEmpty()
                    ? new Problem(Reason.PROGRESSING, "it did not answer")
                    : state.current(host).get().problem();
            if (problem != null) {
                left.put(host, problem);
            }
        }
        Duration patience = Collections.max(List.of(
                LEAST_PATIENCE,
                Duration.ofSeconds(
                        (long) RESYNCS_BEFORE_GIVING_UP * state.spec().resyncSeconds())));
        if (elapsed.compareTo(patience) < 0
                && left.values().stream().anyMatch(problem -> problem.reason() != Reason.SUSPENDED)) {
            return Optional.empty();
        }
        return Optional.of(left.entrySet().stream()
                .map(host -> Notice.warning(
                        "RestoreAbandoned",
                        "Host " + host.getKey() + " was not restored, and keeps serving the last release: "
                                + host.getValue().message()))
                .toList());
    }

    private static boolean hasFinalizer(WatchedGateway gateway) {
        return gateway.finalizers().contains(Keys.RESTORE_FINALIZER);
    }
}
