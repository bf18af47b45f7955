package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.Selector;
import dev.edgegateway.api.v1alpha1.WorkersSpec;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Server;
import dev.edgegateway.view.NodeView;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
    private final Map<String, List<IpAddress>> addressChoices = new HashMap<>();

    NodeDiscovery(List<NodeView> nodes, WorkersSpec workers, Set<Notice> notices) {
        this.nodes = nodes;
        this.workers = workers;
        this.notices = notices;
    }

    List<Server> workers() {
        return pick(node -> mayWork(node) && !isExcluded(node));
    }

    /** A Node with no usable address is no loss here, so it gets no warning. */
    List<Server> reserve() {
        return pick(
                node -> mayWork(node) && isExcluded(node) && !addressesOf(node).isEmpty());
    }

    /** The addresses of those Nodes that have been picked and have several, by the Node's name. */
    Map<String, List<IpAddress>> addressChoices() {
        return Map.copyOf(addressChoices);
    }

    private boolean mayWork(NodeView node) {
        Selector selector = workers.nodeSelector();
        return selector == null ? !node.controlPlaneTaint() : selector.matches(node.labels());
    }

    private boolean isExcluded(NodeView node) {
        return !workers.ignoreExcludeLabel() && !"false".equals(node.labels().getOrDefault(EXCLUDE, "false"));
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

    /** All are of one family, since a Service's NodePorts may be open in no other. */
    private List<IpAddress> addressesOf(NodeView node) {
        List<IpAddress> all = node.addresses().stream()
                .filter(candidate -> candidate.type().equals(workers.addressType()))
                .flatMap(candidate -> IpAddress.parse(candidate.address()).stream())
                .toList();
        boolean v6 =
                workers.ipFamily() == null ? all.stream().allMatch(IpAddress::isV6) : "IPv6".equals(workers.ipFamily());
        return all.stream().filter(address -> address.isV6() == v6).toList();
    }

    private Optional<Server> serverOf(NodeView node) {
        String family = workers.ipFamily();
        List<IpAddress> addresses = addressesOf(node);
        if (addresses.size() > 1) {
            addressChoices.put(node.name(), addresses);
        }
        Optional<IpAddress> address = addresses.stream().findFirst();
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
