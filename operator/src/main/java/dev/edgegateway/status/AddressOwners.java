package dev.edgegateway.status;

import dev.edgegateway.api.v1alpha1.HostSpec;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Remembers which host of which gateway last had each address, and so tells which addresses may be taken out of a status.
 * Those of a gateway that was deleted under Retain may not, since its hosts still serve.
 */
public final class AddressOwners {
    private record Host(String gateway, String name) {}

    /** @param isPublic whether it was among the host's public addresses, and not only one that a Service asked for */
    private record Owner(Host host, boolean restores, boolean isPublic) {}

    private final Map<String, Owner> owners = new HashMap<>();
    private final Set<String> planned = new HashSet<>();
    private final Set<Host> unseen = new HashSet<>();
    private final Set<String> current = new HashSet<>();

    /** @param gateways all that have a plan */
    public void see(List<GatewayState> gateways) {
        planned.clear();
        unseen.clear();
        current.clear();
        for (GatewayState gateway : gateways) {
            planned.add(gateway.name());
            gateway.spec().hosts().forEach(host -> see(gateway, host));
        }
    }

    private void see(GatewayState gateway, HostSpec spec) {
        Host host = new Host(gateway.name(), spec.name());
        boolean restores = gateway.goal().restore();
        Stream.ofNullable(gateway.outcomes().get(spec.name()))
                .flatMap(outcome -> Stream.ofNullable(outcome.serving()))
                .flatMap(serving -> serving.services().values().stream())
                .flatMap(service -> service.addresses().stream())
                .distinct()
                .forEach(address -> note(address.text(), new Owner(host, restores, false)));
        PublicAddresses.of(gateway, spec)
                .ifPresentOrElse(
                        addresses -> addresses.forEach(address -> note(address, new Owner(host, restores, true))),
                        () -> unseen.add(host));
    }

    private void note(String address, Owner owner) {
        owners.put(address, owner);
        current.add(address);
    }

    /** Whether the address's gateway can say that it is not wanted, or has handed its hosts back. */
    public boolean mayWithdraw(String address) {
        Owner owner = owners.get(address);
        return owner != null
                && (owner.restores() || (planned.contains(owner.host().gateway()) && !unseen.contains(owner.host())));
    }

    /** Whether a host has given this public address up, so that it cannot be that of a host which has not been seen. */
    public boolean isGivenUp(String address) {
        Owner owner = owners.get(address);
        return owner != null && owner.isPublic() && !current.contains(address) && mayWithdraw(address);
    }
}
