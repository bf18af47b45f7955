package dev.edgegateway.view;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.model.ServicePort;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A Service, which may be the ingress controller's, and may ask for a load balancer. Each port is 0 where the Service has none.
 *
 * @param http the NodePort of its TCP port 80
 * @param https the NodePort of its TCP port 443
 * @param health the port on which each Node says whether it has a Pod of the Service
 * @param served the ports that its status says we serve
 */
public record ServiceView(
        String namespace,
        String name,
        int http,
        int https,
        int health,
        @Nullable LoadBalancerView loadBalancer,
        Set<ServicePort> served) {
    public static ServiceView of(GenericKubernetesResource service) {
        JsonNode fields = Fields.of(service);
        JsonNode spec = fields.path("spec");
        LoadBalancerView balancer = LoadBalancerView.of(service, spec);
        return new ServiceView(
                service.getMetadata().getNamespace(),
                service.getMetadata().getName(),
                nodePort(spec, 80),
                nodePort(spec, 443),
                spec.path("healthCheckNodePort").asInt(),
                balancer,
                balancer == null
                        ? Set.of()
                        : ServiceStatus.of(fields.path("status")).served(balancer.askedPorts()));
    }

    /** It keeps its NodePorts, so that a gateway's web ports never depend on room for it. */
    public ServiceView asStub() {
        return new ServiceView(
                namespace, name, http, https, health, loadBalancer == null ? null : loadBalancer.asStub(), served);
    }

    private static int nodePort(JsonNode spec, int port) {
        return spec.path("ports")
                .valueStream()
                .filter(one -> one.path("port").asInt() == port
                        && one.path("protocol").asText("TCP").equals("TCP"))
                .mapToInt(one -> one.path("nodePort").asInt())
                .findFirst()
                .orElse(0);
    }
}
