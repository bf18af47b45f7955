package dev.edgegateway.render;

import dev.edgegateway.haproxy.ConfigText;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.NodePools;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Server;
import dev.edgegateway.model.Target;
import dev.edgegateway.model.TcpPort;
import dev.edgegateway.model.Web;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The pools of servers that a config sends traffic to. A user's template may leave some of the spec's out. */
public final class ServerPools {
    private ServerPools() {}

    static List<Pool> usedBy(ConfigText text, EdgeConfig config) {
        boolean builtIn = config.template().source() == null;
        List<Pool> pools = new ArrayList<>();
        pools.add(new Pool(Pool.WORKERS, config.pools().workers(), config.targetPorts(NodePools.Kind.WORKERS)));
        pools.add(new Pool(
                Pool.CONTROL_PLANES,
                config.pools().controlPlanes(),
                config.targetPorts(NodePools.Kind.CONTROL_PLANES)));
        pools.addAll(ControllerPools.of(config));
        if (!config.pools().reserve().isEmpty()) {
            pools.add(new Pool(Pool.RESERVE, config.pools().reserve(), List.of()));
        }
        for (Web.Route route : config.web().routes()) {
            // Behind a redirect, a route's HTTP port gets only challenges, and many machines leave it closed.
            List<Port> ports = Stream.of(route.redirect() ? null : route.http(), route.https())
                    .flatMap(Stream::ofNullable)
                    .map(Target::port)
                    .toList();
            if (builtIn || ports.isEmpty() || (sendsTo(text, route.servers()) && choosesBy(text, route))) {
                pools.add(new Pool("route/" + route.name(), route.servers(), ports));
            }
        }
        Set<Port> open =
                builtIn ? Set.of() : text.binds().stream().map(Bind::port).collect(Collectors.toSet());
        for (TcpPort port : config.tcp()) {
            List<Server> servers = port.serversFrom(config.pools());
            if (builtIn || (open.contains(port.port()) && sendsTo(text, servers))) {
                pools.add(new Pool(
                        "tcp/" + port.name(), servers, List.of(port.target().port())));
            }
        }
        return pools;
    }

    private static boolean sendsTo(ConfigText text, List<Server> servers) {
        return servers.isEmpty()
                || servers.stream()
                        .anyMatch(server -> text.mentions(server.address().text()));
    }

    /** A rule picks a route by its value in the map, or else by a backend's name that it works out from that value. */
    private static boolean choosesBy(ConfigText text, Web.Route route) {
        return text.sections().stream()
                .flatMap(section -> section.lines().stream())
                .anyMatch(line -> line.words().contains("route:" + route.name())
                        || (line.is("use_backend")
                                && (line.valueOf("use_backend").contains("%[")
                                        || line.valueOf("use_backend").startsWith("route_" + route.name() + "_"))));
    }

    /** A warning for the ports and routes of the spec that the config has no pool for. */
    public static Optional<Notice> unused(EdgeConfig config, ConfigFile file) {
        Set<String> used = file.pools().stream().map(Pool::name).collect(Collectors.toSet());
        List<String> fields = Stream.concat(
                        config.tcp().stream()
                                .filter(port -> !used.contains("tcp/" + port.name()))
                                .map(Listeners::field),
                        config.web().routes().stream()
                                .filter(route -> !used.contains("route/" + route.name()))
                                .map(route -> "spec.routes[" + route.name() + "]"))
                .toList();
        return fields.isEmpty()
                ? Optional.empty()
                : Optional.of(
                        Notice.warning(
                                "FieldNotUsed",
                                "The template does not use " + Problem.some(fields)
                                        + ", so no traffic goes there. Have it read edge.tcp and edge.routes, or remove those items."));
    }
}
