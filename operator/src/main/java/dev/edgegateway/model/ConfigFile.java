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
        return pools.stream()
                .filter(pool -> pool.name().equals(Pool.WORKERS))
                .flatMap(pool -> pool.servers().stream())
                .toList();
    }
}
