package dev.edgegateway.model;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The pools that follow the Nodes.
 *
 * @param reserve the Nodes that would be workers but for the exclude label. One gets traffic only while it has a Pod
 *     that no worker has.
 * @param addressChoices all addresses of each Node that has several, by its name. The pools have the first.
 */
public record NodePools(
        List<Server> workers,
        List<Server> controlPlanes,
        List<Server> reserve,
        Map<String, List<IpAddress>> addressChoices) {
    public static final NodePools EMPTY = new NodePools(List.of(), List.of());

    public enum Kind {
        WORKERS,
        CONTROL_PLANES
    }

    public NodePools(List<Server> workers, List<Server> controlPlanes) {
        this(workers, controlPlanes, List.of(), Map.of());
    }

    public List<Server> of(Kind kind) {
        return kind == Kind.WORKERS ? workers : controlPlanes;
    }

    /** These pools, where an empty one keeps the servers that it had. */
    public NodePools orKeep(NodePools before) {
        List<Server> kept = workers.isEmpty() ? before.workers : workers;
        Set<String> names = kept.stream().map(Server::name).collect(Collectors.toSet());
        return new NodePools(
                kept,
                controlPlanes.isEmpty() ? before.controlPlanes : controlPlanes,
                reserve.stream().filter(node -> !names.contains(node.name())).toList(),
                addressChoices);
    }

    /** These pools with each Node at its first address on one of a host's own networks, if it has such an address. */
    public NodePools reachedFrom(AddressSet networks) {
        return addressChoices.isEmpty()
                ? this
                : new NodePools(
                        nearest(workers, networks),
                        nearest(controlPlanes, networks),
                        nearest(reserve, networks),
                        Map.of());
    }

    private List<Server> nearest(List<Server> servers, AddressSet networks) {
        return servers.stream()
                .map(server -> Stream.ofNullable(addressChoices.get(server.name()))
                        .filter(all -> all.contains(server.address()))
                        .flatMap(List::stream)
                        .filter(networks::contains)
                        .findFirst()
                        .map(address -> new Server(server.name(), address))
                        .orElse(server))
                .toList();
    }
}
