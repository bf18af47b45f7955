package dev.edgegateway.host.protocol;

import dev.edgegateway.model.Carrier;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.Grant;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.IpFamilies;
import dev.edgegateway.model.Label;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.ServiceName;
import dev.edgegateway.model.ServicePort;
import dev.edgegateway.model.Target;
import java.util.Comparator;
import java.util.List;

/**
 * A Service and its grants in the file manifest.json. Version 0.1 wrote no families, addresses or carriers.
 *
 * @param proxyProtocol that of the TCP ports which name none of their own
 * @param healthPort 0 if it has none
 */
record StoredService(
        String namespace,
        String name,
        List<StoredGrant> ports,
        List<String> allowedSources,

        String proxyProtocol,

        int healthPort,
        boolean sticky,
        String families,
        String forwarding) {

    record StoredGrant(
            String protocol,
            int port,
            int nodePort,
            List<String> addresses,
            String carrier,
            String proxyProtocol,
            boolean besideLoopback,
            boolean blocked,
            boolean leftKernel) {
        static StoredGrant of(Grant grant) {
            return new StoredGrant(
                    grant.port().protocol().name(),
                    grant.port().port().number(),
                    grant.target().port().number(),
                    grant.addresses().stream().map(IpAddress::text).toList(),
                    grant.carrier().name(),
                    grant.target().proxyProtocol().name(),
                    grant.besideLoopback(),
                    grant.blocked(),
                    grant.leftKernel());
        }

        Grant toGrant(String headerOfService) {
            ServicePort asked = new ServicePort(ServicePort.Protocol.valueOf(protocol), new Port(port));
            Carrier usual = asked.isTcp() ? Carrier.PROXY : Carrier.KERNEL;
            String header = !proxyProtocol.isEmpty() ? proxyProtocol : asked.isTcp() ? headerOfService : "NONE";
            return new Grant(
                    asked,
                    addresses.stream().map(IpAddress::new).toList(),
                    carrier.isEmpty() ? usual : Carrier.valueOf(carrier),
                    new Target(new Port(nodePort), Target.ProxyProtocol.valueOf(header)),
                    besideLoopback,
                    blocked,
                    leftKernel);
        }
    }

    static StoredService of(ExposedService service) {
        ExposedService.Routing routing = service.routing();
        Port health = routing.healthPort();
        return new StoredService(
                service.name().namespace().text(),
                service.name().name().text(),
                service.grants().stream().map(StoredGrant::of).toList(),
                service.allowedSources().stream().map(Cidr::toString).toList(),
                service.grants().stream()
                        .map(grant -> grant.target().proxyProtocol())
                        .max(Comparator.naturalOrder())
                        .orElse(Target.ProxyProtocol.NONE)
                        .name(),
                health == null ? 0 : health.number(),
                routing.sticky(),
                routing.families().name(),
                routing.carrier() == null ? "" : routing.carrier().name());
    }

    /** This throws if a value is damaged. */
    ExposedService toService() {
        return new ExposedService(
                new ServiceName(new Label(namespace), new Label(name)),
                ports.stream().map(grant -> grant.toGrant(proxyProtocol)).toList(),
                allowedSources.stream().map(Cidr::parse).toList(),
                new ExposedService.Routing(
                        healthPort == 0 ? null : new Port(healthPort),
                        sticky,
                        families.isEmpty() ? IpFamilies.BOTH : IpFamilies.valueOf(families),
                        forwarding.isEmpty() ? null : Carrier.valueOf(forwarding)));
    }
}
