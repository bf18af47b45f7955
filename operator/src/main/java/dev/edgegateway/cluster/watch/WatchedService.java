package dev.edgegateway.cluster.watch;

import dev.edgegateway.view.LoadBalancerView;
import dev.edgegateway.view.ServiceStatus;
import dev.edgegateway.view.ServiceView;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.List;
import java.util.Map;

/**
 * A Service: what a plan reads of it, and its status.
 *
 * @param ours whether the API server's managed fields say that we wrote its addresses
 */
public record WatchedService(ServiceView view, ServiceStatus status, boolean ours) {
    private static final long PER_PORT = 80;

    static WatchedService of(GenericKubernetesResource service) {
        return new WatchedService(
                ServiceView.of(service),
                ServiceStatus.of(
                        Kind.JSON.valueToTree(service.getAdditionalProperties().getOrDefault("status", Map.of()))),
                WatchedIngress.hasOurAddresses(service));
    }

    long size() {
        LoadBalancerView asked = view.loadBalancer();
        return asked == null
                ? 0
                : PER_PORT * asked.ports().size()
                        + MemoryBudget.sizeOf(asked.sourceRanges())
                        + MemoryBudget.sizeOf(List.of(asked.proxyProtocol(), asked.address()));
    }

    WatchedService stub() {
        return new WatchedService(view.asStub(), status, ours);
    }

    /** Whether anything in its status is ours to take back. */
    public boolean hasOurStatus() {
        return ours || status.ready() != null;
    }
}
