package dev.edgegateway.status;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Remembers which gateway last had each address, and so tells which addresses may be taken out of a status. Those of a
 * gateway that was deleted under Retain may not, since its hosts still serve.
 */
public final class AddressOwners {
    private record Owner(String gateway, boolean restores) {}

    private final Map<String, Owner> owners = new HashMap<>();
    /** The gateways that know all of their addresses. */
    private Set<String> informed = Set.of();
    /** The addresses that the gateways are known to have. */
    private Set<String> current = Set.of();

    /** @param gateways all that have a plan */
    public void see(List<GatewayState> gateways) {
        informed = gateways.stream()
                .filter(PublicAddresses::areKnown)
                .map(GatewayState::name)
                .collect(Collectors.toSet());
        current = gateways.stream()
                .flatMap(gateway -> PublicAddresses.of(gateway).stream())
                .collect(Collectors.toSet());
        for (GatewayState gateway : gateways) {
            Owner owner = new Owner(gateway.name(), gateway.goal().restore());
            PublicAddresses.of(gateway).forEach(address -> owners.put(address, owner));
            gateway.outcomes().values().stream()
                    .flatMap(outcome -> Stream.ofNullable(outcome.serving()))
                    .flatMap(serving -> serving.services().values().stream())
                    .flatMap(service -> service.addresses().stream())
                    .forEach(address -> owners.put(address.text(), owner));
        }
    }

    /** Whether the address's gateway can say that it is not wanted, or has handed its hosts back. */
    public boolean mayWithdraw(String address) {
        Owner owner = owners.get(address);
        return owner != null && (owner.restores() || informed.contains(owner.gateway()) || current.contains(address));
    }
}
