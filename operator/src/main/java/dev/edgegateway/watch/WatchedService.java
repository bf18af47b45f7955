package dev.edgegateway.watch;

import dev.edgegateway.view.ServiceStatus;
import dev.edgegateway.view.ServiceView;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.Map;

/**
 * A Service: what a plan reads of it, and its status.
 *
 * @param ours whether the API server's managed fields say that we wrote its addresses
 */
public record WatchedService(ServiceView view, ServiceStatus status, boolean ours) {

    static WatchedService of(GenericKubernetesResource service) {
        return new WatchedService(
                ServiceView.of(service),
                ServiceStatus.of(
                        Kind.JSON.valueToTree(service.getAdditionalProperties().getOrDefault("status", Map.of()))),
                WatchedIngress.hasOurAddresses(service));
    }

    /** Whether anything in its status is ours to take back. */
    public boolean hasOurStatus() {
        return ours || status.ready() != null;
    }
}
