package dev.edgegateway.render;

import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Server;
import dev.edgegateway.model.UdpForward;
import java.util.ArrayList;
import java.util.List;

/** The UDP part of a release: a forward for each UDP port of the config's Services. */
public final class UdpForwards {
    /** Says whether a worker should get the packets of a Service's port. */
    public interface Health {
        Health ALL_HEALTHY = (service, port, worker) -> true;

        boolean passes(ExposedService service, Port port, IpAddress worker);
    }

    private UdpForwards() {}

    /** If no worker is healthy they all get packets, since the checks may be what is wrong. */
    public static List<UdpForward> of(ConfigFile config, List<IpAddress> bindAddresses, Health health) {
        List<IpAddress> workers = config.pools().stream()
                .filter(pool -> pool.name().equals(Pool.WORKERS))
                .flatMap(pool -> pool.servers().stream())
                .map(Server::address)
                .distinct()
                .toList();
        List<UdpForward> forwards = new ArrayList<>();
        for (ExposedService service : workers.isEmpty() ? List.<ExposedService>of() : config.services()) {
            for (ExposedService.Mapping mapping : service.ports(ExposedService.Protocol.UDP)) {
                List<IpAddress> healthy = workers.stream()
                        .filter(worker -> health.passes(service, mapping.port(), worker))
                        .toList();
                forwards.add(new UdpForward(
                        mapping.port(),
                        mapping.nodePort(),
                        service.sticky(),
                        healthy.isEmpty() ? workers : healthy,
                        bindAddresses,
                        service.allowedSources()));
            }
        }
        return forwards;
    }
}
