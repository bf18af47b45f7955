package dev.edgegateway.model;

import java.util.List;

/**
 * A rendered haproxy.cfg, and what is known about it.
 *
 * @param hash the running process's description
 * @param lists the files of names that it reads
 * @param services those that it serves. The UDP ports of a release follow from them.
 */
public record ConfigFile(
        String text,
        String hash,
        List<String> lists,
        List<Bind> binds,
        List<Pool> pools,
        List<String> routes,
        List<ExposedService> services) {}
