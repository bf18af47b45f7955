package dev.edgegateway.converge;

import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Port;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** What HAProxy's health checks say, by pool. Servers are matched by address, as a template may name them freely. */
final class ServerChecks {
    private ServerChecks() {}

    static boolean arePending(Observation seen) {
        return seen.haproxy().checks().stream().anyMatch(Haproxy.Check::pending);
    }

    /** Empty while a server awaits its first check. */
    static Optional<List<Pool.Health>> health(Observation seen) {
        if (arePending(seen)) {
            return Optional.empty();
        }
        Map<IpAddress, List<Haproxy.Check>> checks =
                seen.haproxy().checks().stream().collect(Collectors.groupingBy(Haproxy.Check::address));
        return Optional.of(seen.manifest().map(Manifest::pools).orElse(List.of()).stream()
                .filter(pool -> !pool.ports().isEmpty())
                .map(pool -> health(pool, checks))
                .toList());
    }

    private static Pool.Health health(Pool pool, Map<IpAddress, List<Haproxy.Check>> checks) {
        List<Pool.Down> down = pool.servers().stream()
                .flatMap(server -> whyDown(checks.getOrDefault(server.address(), List.of()), pool)
                        .map(cause -> new Pool.Down(server.name(), cause))
                        .stream())
                .toList();
        return new Pool.Health(
                pool.name(), pool.servers().size() - down.size(), pool.servers().size(), down);
    }

    private static Optional<String> whyDown(List<Haproxy.Check> atAddress, Pool pool) {
        if (atAddress.isEmpty()) {
            return Optional.of("the config has no server at its address");
        }
        return preferring(pool.ports(), atAddress).stream()
                .filter(check -> !check.up())
                .findFirst()
                .map(check -> "port " + check.port() + ": " + check.result());
    }

    static List<Haproxy.Check> on(List<Port> ports, List<Haproxy.Check> checks) {
        return checks.stream()
                .filter(check -> ports.stream().anyMatch(port -> port.number() == check.port()))
                .toList();
    }

    /** The checks on these ports, or else all, since a template may use ports of its own. */
    static List<Haproxy.Check> preferring(List<Port> ports, List<Haproxy.Check> checks) {
        List<Haproxy.Check> onPorts = on(ports, checks);
        return onPorts.isEmpty() ? checks : onPorts;
    }
}
