package dev.edgegateway.report;

import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.watch.Cached;
import dev.edgegateway.cluster.watch.WatchedIngress;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Notice;
import dev.edgegateway.plan.Claim;
import dev.edgegateway.plan.Verdict;
import dev.edgegateway.status.AddressOwners;
import dev.edgegateway.status.GatewayState;
import dev.edgegateway.status.NameProgress;
import dev.edgegateway.status.ObjectEvent;
import dev.edgegateway.status.PublicAddresses;
import dev.edgegateway.view.ObjectRef;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Writes the hosts' public addresses to the status of live Ingresses. The API server's managed fields record that a
 * list is ours, so only that is ever changed or taken back, also after a restart.
 */
final class IngressAddresses {
    private static final Notice OVERWRITTEN = Notice.warning(
            "AddressOverwritten",
            "Another controller keeps erasing this Ingress's address, so the operator writes it only every 5 minutes."
                    + " Turn off that controller's status updates (in Traefik's chart, providers.kubernetesIngress.publishedService.enabled: false), or turn off ingress.publishAddress.");
    private static final Notice NOT_PUBLISHED = Notice.warning(
            "AddressNotPublished",
            "Another controller wrote this Ingress's address. Turn off its status updates and clear status.loadBalancer, or turn off ingress.publishAddress.");

    private final Events events;
    private final AddressOwners owners = new AddressOwners();
    private final ErasedAddresses erased = new ErasedAddresses();

    IngressAddresses(Events events) {
        this.events = events;
    }

    /** @param unplanned the names of the other gateways, which cannot say which addresses they still want */
    List<StatusWrite> writes(
            List<GatewayState> gateways, List<String> unplanned, List<Cached<WatchedIngress>> ingresses, Instant now) {
        Map<String, Set<String>> live = new HashMap<>();
        Map<String, Set<String>> admitted = new HashMap<>();
        owners.seeExisting(Stream.concat(gateways.stream().map(GatewayState::name), unplanned.stream())
                .toList());
        owners.see(gateways);
        gateways.stream()
                .filter(gateway -> gateway.spec().ingress().publishAddress()
                        && !gateway.goal().restore())
                .forEach(gateway -> collect(gateway, live, admitted));
        boolean allAreKnown = unplanned.isEmpty() && gateways.stream().allMatch(PublicAddresses::areKnown);
        List<StatusWrite> writes = new ArrayList<>();
        for (Cached<WatchedIngress> ingress : ingresses) {
            ObjectRef ref = ingress.ref();
            WatchedIngress has = ingress.view();
            if (!has.ours() && !live.containsKey(ref.uid())) {
                continue;
            }
            // An address stays while its gateway admits the Ingress, so that DNS keeps it over a restart.
            Set<String> wanted = new TreeSet<>(has.ours() ? has.addresses() : List.of());
            Set<String> current = admitted.getOrDefault(ref.uid(), Set.of());
            // An address that no gateway is known to have had is stale once another can take its place.
            boolean replaceable = allAreKnown && admitted.containsKey(ref.uid());
            if (wanted.removeIf(
                    address -> !current.contains(address) && (replaceable || owners.mayWithdraw(address)))) {
                wanted.addAll(current);
            }
            wanted.addAll(live.getOrDefault(ref.uid(), Set.of()));
            if (wanted.equals(Set.copyOf(has.addresses()))) {
                continue;
            }
            if (has.addresses().isEmpty() && erased.mustWait(ref.uid(), now)) {
                events.record(ObjectEvent.lasting(ref, OVERWRITTEN));
            } else if (has.ours() || has.addresses().isEmpty()) {
                writes.add(StatusWrite.apply(
                        ref,
                        "ingresses",
                        fields(wanted),
                        receipt(ref, has.addresses().isEmpty(), wanted.isEmpty())));
            } else {
                events.record(ObjectEvent.lasting(ref, NOT_PUBLISHED));
            }
        }
        return writes;
    }

    private Outbox.Receipt receipt(ObjectRef ref, boolean fills, boolean withdraws) {
        return new Outbox.Receipt() {
            @Override
            public void written(String resourceVersion) {
                if (fills) {
                    erased.filled(ref.uid(), resourceVersion, Instant.now());
                } else if (withdraws) {
                    erased.withdrawn(ref.uid());
                }
            }

            /** After a conflict, the list that another controller has just written is on its way here. */
            @Override
            public boolean failed(ApiFailure failure) {
                return UNLESS_OVERTAKEN.failed(failure);
            }
        };
    }

    private static void collect(
            GatewayState gateway, Map<String, Set<String>> live, Map<String, Set<String>> admitted) {
        Set<String> addresses = PublicAddresses.of(gateway);
        NameProgress progress = NameProgress.at(gateway);
        for (Verdict verdict : gateway.planning().verdicts()) {
            Claim claim = verdict.claim();
            // A solver is admitted whatever its class, so it may be another controller's.
            if (claim.object().kind().equals("Ingress") && !verdict.admitted().isEmpty() && !claim.isSolver()) {
                admitted.computeIfAbsent(claim.object().uid(), uid -> new HashSet<>())
                        .addAll(addresses);
                if (progress.areLive(verdict.admitted())) {
                    live.computeIfAbsent(claim.object().uid(), uid -> new HashSet<>())
                            .addAll(addresses);
                }
            }
        }
    }

    private static Map<String, Object> fields(Set<String> addresses) {
        List<Map<String, String>> entries = addresses.stream()
                .map(address -> Map.of(IpAddress.parse(address).isPresent() ? "ip" : "hostname", address))
                .toList();
        return entries.isEmpty() ? Map.of() : Map.of("loadBalancer", Map.of("ingress", entries));
    }
}
