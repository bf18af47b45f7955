package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.Selector;
import dev.edgegateway.api.v1alpha1.WorkersSpec;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Server;
import dev.edgegateway.view.NodeView;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Picks the workers and control planes from the Nodes. Readiness plays no part: HAProxy's checks decide that. */
final class NodeDiscovery {
    private static final String EXCLUDE = "node.kubernetes.io/exclude-from-external-load-balancers";

    private final List<NodeView> nodes;
    private final WorkersSpec workers;
    private final Set<Notice> notices;

    NodeDiscovery(List<NodeView> nodes, WorkersSpec workers, Set<Notice> notices) {
        this.nodes = nodes;
        this.workers = workers;
        this.notices = notices;
    }

    List<Server> workers() {
        Selector selector = workers.nodeSelector();
        return pick(node ->
                (workers.ignoreExcludeLabel() || "false".equals(node.labels().getOrDefault(EXCLUDE, "false")))
                        && (selector == null ? !node.controlPlaneTaint() : selector.matches(node.labels())));
    }

    List<Server> controlPlanes(@Nullable Selector selector) {
        return pick(node ->
                selector == null ? node.labels().containsKey(NodeView.CONTROL_PLANE) : selector.matches(node.labels()));
    }

    private List<Server> pick(Predicate<NodeView> wanted) {
        return nodes.stream()
                .filter(node -> !node.leaving() && wanted.test(node))
                .sorted(Comparator.comparing(NodeView::name))
                .flatMap(node -> serverOf(node).stream())
                .toList();
    }

    private Optional<Server> serverOf(NodeView node) {
        String family = workers.ipFamily();
        Optional<IpAddress> address = node.addresses().stream()
                .filter(candidate -> candidate.type().equals(workers.addressType()))
                .flatMap(candidate -> IpAddress.parse(candidate.address()).stream())
                .filter(candidate -> family == null || candidate.isV6() == family.equals("IPv6"))
                .min(Comparator.comparing(IpAddress::isV6));
        try {
            return Optional.of(new Server(
                    node.name(),
                    address.orElseThrow(() -> new InvalidValue(
                            node.name(), "has no " + (family == null ? "" : family + " ") + workers.addressType()))));
        } catch (InvalidValue e) {
            notices.add(Notice.warning("NodeLeftOut", "Node " + e.getMessage() + ", so it gets no traffic"));
            return Optional.empty();
        }
    }
}
