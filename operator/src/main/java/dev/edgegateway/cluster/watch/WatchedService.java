package dev.edgegateway.cluster.watch;

import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.ServiceStatus;
import dev.edgegateway.view.ServiceView;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.Map;
import java.util.Optional;

/**
 * A Service: what a plan reads of it, and its status.
 *
 * @param ours whether the API server's managed fields say that we wrote its addresses
 */
public record WatchedService(ServiceView view, ServiceStatus status, boolean ours) {
    /** A plan sees the stub of a Service too, since it keeps the NodePorts of an ingress controller. */
    static final CacheFormat<ServiceView, WatchedService> FORMAT = new CacheFormat<>(
            Kinds.SERVICE,
            json -> of(ApiJson.bind(json, GenericKubernetesResource.class)),
            entry -> Optional.of(entry.view().view()),
            service -> ViewSize.of(service.view.loadBalancer()),
            WatchedService::stub);

    static WatchedService of(GenericKubernetesResource service) {
        return new WatchedService(
                ServiceView.of(service),
                ServiceStatus.of(ApiJson.MAPPER.valueToTree(
                        service.getAdditionalProperties().getOrDefault("status", Map.of()))),
                WatchedIngress.hasOurAddresses(service));
    }

    WatchedService stub() {
        return new WatchedService(view.asStub(), status, ours);
    }

    /** Whether anything in its status is ours to take back. */
    public boolean hasOurStatus() {
        return ours || status.ready() != null;
    }
}
