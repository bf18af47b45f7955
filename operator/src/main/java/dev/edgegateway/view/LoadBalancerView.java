package dev.edgegateway.view;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.api.v1alpha1.ServicesSpec;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a Service of the type LoadBalancer asks for.
 *
 * @param className empty if it has none
 * @param healthPort 0 unless its traffic policy is Local
 * @param address the one that it insists on, or empty
 * @param assumed whether some of its NodePorts are made up, because it comes from a file and no cluster has given it any
 * @param stub whether the operator had no memory for what it asks for
 */
public record LoadBalancerView(
        ObjectRef ref,
        String className,
        List<ServicePort> ports,
        List<String> sourceRanges,
        List<String> families,
        String proxyProtocol,
        int healthPort,
        boolean sticky,
        String address,
        boolean assumed,
        boolean stub) {
    private static final String SOURCE_RANGES = "service.beta.kubernetes.io/load-balancer-source-ranges";
    private static final int FIRST_NODE_PORT = 30_000;
    private static final int LAST_NODE_PORT = 32_767;

    /** @param nodePort 0 if it has none */
    public record ServicePort(String protocol, int port, int nodePort) {}

    /** Null for a Service that no gateway could be meant to serve. */
    static @Nullable LoadBalancerView of(GenericKubernetesResource service, JsonNode spec) {
        String className = spec.path("loadBalancerClass").asText("");
        if (!spec.path("type").asText().equals("LoadBalancer")
                || service.isMarkedForDeletion()
                || !(className.isEmpty() || className.startsWith(Keys.CLASS_PREFIX))) {
            return null;
        }
        ObjectRef ref = ObjectRef.of(service);
        Map<String, String> annotations = service.getMetadata().getAnnotations();
        boolean assume = ref.uid().isEmpty()
                && spec.path("allocateLoadBalancerNodePorts").asBoolean(true);
        boolean local = spec.path("externalTrafficPolicy").asText().equals("Local");
        List<String> ranges = Fields.each(spec.path("loadBalancerSourceRanges"), JsonNode::asText);
        String annotated = annotations.getOrDefault(SOURCE_RANGES, "");
        return new LoadBalancerView(
                ref,
                className,
                Fields.each(spec.path("ports"), port -> port(port, assume)),
                ranges.isEmpty() && !annotated.isBlank() ? List.of(annotated.split(",", -1)) : ranges,
                Fields.each(spec.path("ipFamilies"), JsonNode::asText),
                annotations.getOrDefault(Keys.PROXY_PROTOCOL, "None"),
                local ? spec.path("healthCheckNodePort").asInt(LAST_NODE_PORT) : 0,
                spec.path("sessionAffinity").asText().equals("ClientIP"),
                spec.path("loadBalancerIP").asText(""),
                (assume && spec.path("ports").valueStream().anyMatch(port -> !port.has("nodePort")))
                        || (local && !spec.has("healthCheckNodePort")),
                false);
    }

    /** Only what it takes to find the gateway that must refuse it. */
    LoadBalancerView asStub() {
        return new LoadBalancerView(ref, className, List.of(), List.of(), List.of(), "", 0, false, "", false, true);
    }

    private static ServicePort port(JsonNode json, boolean assume) {
        int port = json.path("port").asInt();
        int madeUp = FIRST_NODE_PORT + Math.floorMod(port, LAST_NODE_PORT - FIRST_NODE_PORT);
        return new ServicePort(
                json.path("protocol").asText("TCP"), port, json.path("nodePort").asInt(assume ? madeUp : 0));
    }

    /** Whether its class makes it this gateway's to judge. */
    public boolean isFor(String gateway, ServicesSpec services) {
        return !services.ports().isEmpty()
                && (className.isEmpty() ? services.classless() : className.equals(Keys.CLASS_PREFIX + gateway));
    }
}
