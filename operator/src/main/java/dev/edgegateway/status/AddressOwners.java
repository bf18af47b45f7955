package dev.edgegateway.status;

import static java.util.Objects.requireNonNull;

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

    /** @param restoresIfDeleted whether its gateway has the deletionPolicy Restore */
    private record Owner(Host host, boolean restores, boolean restoresIfDeleted) {}

    private final Map<String, Owner> owners = new HashMap<>();
    /** Those that were among a host's public addresses, and not only asked for by a Service. */
    private final Set<String> oncePublic = new HashSet<>();

    private final Set<Host> unseen = new HashSet<>();
    /** The addresses that each gateway with a plan is known to have. */
    private final Map<String, Set<String>> current = new HashMap<>();

    /** @param gateways all that have a plan */
    public void see(List<GatewayState> gateways) {
        unseen.clear();
        current.clear();
        for (GatewayState gateway : gateways) {
            current.put(gateway.name(), new HashSet<>());
            gateway.spec().hosts().forEach(host -> see(gateway, host));
        }
    }

    /**
     * A gateway can restore its hosts and be gone between two calls of {@link #see}.
     *
     * @param names those of all gateways that exist, with a plan or without
     */
    public void seeExisting(List<String> names) {
        owners.replaceAll((address, owner) ->
                owner.restoresIfDeleted() && !names.contains(owner.host().gateway())
                        ? new Owner(owner.host(), true, true)
                        : owner);
    }

    private void see(GatewayState gateway, HostSpec spec) {
        Host host = new Host(gateway.name(), spec.name());
        Owner owner = new Owner(
                host, gateway.goal().restore(), gateway.spec().deletionPolicy().equals("Restore"));
        Stream.ofNullable(gateway.outcomes().get(spec.name()))
                .flatMap(outcome -> Stream.ofNullable(outcome.serving()))
                .flatMap(serving -> serving.services().values().stream())
                .flatMap(service -> service.addresses().stream())
                .distinct()
                .forEach(address -> note(address.text(), owner));
        PublicAddresses.of(gateway, spec)
                .ifPresentOrElse(
                        addresses -> {
                            addresses.forEach(address -> note(address, owner));
                            oncePublic.addAll(addresses);
                        },
                        () -> unseen.add(host));
    }

    private void note(String address, Owner owner) {
        owners.put(address, owner);
        requireNonNull(current.get(owner.host().gateway())).add(address);
    }

    /** Whether the address's gateway can say that it is not wanted, or has handed its hosts back. */
    public boolean mayWithdraw(String address) {
        Owner owner = owners.get(address);
        return owner != null
                && (owner.restores()
                        || (current.containsKey(owner.host().gateway()) && !unseen.contains(owner.host())));
    }

    /** Whether a public address is known not to be that of these gateways, even if some of their hosts have not been seen. */
    public boolean isForeignTo(List<GatewayState> gateways, String address) {
        return oncePublic.contains(address)
                && mayWithdraw(address)
                && gateways.stream()
                        .noneMatch(gateway ->
                                current.getOrDefault(gateway.name(), Set.of()).contains(address));
    }
}
