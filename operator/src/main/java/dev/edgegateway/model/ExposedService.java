package dev.edgegateway.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A Service of the type LoadBalancer, as the edge serves it.
 *
 * @param allowedSources empty for any client
 * @param proxyProtocol for its TCP ports
 * @param healthPort where each Node says whether it has one of its Pods, or null if any Node will do
 * @param sticky whether a client always goes to the same Node
 */
public record ExposedService(
        Label namespace,
        Label name,
        List<Mapping> ports,
        List<Cidr> allowedSources,
        Target.ProxyProtocol proxyProtocol,
        @Nullable Port healthPort,
        boolean sticky) {

    public enum Protocol {
        TCP,
        UDP
    }

    /** A port of the edge, and the NodePort that its traffic goes to. */
    public record Mapping(Protocol protocol, Port port, Port nodePort) {
        @Override
        public String toString() {
            return protocol + " port " + port.number();
        }
    }

    public List<Mapping> ports(Protocol protocol) {
        return ports.stream().filter(mapping -> mapping.protocol() == protocol).toList();
    }

    @Override
    public String toString() {
        return "Service " + namespace + "/" + name;
    }
}
