package dev.edgegateway.model;

import java.util.List;

/**
 * A rendered haproxy.cfg, and what is known about it.
 *
 * @param hash the running process's description
 * @param lists the files of names that it reads
 * @param services the grants that go with it, whichever carrier serves them
 */
public record ConfigFile(
        String text,
        String hash,
        List<String> lists,
        List<Bind> binds,
        List<Pool> pools,
        List<String> routes,
        List<ExposedService> services) {

    public ConfigFile serving(List<ExposedService> others) {
        return new ConfigFile(text, hash, lists, binds, pools, routes, others);
    }

    public List<Server> workers() {
        return serversOf(Pool.WORKERS);
    }

    /** See {@link NodePools#reserve}. */
    public List<Server> reserve() {
        return serversOf(Pool.RESERVE);
    }

    private List<Server> serversOf(String name) {
        return pools.stream()
                .filter(pool -> pool.name().equals(name))
                .flatMap(pool -> pool.servers().stream())
                .toList();
    }
}
