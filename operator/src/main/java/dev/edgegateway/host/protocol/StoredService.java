package dev.edgegateway.host.protocol;

import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.Label;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Target;
import java.util.List;

/**
 * A Service in the file manifest.json.
 *
 * @param healthPort 0 if it has none
 */
record StoredService(
        String namespace,
        String name,
        List<StoredPort> ports,
        List<String> allowedSources,
        String proxyProtocol,
        int healthPort,
        boolean sticky) {

    record StoredPort(String protocol, int port, int nodePort) {
        static StoredPort of(ExposedService.Mapping mapping) {
            return new StoredPort(
                    mapping.protocol().name(),
                    mapping.port().number(),
                    mapping.nodePort().number());
        }

        ExposedService.Mapping toMapping() {
            return new ExposedService.Mapping(
                    ExposedService.Protocol.valueOf(protocol), new Port(port), new Port(nodePort));
        }
    }

    static StoredService of(ExposedService service) {
        Port health = service.healthPort();
        return new StoredService(
                service.namespace().text(),
                service.name().text(),
                service.ports().stream().map(StoredPort::of).toList(),
                service.allowedSources().stream().map(Cidr::toString).toList(),
                service.proxyProtocol().name(),
                health == null ? 0 : health.number(),
                service.sticky());
    }

    /** This throws if a value is damaged. */
    ExposedService toService() {
        return new ExposedService(
                new Label(namespace),
                new Label(name),
                ports.stream().map(StoredPort::toMapping).toList(),
                allowedSources.stream().map(Cidr::parse).toList(),
                Target.ProxyProtocol.valueOf(proxyProtocol),
                healthPort == 0 ? null : new Port(healthPort),
                sticky);
    }
}
