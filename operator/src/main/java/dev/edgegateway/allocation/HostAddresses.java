package dev.edgegateway.allocation;

import dev.edgegateway.model.AddressSet;
import dev.edgegateway.model.Grant;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Lan;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The addresses at which a host can serve a Service.
 *
 * @param interfaces the addresses of its interfaces, or null for a host that has not been seen
 * @param deprecated those of them that new clients should not be sent to
 */
public record HostAddresses(
        HostTarget target, HostFacts facts, @Nullable List<IpAddress> interfaces, List<IpAddress> deprecated) {
    private static final AddressSet LINK_LOCAL = AddressSet.parse("169.254.0.0/16", "fe80::/10");

    static boolean isPrivate(IpAddress address) {
        return Lan.PRIVATE.contains(address);
    }

    /** The addresses that clients may be sent to: those of the spec, or else the host's own public ones. */
    public List<IpAddress> published() {
        if (!target.publishesItsOwn()) {
            return target.publicAddresses();
        }
        // An address that moves between hosts outlives each of them, so clients get no other.
        List<IpAddress> floating =
                target.floatingAddresses().stream().filter(Lan::isPublic).toList();
        return floating.isEmpty() && interfaces != null
                ? interfaces.stream()
                        .filter(own -> Lan.isPublic(own) && !deprecated.contains(own))
                        .toList()
                : floating;
    }

    /** Whether no client can reach a socket on this address, because no interface has it. */
    public boolean lacks(IpAddress address) {
        return interfaces != null
                && !interfaces.contains(address)
                && !address.isWildcard()
                && !address.isLoopback()
                && !target.floatingAddresses().contains(address);
    }

    /** The host's addresses that a Service gets when it asks for these. It is empty if the host has none of them. */
    public List<IpAddress> serving(List<IpAddress> asked) {
        List<IpAddress> all = asked.isEmpty()
                ? facts.listenAddresses()
                : asked.stream()
                        .flatMap(address -> has(address)
                                ? Stream.of(address)
                                : isForwardedHere(address) ? facts.listenAddresses().stream() : Stream.empty())
                        .distinct()
                        .toList();
        return all.stream()
                .filter(address -> all.stream().noneMatch(other -> !other.equals(address) && other.covers(address)))
                .toList();
    }

    /** The addresses for the status of a Service that asks for these, at which all of its open ports answer. */
    public List<IpAddress> answering(List<IpAddress> asked, List<Grant> open) {
        List<IpAddress> listed = answeringAmong(asked.isEmpty() ? published() : asked, open);
        // A Service that could not move still answers at the addresses that it had.
        return !listed.isEmpty()
                ? listed
                : answeringAmong(
                        Stream.concat(
                                        published().stream(),
                                        open.stream()
                                                .filter(grant -> !grant.besideLoopback())
                                                .flatMap(grant -> grant.addresses().stream())
                                                .filter(address ->
                                                        !facts.listenAddresses().contains(address)))
                                .toList(),
                        open);
    }

    private List<IpAddress> answeringAmong(List<IpAddress> candidates, List<Grant> open) {
        return candidates.stream()
                .filter(address -> !open.isEmpty() && open.stream().allMatch(grant -> answersAt(address, grant)))
                .distinct()
                .toList();
    }

    private boolean answersAt(IpAddress address, Grant grant) {
        if (has(address)) {
            return reaches(address, grant);
        }
        // A router may forward to any address that the host listens on.
        return target.publicAddresses().contains(address)
                && (grant.besideLoopback()
                        ? grant.addresses().stream().anyMatch(own -> own.isV6() == address.isV6())
                        : facts.listenAddresses().stream()
                                .anyMatch(own -> own.isV6() == address.isV6() && reaches(own, grant)));
    }

    private boolean reaches(IpAddress own, Grant grant) {
        return grant.covers(own) && !(lacks(own) && grant.addresses().contains(own));
    }

    /** Whether a port can be opened there. A Service gets a loopback address only if the gateway names it. */
    boolean has(IpAddress address) {
        return (!address.isWildcard() && facts.bindAddresses().contains(address))
                || target.floatingAddresses().contains(address)
                || (address.isLoopback()
                        ? target.publicAddresses().contains(address)
                        : !LINK_LOCAL.contains(address)
                                && (interfaces == null ? isPrivate(address) : interfaces.contains(address)));
    }

    /** Whether it is the public address of a router in front of the host. */
    private boolean isForwardedHere(IpAddress address) {
        return !isPrivate(address) && target.publicAddresses().contains(address);
    }

    /** These addresses, with each wildcard spelled out as those of its family that are not on loopback. */
    List<IpAddress> withoutLoopback(List<IpAddress> addresses) {
        List<IpAddress> own = Stream.concat(
                        Stream.ofNullable(interfaces).flatMap(List::stream), target.floatingAddresses().stream())
                .filter(address -> !address.isLoopback() && has(address))
                .sorted(Comparator.comparing(IpAddress::text))
                .toList();
        return addresses.stream()
                .flatMap(address -> address.isWildcard() ? own.stream().filter(address::covers) : Stream.of(address))
                .distinct()
                .toList();
    }
}
