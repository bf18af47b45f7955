package dev.edgegateway.render;

import dev.edgegateway.model.AddressSet;
import dev.edgegateway.model.Carrier;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.Grant;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.IpFamilies;
import dev.edgegateway.model.Server;
import dev.edgegateway.model.UdpForward;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The UDP part of a release: a forward for each port that is granted to the kernel. */
public final class UdpForwards {
    /** The kernel forwards to no loopback, multicast or reserved address. */
    private static final AddressSet NO_TARGETS =
            AddressSet.parse("0.0.0.0/8", "127.0.0.0/8", "224.0.0.0/3", "::/16", "ff00::/8");

    /** Says whether a worker should get the packets of a Service's port. */
    public interface Health {
        Health ALL_HEALTHY = (service, grant, worker) -> true;

        boolean passes(ExposedService service, Grant grant, IpAddress worker);
    }

    private UdpForwards() {}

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

    /** If no worker is healthy they all get packets, since the checks may be what is wrong. */
    public static List<UdpForward> of(List<ExposedService> services, List<Server> workers, Health health) {
        Map<List<Object>, List<IpAddress>> targets = new HashMap<>();
        List<UdpForward> forwards = new ArrayList<>();
        for (ExposedService service : services) {
            IpFamilies families = service.routing().families();
            for (Grant grant : service.carriedBy(Carrier.KERNEL)) {
                List<IpAddress> nodes = targets.computeIfAbsent(
                        List.of(families, grant.addresses()), key -> targetsOf(grant, families.nodesAmong(workers)));
                List<IpAddress> healthy = nodes.stream()
                        .filter(node -> health.passes(service, grant, node))
                        .toList();
                if (!nodes.isEmpty()) {
                    forwards.add(UdpForward.of(service, grant, healthy.isEmpty() ? nodes : healthy));
                }
            }
        }
        return forwards;
    }
}
