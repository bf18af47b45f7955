package dev.edgegateway.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A port that is passed through whole.
 *
 * @param bindAddresses empty for those of the host
 * @param pool null where it has its own servers
 */
public record TcpPort(
        Label name,
        List<IpAddress> bindAddresses,
        Port port,
        Target target,
        NodePools.@Nullable Kind pool,
        List<Server> servers,
        Audience allowedSources) {
    public List<Server> serversFrom(NodePools pools) {
        return pool == null ? servers : pools.of(pool);
    }
}
