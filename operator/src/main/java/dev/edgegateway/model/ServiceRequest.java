package dev.edgegateway.model;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a Service asks of a gateway's hosts, and what the gateway allows of that.
 *
 * @param ports empty if they could not be read, in which case the Service keeps those that it has
 * @param addresses those that it asks for, or none for the host's bindAddresses
 * @param mistake why its present form is refused. It then gets no new port, and keeps the addresses and the PROXY
 *     header of those that it has. Its audience and its NodePorts count all the same.
 */
public record ServiceRequest(
        ServiceName name,
        List<AskedPort> ports,
        List<IpAddress> addresses,
        Audience audience,
        ExposedService.Routing routing,
        @Nullable Problem mistake) {

    /**
     * @param target where its traffic goes, or why the gateway does not allow it
     * @param web whether the gateway's HTTP or HTTPS listener already sends traffic there
     */
    public record AskedPort(ServicePort port, Result<Target> target, boolean web) {
        /** @param why the words that follow the port in the message */
        public static AskedPort refused(ServicePort port, Reason reason, String why) {
            return new AskedPort(port, Result.failed(reason, port + " " + why), false);
        }
    }

    public boolean hasUdp() {
        return ports.stream().anyMatch(asked -> asked.port().protocol() == ServicePort.Protocol.UDP);
    }

    /** The first thing that is wrong with it on any host. */
    public Optional<Problem> problem() {
        return Optional.ofNullable(mistake)
                .or(() -> ports.stream()
                        .flatMap(port -> port.target().failure().stream())
                        .findFirst());
    }
}
