package dev.edgegateway.controller;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.cluster.watch.WatchedGateway;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.status.GatewayState;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** What deletionPolicy asks for. Only a gateway with Restore has a finalizer, which stays until its hosts are restored. */
final class Deletion {
    private static final int RESYNCS_BEFORE_GIVING_UP = 10;
    private static final Duration LEAST_PATIENCE = Duration.ofSeconds(20);

    private Deletion() {}

    static boolean wantsFinalizer(EdgeGatewaySpec spec) {
        return spec.deletionPolicy().equals("Restore");
    }

    /** Also once our finalizer is off, while another keeps the object: the hosts must not be taken over again. */
    static boolean restores(WatchedGateway gateway, EdgeGatewaySpec spec) {
        return gateway.deleting() && wantsFinalizer(spec);
    }

    /** Whether Retain was set on a gateway whose deletion was waiting for its hosts to be restored. */
    static boolean isCalledOff(WatchedGateway gateway, EdgeGatewaySpec spec) {
        return gateway.deleting() && !wantsFinalizer(spec) && hasFinalizer(gateway);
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

    /** Present once every host is restored or the time is up, with a Warning for each host that is not. */
    static Optional<List<Notice>> finished(GatewayState state, Duration elapsed) {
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

    static boolean hasFinalizer(WatchedGateway gateway) {
        return gateway.finalizers().contains(Keys.RESTORE_FINALIZER);
    }
}
