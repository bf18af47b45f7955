package dev.edgegateway.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A Service of the type LoadBalancer as one host serves it. This is also the last accepted form of the Service, which
 * stands while an edit of it is refused.
 *
 * @param allowedSources its audience as ranges on this host. The list is empty for everyone.
 */
public record ExposedService(ServiceName name, List<Grant> grants, List<Cidr> allowedSources, Routing routing) {
    /** The sources of a Service that is open to nobody. No packet has the broadcast address as its source. */
    public static final List<Cidr> NOBODY = List.of(Cidr.parse("255.255.255.255"));

    /**
     * How a Node is chosen for a client.
     *
     * @param healthPort where each Node says whether it has one of the Service's Pods, or null if any Node will do
     * @param sticky whether a client always goes to the same Node
     * @param carrier the one that the Service names for its TCP ports, if it names one
     */
    public record Routing(
            @Nullable Port healthPort,
            boolean sticky,
            IpFamilies families,
            @Nullable Carrier carrier) {}

    /** The grants that this carrier is to serve, which the blocked ones are not. */
    public List<Grant> carriedBy(Carrier carrier) {
        return grants.stream()
                .filter(grant -> grant.carrier() == carrier && !grant.blocked())
                .toList();
    }

    /** The ports that are to be open. */
    public List<ServicePort> ports() {
        return grants.stream()
                .filter(grant -> !grant.blocked())
                .map(Grant::port)
                .toList();
    }

    public ExposedService with(List<Grant> others) {
        return new ExposedService(name, others, allowedSources, routing);
    }

    @Override
    public String toString() {
        return name.toString();
    }
}
