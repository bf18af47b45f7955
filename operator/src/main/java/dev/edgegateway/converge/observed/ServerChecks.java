package dev.edgegateway.converge.observed;

import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Server;
import dev.edgegateway.model.ServerState;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What HAProxy's health checks say, by pool. Servers are matched by address, as a template may name them freely. */
public final class ServerChecks {
    /** The built-in template's checks name this port when they fail there. */
    private static final Pattern HEALTH_PORT = Pattern.compile("healthCheckNodePort (\\d+)");

    /** HAProxy reports an alert, a reset and a plain close in these three ways. */
    private static final Pattern REFUSAL = Pattern.compile("^L6RSP|^SOCKERR|empty response");

    private ServerChecks() {}

    public static boolean arePending(Observation seen) {
        return seen.haproxy().checks().stream().anyMatch(HaproxyProcess.Check::pending);
    }

    /**
     * The health of each pool, or nothing while a server awaits its first check. A Node of the reserve counts in a pool only
     * while it stands in for all of that pool's servers, and the reserve is listed only then.
     */
    public static Optional<List<Pool.Health>> health(Observation seen) {
        if (arePending(seen)) {
            return Optional.empty();
        }
        Map<IpAddress, List<HaproxyProcess.Check>> checks =
                seen.haproxy().checks().stream().collect(Collectors.groupingBy(HaproxyProcess.Check::address));
        List<Pool.Health> pools = new ArrayList<>();
        Set<Server> standingIn = new HashSet<>();
        for (Pool pool : seen.manifest().map(ReleaseIndex::pools).orElse(List.of())) {
            if (!pool.ports().isEmpty() || pool.isOfAController()) {
                Pool.Health own = health(pool, checks);
                List<Server> reserve = own.healthy() > 0
                        ? List.of()
                        : reserve(seen)
                                .filter(node -> passes(node, pool, checks))
                                .toList();
                pools.add(new Pool.Health(
                        pool.name(), own.healthy() + reserve.size(), own.total() + reserve.size(), own.down()));
                standingIn.addAll(reserve);
            }
        }
        if (!standingIn.isEmpty()) {
            pools.add(new Pool.Health(Pool.RESERVE, standingIn.size(), standingIn.size()));
        }
        return Optional.of(List.copyOf(pools));
    }

    private static Stream<Server> reserve(Observation seen) {
        return seen.manifest().stream()
                .flatMap(stored -> stored.pools().stream())
                .filter(pool -> pool.name().equals(Pool.RESERVE))
                .flatMap(pool -> pool.servers().stream());
    }

    private static boolean passes(Server node, Pool pool, Map<IpAddress, List<HaproxyProcess.Check>> checks) {
        List<HaproxyProcess.Check> own = on(pool.ports(), checks.getOrDefault(node.address(), List.of()));
        return !own.isEmpty() && own.stream().allMatch(HaproxyProcess.Check::up);
    }

    /** Lists each address once, with all its pools. After them come the addresses that have left their pools and still have connections. */
    public static List<ServerState> servers(Observation seen) {
        Map<IpAddress, List<HaproxyProcess.Check>> checks =
                seen.haproxy().checks().stream().collect(Collectors.groupingBy(HaproxyProcess.Check::address));
        Map<IpAddress, Integer> open = seen.haproxy().connections();
        Map<IpAddress, ServerState> servers = new LinkedHashMap<>();
        for (Pool pool : seen.manifest().map(ReleaseIndex::pools).orElse(List.of())) {
            for (Server server : pool.ports().isEmpty() ? List.<Server>of() : pool.servers()) {
                IpAddress address = server.address();
                String down =
                        whyDown(checks.getOrDefault(address, List.of()), pool).orElse(null);
                servers.merge(
                        address,
                        new ServerState(
                                server.name(),
                                address.text(),
                                List.of(pool.name()),
                                down,
                                open.getOrDefault(address, 0)),
                        ServerState::and);
            }
        }
        open.keySet().stream()
                .filter(address -> (seen.haproxy().oldWorkers() > 0 && !checks.containsKey(address))
                        || reserve(seen).anyMatch(node -> node.address().equals(address)))
                .sorted(Comparator.comparing(IpAddress::text))
                .forEach(address -> servers.putIfAbsent(
                        address, new ServerState("", address.text(), List.of(), null, open.getOrDefault(address, 0))));
        return List.copyOf(servers.values());
    }

    private static Pool.Health health(Pool pool, Map<IpAddress, List<HaproxyProcess.Check>> checks) {
        List<Pool.Down> down = pool.servers().stream()
                .flatMap(server -> whyDown(checks.getOrDefault(server.address(), List.of()), pool)
                        .map(cause -> new Pool.Down(server.name(), cause))
                        .stream())
                .toList();
        return new Pool.Health(
                pool.name(), pool.servers().size() - down.size(), pool.servers().size(), down);
    }

    private static Optional<String> whyDown(List<HaproxyProcess.Check> atAddress, Pool pool) {
        if (pool.ports().isEmpty()) {
            return Optional.of("the controller has no Service with a NodePort");
        }
        if (atAddress.isEmpty()) {
            return Optional.of("the config has no server at its address");
        }
        return preferring(pool.ports(), atAddress).stream()
                .filter(check -> !check.up())
                .min(Comparator.comparing(check -> healthPort(check).isEmpty()))
                .map(check -> "port " + healthPort(check).orElse(String.valueOf(check.port())) + ": " + check.result());
    }

    private static Optional<String> healthPort(HaproxyProcess.Check check) {
        return HEALTH_PORT.matcher(check.result()).results().findFirst().map(port -> port.group(1));
    }

    /** Whether no server of the pool passes its TLS check, and one of them ends the handshake by an alert or by closing. */
    public static boolean allRefuseTheHandshake(Pool pool, List<HaproxyProcess.Check> checks) {
        if (pool.ports().isEmpty() || checks.stream().allMatch(HaproxyProcess.Check::up)) {
            return false;
        }
        // The HTTPS port is the last of a pool.
        Set<IpAddress> addresses = pool.servers().stream().map(Server::address).collect(Collectors.toSet());
        List<HaproxyProcess.Check> own = on(
                        List.of(pool.ports().get(pool.ports().size() - 1)), checks)
                .stream()
                .filter(check -> addresses.contains(check.address()))
                .toList();
        return own.stream().noneMatch(HaproxyProcess.Check::up)
                && own.stream()
                        .anyMatch(check -> REFUSAL.matcher(check.result()).find());
    }

    public static List<HaproxyProcess.Check> on(List<Port> ports, List<HaproxyProcess.Check> checks) {
        return checks.stream()
                .filter(check -> ports.stream().anyMatch(port -> port.number() == check.port()))
                .toList();
    }

    /** The checks on these ports, or else all, since a template may use ports of its own. */
    public static List<HaproxyProcess.Check> preferring(List<Port> ports, List<HaproxyProcess.Check> checks) {
        List<HaproxyProcess.Check> onPorts = on(ports, checks);
        return onPorts.isEmpty() ? checks : onPorts;
    }
}
