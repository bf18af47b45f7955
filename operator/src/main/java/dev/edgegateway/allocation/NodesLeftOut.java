package dev.edgegateway.allocation;

import dev.edgegateway.model.Carrier;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.Grant;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.IpFamilies;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Server;
import dev.edgegateway.render.KernelForwards;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Warns of the workers that some Service cannot use. */
public final class NodesLeftOut {
    private NodesLeftOut() {}

    public static List<Notice> of(ConfigFile config) {
        List<Server> workers = config.workers();
        Set<Server> leftOut = new LinkedHashSet<>();
        Set<Object> seen = new HashSet<>();
        for (ExposedService service : config.services()) {
            IpFamilies families = service.routing().families();
            for (Grant grant : service.grants()) {
                if (grant.carrier() != Carrier.WEB
                        && !grant.blocked()
                        && seen.add(List.of(families, grant.carrier(), grant.addresses()))) {
                    List<Server> nodes = families.nodesAmong(workers);
                    List<IpAddress> used = grant.carrier() == Carrier.KERNEL
                            ? KernelForwards.targetsOf(grant, nodes)
                            : nodes.stream().map(Server::address).toList();
                    workers.stream()
                            .filter(worker -> !used.contains(worker.address()))
                            .forEach(leftOut::add);
                }
            }
        }
        return leftOut.stream()
                .map(
                        worker -> Notice.warning(
                                "NodeLeftOut",
                                "Node " + worker.name() + " gets no traffic of some Services, because its address "
                                        + worker.address()
                                        + " is on loopback, or in an IP family that they lack or that the host does not forward."))
                .toList();
    }
}
