package dev.edgegateway.model;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One server as one host's HAProxy sees it.
 *
 * @param name empty for one that has left, since the config no longer names it
 * @param pools empty for one that has left, and whose connections an old HAProxy worker still holds
 * @param down why it fails a check, or null if it passes them
 */
public record ServerState(
        String name,
        String address,
        List<String> pools,
        @Nullable String down,
        int connections) {
    public boolean hasLeft() {
        return pools.isEmpty();
    }

    /** Whether its owner should hear of it even where there is no room for every server. */
    public boolean standsOut() {
        return hasLeft() || down != null;
    }

    /** This server, with its place in another pool too. */
    public ServerState and(ServerState other) {
        return new ServerState(
                name,
                address,
                Stream.concat(pools.stream(), other.pools.stream()).toList(),
                down == null ? other.down : down,
                connections);
    }
}
