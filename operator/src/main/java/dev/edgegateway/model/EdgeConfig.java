package dev.edgegateway.model;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The part of a plan that comes from the gateway's spec and the Nodes, and takes a reload to change.
 *
 * @param listeners all of the gateway's own ports
 * @param takesServices whether the gateway has ports for Services
 */
public record EdgeConfig(
        Web web,
        @Nullable TcpPort kubeApi,
        List<TcpPort> tcp,
        NodePools pools,
        Balance balance,
        @Nullable Bind stats,
        Tuning tuning,
        String extraConfig,
        UserTemplate template,
        List<Listener> listeners,
        boolean takesServices) {
    /** With both web ports off, this port of the kubelet tells which Nodes can take the traffic of Services. */
    public static final Port KUBELET = new Port(10_250);

    public enum Balance {
        LEASTCONN,
        ROUNDROBIN,
        SOURCE
    }

    public record Tuning(
            Timeout connect,
            Timeout client,
            Timeout server,
            Timeout tunnel,
            @Nullable Timeout drain,
            @Nullable Integer maxConnections) {}

    public EdgeConfig withPools(NodePools other) {
        return new EdgeConfig(
                web, kubeApi, tcp, other, balance, stats, tuning, extraConfig, template, listeners, takesServices);
    }

    public boolean checksKubelets() {
        return takesServices && web.standard().ports().isEmpty();
    }

    /** The ports that the pool is there for. Empty if nothing uses it. */
    public List<Port> targetPorts(NodePools.Kind pool) {
        List<Port> main = pool == NodePools.Kind.WORKERS
                ? web.standard().ports()
                : Stream.ofNullable(kubeApi).map(api -> api.target().port()).toList();
        List<Port> ports = main.isEmpty()
                ? tcp.stream()
                        .filter(port -> port.pool() == pool)
                        .map(port -> port.target().port())
                        .toList()
                : main;
        return ports.isEmpty() && pool == NodePools.Kind.WORKERS && checksKubelets() ? List.of(KUBELET) : ports;
    }

    /** The first pool that is in use and has no servers. */
    public Optional<NodePools.Kind> emptyPool() {
        return Arrays.stream(NodePools.Kind.values())
                .filter(pool -> pools.of(pool).isEmpty() && !targetPorts(pool).isEmpty())
                .findFirst();
    }
}
