package dev.edgegateway.controller;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.status.GatewayState;
import dev.edgegateway.view.ObjectRef;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Holds a gateway whose deletionPolicy is Restore until its hosts are handed back. No other gateway has a finalizer. */
final class Finalizer {
    private static final Logger LOG = LoggerFactory.getLogger(Finalizer.class);
    private static final int RESYNCS_BEFORE_GIVING_UP = 10;
    private static final Duration LEAST_PATIENCE = Duration.ofSeconds(20);

    private final KubernetesClient client;
    private final Events events;

    Finalizer(KubernetesClient client, Events events) {
        this.client = client;
        this.events = events;
    }

    /** Adds or removes it to match the policy, and gives whether the hosts are to be restored now. */
    boolean sync(EdgeGateway gateway) {
        boolean wanted = gateway.getSpec().deletionPolicy().equals("Restore");
        boolean present = gateway.hasFinalizer(Keys.RESTORE_FINALIZER);
        if (wanted != present && !(wanted && gateway.isMarkedForDeletion())) {
            set(gateway, wanted);
        }
        // Also once ours is off, while another finalizer holds the object: the hosts must not be taken over again.
        return wanted && gateway.isMarkedForDeletion();
    }

    /** Lets the gateway go if every host is restored or the time is up, and gives whether it did. */
    boolean finish(EdgeGateway gateway, GatewayState state, Duration elapsed) {
        if (!gateway.hasFinalizer(Keys.RESTORE_FINALIZER)) {
            return true;
        }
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
                        (long) RESYNCS_BEFORE_GIVING_UP * gateway.getSpec().resyncSeconds())));
        if (elapsed.compareTo(patience) < 0
                && left.values().stream().anyMatch(problem -> problem.reason() != Reason.SUSPENDED)) {
            return false;
        }
        if (!set(gateway, false)) {
            return false;
        }
        left.forEach((host, problem) -> events.recordOnce(
                ObjectRef.of(gateway),
                Notice.warning(
                        "RestoreAbandoned",
                        "Host " + host + " was not restored, and keeps serving the last release: "
                                + problem.message())));
        return true;
    }

    private boolean set(EdgeGateway gateway, boolean present) {
        List<String> finalizers = new ArrayList<>(gateway.getFinalizers());
        finalizers.remove(Keys.RESTORE_FINALIZER);
        if (present) {
            finalizers.add(Keys.RESTORE_FINALIZER);
        }
        Map<String, Object> metadata =
                Map.of("resourceVersion", gateway.getMetadata().getResourceVersion(), "finalizers", finalizers);
        try {
            client.resource(gateway)
                    .patch(
                            PatchContext.of(PatchType.JSON_MERGE),
                            client.getKubernetesSerialization().asJson(Map.of("metadata", metadata)));
            return true;
        } catch (KubernetesClientException e) {
            // After a conflict the newer object is on its way here. Either way the plan must still go out.
            if (e.getCode() != 409 && e.getCode() != 404) {
                LOG.warn("Cannot change the finalizers of {}: {}", ObjectRef.of(gateway), e.getMessage());
            }
            return false;
        }
    }
}
