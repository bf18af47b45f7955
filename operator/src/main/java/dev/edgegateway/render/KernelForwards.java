package dev.edgegateway.render;

import dev.edgegateway.model.AddressSet;
import dev.edgegateway.model.Carrier;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.Grant;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.IpFamilies;
import dev.edgegateway.model.KernelForward;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Server;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** The kernel's part of a release: a forward for each port that is granted to it. */
public final class KernelForwards {
    /** The kernel forwards to no loopback, multicast or reserved address. */
    private static final AddressSet NO_TARGETS =
            AddressSet.parse("0.0.0.0/8", "127.0.0.0/8", "224.0.0.0/3", "::/16", "ff00::/8");

    private static final Port KUBELET = new Port(10_250);

    /** Says whether a worker should get the packets of a Service's port, where the host's helper does not check that. */
    public interface Health {

        boolean passes(ExposedService service, Grant grant, IpAddress worker);
    }

    private KernelForwards() {}

    public static List<IpAddress> targetsAmong(List<Server> nodes) {
        return nodes.stream()
                .map(Server::address)
                .filter(address -> !NO_TARGETS.contains(address))
                .distinct()
                .toList();
    }

    /** The kernel forwards within one IP family. */
    public static List<IpAddress> targetsOf(Grant grant, List<Server> nodes) {
        return targetsAmong(nodes).stream()
                .filter(node -> grant.addresses().stream().anyMatch(address -> address.isV6() == node.isV6()))
                .toList();
    }

    /** The forwards for a current helper. A port that has left the kernel stays on standby while the helper takes it. */
    public static List<KernelForward> of(ConfigFile config, Predicate<Port> allowsTcp) {
        Map<IpFamilies, KernelForward.Servers> pools = new EnumMap<>(IpFamilies.class);
        String anyNode = KernelForward.tcpCheck(config.pools().stream()
                .filter(pool -> pool.name().equals(Pool.WORKERS))
                .flatMap(pool -> pool.ports().stream())
                .findFirst()
                .orElse(KUBELET));
        List<KernelForward> forwards = new ArrayList<>();
        for (ExposedService service : config.services()) {
            Port health = service.routing().healthPort();
            KernelForward.Service shared = new KernelForward.Service(
                    service.routing().sticky(),
                    health == null ? anyNode : KernelForward.httpCheck(health),
                    service.allowedSources());
            KernelForward.Servers servers = pools.computeIfAbsent(
                    service.routing().families(),
                    families -> new KernelForward.Servers(
                            targetsAmong(families.nodesAmong(config.workers())),
                            targetsAmong(families.nodesAmong(config.reserve()))));
            for (Grant grant : servers.active().isEmpty() ? List.<Grant>of() : service.grants()) {
                boolean isForwarded = grant.leftKernel() || (grant.carrier() == Carrier.KERNEL && !grant.blocked());
                if (isForwarded
                        && (!grant.port().isTcp() || allowsTcp.test(grant.port().port()))) {
                    forwards.add(new KernelForward(
                            grant.port(),
                            grant.target().port(),
                            addressesOf(grant),
                            grant.leftKernel(),
                            servers,
                            shared));
                }
            }
        }
        return forwards;
    }

    /** The kernel never takes loopback, so it needs no addresses spelled out to stay off that. */
    private static List<IpAddress> addressesOf(Grant grant) {
        return grant.addresses().stream()
                .map(address ->
                        !grant.besideLoopback() ? address : address.isV6() ? IpAddress.ANY_V6 : IpAddress.ANY_V4)
                .distinct()
                .toList();
    }

    /** The forwards for the helper of version 0.1. If no worker is healthy they all get packets, since the checks may be wrong. */
    public static List<KernelForward> forOldHelper(ConfigFile config, Health health) {
        Map<List<Object>, List<IpAddress>> targets = new HashMap<>();
        List<KernelForward> forwards = new ArrayList<>();
        for (ExposedService service : config.services()) {
            IpFamilies families = service.routing().families();
            for (Grant grant : service.carriedBy(Carrier.KERNEL)) {
                List<IpAddress> nodes = targets.computeIfAbsent(
                        List.of(families, grant.addresses()),
                        key -> targetsOf(grant, families.nodesAmong(config.workers())));
                List<IpAddress> healthy = nodes.stream()
                        .filter(node -> health.passes(service, grant, node))
                        .toList();
                if (!nodes.isEmpty() && !grant.port().isTcp()) {
                    forwards.add(new KernelForward(
                            grant.port(),
                            grant.target().port(),
                            KernelForward.withoutWildcards(grant),
                            false,
                            new KernelForward.Servers(healthy.isEmpty() ? nodes : healthy, List.of()),
                            new KernelForward.Service(service.routing().sticky(), "", service.allowedSources())));
                }
            }
        }
        return forwards;
    }
}
