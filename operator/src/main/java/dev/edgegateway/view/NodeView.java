package dev.edgegateway.view;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.KubeApiSpec;
import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.api.model.Taint;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** @param leaving whether it is being deleted, or the autoscaler is about to */
public record NodeView(
        String name, Map<String, String> labels, List<Address> addresses, boolean controlPlaneTaint, boolean leaving) {
    public static final String CONTROL_PLANE = "node-role.kubernetes.io/control-plane";

    public record Address(String type, String address) {}

    /** Whether the gateway needs control planes, and neither its spec nor any Node's label says which they are. */
    public static boolean leaveControlPlanesUnknown(EdgeGatewaySpec spec, Stream<NodeView> nodes) {
        KubeApiSpec api = spec.kubeApi();
        return (api.enabled() || spec.tcp().stream().anyMatch(port -> "ControlPlanes".equals(port.pool())))
                && api.servers().isEmpty()
                && api.nodeSelector() == null
                && nodes.noneMatch(node -> node.labels().containsKey(CONTROL_PLANE));
    }

    public static NodeView of(Node node) {
        List<Taint> taints = node.getSpec() == null ? List.of() : node.getSpec().getTaints();
        List<Address> addresses = node.getStatus() == null
                ? List.of()
                : node.getStatus().getAddresses().stream()
                        .map(address -> new Address(
                                requireNonNullElse(address.getType(), ""),
                                requireNonNullElse(address.getAddress(), "")))
                        .toList();
        return new NodeView(
                node.getMetadata().getName(),
                Map.copyOf(node.getMetadata().getLabels()),
                addresses,
                taints.stream()
                        .anyMatch(taint ->
                                CONTROL_PLANE.equals(taint.getKey()) && "NoSchedule".equals(taint.getEffect())),
                node.isMarkedForDeletion()
                        || taints.stream().anyMatch(taint -> "ToBeDeletedByClusterAutoscaler".equals(taint.getKey())));
    }
}
