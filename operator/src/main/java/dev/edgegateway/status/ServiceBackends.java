package dev.edgegateway.status;

import dev.edgegateway.api.v1alpha1.Condition;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.NodePools;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Server;
import dev.edgegateway.view.PodsView;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The condition that says whether a Service has a Pod that the edge can reach. */
public final class ServiceBackends {
    /** From the best to the worst. */
    private enum Finding {
        HEALTHY("True", "Healthy", "It has a ready Pod that a worker can reach."),
        ON_EXCLUDED_NODE(
                "True",
                "OnExcludedNode",
                "Its ready Pods are all on Nodes with the label node.kubernetes.io/exclude-from-external-load-balancers. Those keep getting its traffic until another Node has a Pod."),
        NO_WORKER(
                "False",
                "NoWorkerWithPod",
                "Its traffic policy is Local, and none of its ready Pods is on one of the gateway's workers. Move a Pod, or set externalTrafficPolicy: Cluster."),
        NO_POD(
                "False",
                "NoReadyPods",
                "It has no ready Pod, so its clients get no answer. Check its selector and its Pods.");

        private final String status;
        private final String reason;
        private final String message;

        Finding(String status, String reason, String message) {
            this.status = status;
            this.reason = reason;
            this.message = message;
        }
    }

    private ServiceBackends() {}

    /**
     * Of several gateways, the one that does best counts.
     *
     * @param pods empty while they are not known, in which case the previous condition stands
     */
    public static @Nullable Condition next(
            @Nullable Condition previous,
            Optional<PodsView> pods,
            boolean local,
            List<GatewayState> gateways,
            Instant now) {
        return pods.flatMap(known -> gateways.stream()
                        .map(gateway -> find(known, local, gateway))
                        .min(Comparator.naturalOrder()))
                .map(found -> new Conditions(Stream.ofNullable(previous).toList(), 0, now)
                        .add(Keys.SERVICE_BACKENDS, found.status, found.reason, found.message)
                        .list()
                        .get(0))
                .orElse(previous);
    }

    /** Having no Pod is worth no Warning, since every new Service begins that way. */
    public static Optional<Notice> warning(@Nullable Condition condition) {
        return Stream.of(Finding.ON_EXCLUDED_NODE, Finding.NO_WORKER)
                .filter(finding -> condition != null && finding.reason.equals(condition.reason()))
                .map(finding -> Notice.warning(finding.reason, finding.message))
                .findFirst();
    }

    private static Finding find(PodsView pods, boolean local, GatewayState gateway) {
        if (!pods.anyReady()) {
            return Finding.NO_POD;
        }
        NodePools pools =
                gateway.goal().config().toOptional().map(EdgeConfig::pools).orElse(null);
        // Fixed workers need not be named after their Nodes.
        if (!local || pools == null || !gateway.spec().workers().servers().isEmpty() || hasPod(pools.workers(), pods)) {
            return Finding.HEALTHY;
        }
        return hasPod(pools.reserve(), pods) ? Finding.ON_EXCLUDED_NODE : Finding.NO_WORKER;
    }

    private static boolean hasPod(List<Server> nodes, PodsView pods) {
        return nodes.stream().map(Server::name).anyMatch(pods.nodes()::contains);
    }
}
