package dev.edgegateway.view;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.api.v1alpha1.ServicesSpec;
import dev.edgegateway.model.ServicePort;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a Service of the type LoadBalancer asks for.
 *
 * @param className empty if it has none
 * @param annotations those that say how it is to be served
 * @param healthPort 0 unless its traffic policy is Local
 * @param addresses those that it asks for, as they are written
 * @param assumed whether some of its NodePorts are made up, because it comes from a file and no cluster has given it any
 * @param stub whether the operator had no memory for what it asks for. A stub that was not for everyone has one blank source range.
 */
public record LoadBalancerView(
        ObjectRef ref,
        String className,
        List<PortView> ports,
        List<String> sourceRanges,
        Exposure exposure,
        List<String> families,
        Map<String, String> annotations,
        int healthPort,
        boolean sticky,
        List<String> addresses,
        boolean assumed,
        boolean stub) {
    private static final String SOURCE_RANGES = "service.beta.kubernetes.io/load-balancer-source-ranges";
    private static final List<String> SETTINGS =
            List.of(Keys.PROXY_PROTOCOL, Keys.PROXY_PROTOCOL_PORTS, Keys.FORWARDING);
    /** The annotations that mean what loadBalancerIP does. The first that a Service has counts, before that field. */
    private static final List<String> ADDRESSES = List.of(
            Keys.ADDRESS,
            "lbipam.cilium.io/ips",
            "io.cilium/lb-ipam-ips",
            "metallb.io/loadBalancerIPs",
            "metallb.universe.tf/loadBalancerIPs",
            "kube-vip.io/loadbalancerIPs");

    private static final int FIRST_NODE_PORT = 30_000;
    private static final int LAST_NODE_PORT = 32_767;

    /** @param nodePort 0 if it has none */
    public record PortView(String name, String protocol, int port, int nodePort) {}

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
        // The API server gives each port of such a Service a NodePort, so one that lacks it comes from a file.
        boolean assume = spec.path("allocateLoadBalancerNodePorts").asBoolean(true);
        boolean local = spec.path("externalTrafficPolicy").asText().equals("Local");
        List<String> ranges = Fields.each(spec.path("loadBalancerSourceRanges"), JsonNode::asText);
        return new LoadBalancerView(
                ref,
                className,
                Fields.each(spec.path("ports"), port -> port(port, assume)),
                ranges.isEmpty() ? items(annotations.get(SOURCE_RANGES)) : ranges,
                Exposure.of(service.getMetadata(), ""),
                Fields.each(spec.path("ipFamilies"), JsonNode::asText),
                SETTINGS.stream()
                        .filter(key -> annotations.get(key) != null)
                        .collect(Collectors.toUnmodifiableMap(key -> key, annotations::get)),
                local ? spec.path("healthCheckNodePort").asInt(LAST_NODE_PORT) : 0,
                spec.path("sessionAffinity").asText().equals("ClientIP"),
                ADDRESSES.stream()
                        .map(key -> items(annotations.get(key)))
                        .filter(addresses -> !addresses.isEmpty())
                        .findFirst()
                        .orElseGet(() -> items(spec.path("loadBalancerIP").asText(""))),
                (assume && spec.path("ports").valueStream().anyMatch(port -> !port.has("nodePort")))
                        || (local && !spec.has("healthCheckNodePort")),
                false);
    }

    /** The items of a list with commas between them. */
    public static List<String> items(@Nullable String text) {
        return text == null || text.isBlank()
                ? List.of()
                : Stream.of(text.split(",", -1)).map(String::strip).toList();
    }

    /** Only what it takes to find its gateway, and to know whether it is open to everyone. */
    LoadBalancerView asStub() {
        List<String> limit = sourceRanges.isEmpty() && !exposure.limits() ? List.of() : List.of("");
        return new LoadBalancerView(
                ref,
                className,
                List.of(),
                limit,
                exposure.own() == null || exposure.limits()
                        ? Exposure.UNSTATED
                        : new Exposure(exposure.own(), null, false, List.of(), ""),
                List.of(),
                Map.of(),
                0,
                false,
                List.of(),
                false,
                true);
    }

    private static PortView port(JsonNode json, boolean assume) {
        int port = json.path("port").asInt();
        int madeUp = FIRST_NODE_PORT + Math.floorMod(port, LAST_NODE_PORT - FIRST_NODE_PORT);
        return new PortView(
                json.path("name").asText(""),
                json.path("protocol").asText("TCP"),
                port,
                json.path("nodePort").asInt(assume ? madeUp : 0));
    }

    /** Those of its ports that are well formed. */
    public List<ServicePort> askedPorts() {
        return ports.stream()
                .flatMap(port -> ServicePort.parse(port.protocol(), port.port()).stream())
                .toList();
    }

    /** Whether its class makes it this gateway's to judge. */
    public boolean isFor(String gateway, ServicesSpec services) {
        return !services.ports().isEmpty()
                && (className.isEmpty() ? services.classless() : className.equals(Keys.CLASS_PREFIX + gateway));
    }
}
