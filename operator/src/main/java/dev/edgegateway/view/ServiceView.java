package dev.edgegateway.view;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.model.ServicePort;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A Service, which may be the ingress controller's, and may ask for a load balancer. Each port is 0 where the Service has none.
 *
 * @param http the NodePort of its TCP port 80
 * @param https the NodePort of its TCP port 443
 * @param health the port on which each Node says whether it has a Pod of the Service
 * @param gateway the namespace and name of the Gateway that its labels say it was made for, or empty
 * @param selector its Pods' labels, each as key=value
 * @param served the ports that its status says we serve
 */
public record ServiceView(
        String namespace,
        String name,
        int http,
        int https,
        int health,
        String gateway,
        Set<String> selector,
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
                gatewayOf(service.getMetadata()),
                spec.path("selector")
                        .propertyStream()
                        .map(label -> label.getKey() + "=" + label.getValue().asText())
                        .collect(Collectors.toUnmodifiableSet()),
                balancer,
                balancer == null
                        ? Set.of()
                        : ServiceStatus.of(fields.path("status")).served(balancer.askedPorts()));
    }

    /** It keeps its NodePorts, so that a gateway's web ports never depend on room for it. */
    public ServiceView asStub() {
        return new ServiceView(
                namespace,
                name,
                http,
                https,
                health,
                gateway,
                Set.of(),
                loadBalancer == null ? null : loadBalancer.asStub(),
                served);
    }

    /** Whether it is the other, or one of the two selects all Pods that the other does. */
    public boolean sharesPodsWith(ServiceView other) {
        boolean selectsAlike = !selector.isEmpty()
                && !other.selector.isEmpty()
                && (selector.containsAll(other.selector) || other.selector.containsAll(selector));
        return namespace.equals(other.namespace) && (name.equals(other.name) || selectsAlike);
    }

    private static String gatewayOf(ObjectMeta metadata) {
        Map<String, String> labels = metadata.getLabels();
        String name = Stream.of(
                        "gateway.envoyproxy.io/owning-gateway-name",
                        Kinds.GATEWAY_API + "/gateway-name",
                        "io.cilium.gateway/owning-gateway")
                .flatMap(key -> Stream.ofNullable(labels.get(key)))
                .findFirst()
                .orElse("");
        return name.isEmpty()
                ? ""
                : labels.getOrDefault("gateway.envoyproxy.io/owning-gateway-namespace", metadata.getNamespace()) + "/"
                        + name;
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
