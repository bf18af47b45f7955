package dev.edgegateway.lab;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** A Service of the type LoadBalancer for an {@link Edge}, with a stand-in for each of its NodePorts on every worker. */
public final class LoadBalancer implements AutoCloseable {

    private final Edge edge;
    private final String name;
    private final Resource service;
    private final Map<String, Backend> tcp = new HashMap<>();
    private final Map<String, UdpEcho> udp = new HashMap<>();

    /** @param patch of the whole object. It has at most one port of each protocol. */
    public LoadBalancer(Edge edge, String name, String patch) {
        this.edge = edge;
        this.name = name;
        service = create(
                edge,
                Yaml.merge(
                                Yaml.parse(
                                        "{apiVersion: v1, kind: Service, metadata: {name: %s}, spec: {type: LoadBalancer, loadBalancerClass: edgegateway.dev/%s}}"
                                                .formatted(name, edge.name())),
                                Yaml.parse(patch))
                        .toString());
        for (JsonNode port : service.get().at("/spec/ports")) {
            int nodePort = port.path("nodePort").asInt();
            for (Backend node :
                    nodePort == 0 ? List.<Backend>of() : edge.nodes().workers()) {
                if (port.path("protocol").asText().equals("UDP")) {
                    udp.put(node.name(), new UdpEcho(node.name(), node.address(), nodePort));
                } else {
                    tcp.put(node.name(), Backend.start(name + "@" + node.name(), node.address(), nodePort, 0));
                }
            }
        }
    }

    /** The API server picks a NodePort at random, and may pick one on which the Nodes' own backends listen. */
    private static Resource create(Edge edge, String manifest) {
        Resource service = edge.create(manifest);
        if (service.get().findValuesAsText("nodePort").contains("30443") && !manifest.contains("30443")) {
            service.delete();
            return create(edge, manifest);
        }
        return service;
    }

    public Resource resource() {
        return service;
    }

    /** Each answers with the Service's name, an @ and its Node's name. */
    public Collection<Backend> backends() {
        return tcp.values();
    }

    public void stopOn(Backend node) {
        Optional.ofNullable(tcp.get(node.name())).ifPresent(Backend::stop);
        Optional.ofNullable(udp.get(node.name())).ifPresent(UdpEcho::close);
    }

    /** Writes the Service's EndpointSlice, which the tests' cluster has no controller for. */
    public void hasReadyPodsOn(Backend... nodes) {
        edge.cluster().apply("""
 {apiVersion: discovery.k8s.io/v1, kind: EndpointSlice, addressType: IPv4, endpoints: %1$s,
 metadata: {name: %2$s, namespace: %3$s, labels: {kubernetes.io/service-name: %2$s}}}""".formatted(
                        Stream.of(nodes)
                                .map(node -> "{addresses: [10.244.0.2], nodeName: " + node.name() + "}")
                                .toList(),
                        name,
                        edge.name()));
    }

    /** Waits for this reason in the condition that tells of the Service's Pods, and returns that condition's status. */
    public String awaitBackends(String reason) {
        String type = "edgegateway.dev/BackendsHealthy";
        Wait.until(
                "the backends to be " + reason,
                () -> service.condition(type).path("reason").asText().equals(reason));
        return service.condition(type).path("status").asText();
    }

    public JsonNode addresses() {
        return service.get().at("/status/loadBalancer/ingress");
    }

    /** Waits for this reason in the Service's condition, and returns the message. */
    public String awaitReason(String reason) {
        return service.await(
                        "report " + reason,
                        now -> now.at("/status/conditions/0/reason").asText().equals(reason))
                .at("/status/conditions/0/message")
                .asText();
    }

    @Override
    public void close() {
        tcp.values().forEach(Backend::close);
        udp.values().forEach(UdpEcho::close);
    }
}
