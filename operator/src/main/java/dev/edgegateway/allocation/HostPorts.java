package dev.edgegateway.allocation;

import dev.edgegateway.model.Bind;
import dev.edgegateway.model.Carrier;
import dev.edgegateway.model.Grant;
import dev.edgegateway.model.HelperReport;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.PortRanges;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Server;
import dev.edgegateway.model.ServicePort;
import dev.edgegateway.render.KernelForwards;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What one host can do with its ports, and which of them other programs have.
 *
 * @param others the sockets of other programs, by their port
 * @param ours the TCP sockets on which our HAProxy listens
 */
public record HostPorts(HostAddresses addresses, Map<ServicePort, List<Bind>> others, Set<Bind> ours, Kernel kernel) {
    /**
     * @param allowed the UDP ports that root lets this login forward
     * @param missing the programs that the host lacks for that
     */
    public record Kernel(
            PortRanges allowed, List<String> missing, boolean routesV4, boolean routesV6, HelperReport helper) {
        boolean routes(IpAddress node) {
            return node.isV6() ? routesV6 : routesV4;
        }
    }

    /** A host that the commands cannot see. They take it to have no other program, and to forward all UDP and no TCP. */
    public static HostPorts unseen(HostTarget target, HostFacts facts) {
        return new HostPorts(
                new HostAddresses(target, facts, null, List.of()),
                Map.of(),
                Set.of(),
                new Kernel(
                        PortRanges.parse("1-65535"),
                        List.of(),
                        true,
                        true,
                        HelperReport.of(HelperReport.Version.CURRENT, PortRanges.NONE)));
    }

    public HostFacts facts() {
        return addresses.facts();
    }

    /** Whether another program has the port on a loopback address, which a bind to all addresses would collide with. */
    boolean isUsedOnLoopback(ServicePort port, List<IpAddress> wanted) {
        return others.getOrDefault(port, List.of()).stream()
                .map(Bind::address)
                .anyMatch(other -> other.isLoopback()
                        && wanted.stream().anyMatch(address -> address.isWildcard() && address.covers(other)));
    }

    /** Those of the addresses from which the kernel can forward to one of these Nodes, which it does within a family. */
    List<IpAddress> forwardable(List<IpAddress> wanted, List<Server> nodes) {
        List<IpAddress> targets = KernelForwards.targetsAmong(nodes);
        return wanted.stream()
                .filter(address -> !address.isLoopback())
                .filter(address -> nodes.isEmpty()
                        || (kernel.routes(address) && targets.stream().anyMatch(node -> node.isV6() == address.isV6())))
                .toList();
    }

    /**
     * Why the host cannot open this port.
     *
     * @param isOpen whether the port is open at these addresses already
     */
    Optional<Problem> obstacle(Grant grant, List<Server> nodes, boolean isOpen) {
        return switch (grant.carrier()) {
            case WEB -> missingAddress(grant);
            case PROXY -> missingAddress(grant).or(() -> otherProgram(grant)).or(() -> ownersForward(grant));
            // A program that takes a port after it was forwarded may be a client that is gone in a moment.
            case KERNEL ->
                cannotForward(grant, nodes)
                        .or(() -> missingAddress(grant))
                        .or(() -> ownersForward(grant))
                        .or(() -> isOpen ? Optional.empty() : otherProgram(grant));
        };
    }

    private Optional<Problem> missingAddress(Grant grant) {
        boolean lacks = grant.addresses().isEmpty()
                || grant.addresses().stream().anyMatch(address -> !address.isWildcard() && !addresses.has(address));
        return lacks
                ? problem(
                        Reason.ADDRESS_MISSING,
                        "The edge lacks the address at which it would serve " + grant.port() + ".")
                : Optional.empty();
    }

    private Optional<Problem> otherProgram(Grant grant) {
        List<Bind> binds = grant.binds();
        // A socket on [::] may take IPv4 as well. It does not if our own socket is bound beside it.
        boolean inUse = others.getOrDefault(grant.port(), List.of()).stream()
                .filter(other ->
                        grant.carrier() == Carrier.PROXY || !other.address().isLoopback())
                .anyMatch(other -> binds.stream().anyMatch(other::overlaps)
                        || (other.address().equals(IpAddress.ANY_V6)
                                && !(grant.port().isTcp() && ours.containsAll(binds))));
        return inUse
                ? problem(
                        Reason.PORT_IN_USE,
                        "Another program on the edge has " + grant.port()
                                + ". Choose another port, or have that program stopped.")
                : Optional.empty();
    }

    /**
     * The owner's rule wins in the kernel wherever it applies. If the host's public addresses are known, a rule for another
     * address, such as one that the host passes on whole to a virtual machine, refuses nothing.
     */
    private Optional<Problem> ownersForward(Grant grant) {
        List<IpAddress> known = addresses.target().publicAddresses().stream()
                .filter(addresses::has)
                .toList();
        boolean isTaken = kernel.helper().taken().stream()
                .filter(taken -> taken.protocol() == grant.port().protocol()
                        && taken.ports().has(grant.port().port()))
                .map(HelperReport.Taken::address)
                .filter(grant::covers)
                .anyMatch(address -> known.isEmpty()
                        || known.contains(address)
                        || (grant.addresses().contains(address) && !grant.besideLoopback()));
        return isTaken
                ? problem(
                        Reason.PORT_IN_USE,
                        "The edge's owner forwards " + grant.port()
                                + " by a DNAT rule. Choose another port, or have that rule removed.")
                : Optional.empty();
    }

    static Problem problemOf(HelperReport.Blocked blocked) {
        return new Problem(
                Reason.FORWARD_BLOCKED,
                (blocked.byFirewall()
                                ? "The edge's firewall drops "
                                : "IP forwarding is off for an interface that carries ")
                        + blocked.port() + " on its way to the Nodes. Run `" + blocked.command()
                        + "` there, and make that last.");
    }

    /** Why the helper would not take the port, or the kernel not forward it. */
    Optional<Problem> cannotForward(Grant grant, List<Server> nodes) {
        if (!facts().paths().isSystem()) {
            return problem(
                    Reason.UDP_UNAVAILABLE,
                    "A machine has one table of forwards, which belongs to the gateway in /etc/haproxy. This gateway has a paths.configDir of its own.");
        }
        Port port = grant.port().port();
        if (grant.port().isTcp() && kernel.helper().sshPorts().has(port)) {
            return problem(Reason.PORT_NOT_ALLOWED, "The edge keeps " + grant.port() + " for its own SSH.");
        }
        if (!(grant.port().isTcp()
                ? kernel.helper().allowsTcp(port)
                : kernel.allowed().has(port))) {
            return problem(
                    kernel.allowed().ranges().isEmpty() ? Reason.UDP_UNAVAILABLE : Reason.PORT_NOT_ALLOWED,
                    "Root on the edge has not let the operator forward " + grant.port()
                            + ". Run the script of `edgegateway host-setup --"
                            + (grant.port().isTcp() ? "tcp" : "udp")
                            + "-ports` there, with this port among the ranges.");
        }
        if (!kernel.missing().isEmpty()) {
            return problem(
                    Reason.UDP_UNAVAILABLE,
                    "The edge lacks " + String.join(" and ", kernel.missing()) + ". Run `apt install "
                            + String.join(" ", kernel.missing()).replace("nft", "nftables") + "` there.");
        }
        if (!forwardable(grant.addresses(), nodes).isEmpty()) {
            return Optional.empty();
        }
        return problem(
                Reason.UDP_UNAVAILABLE,
                KernelForwards.targetsAmong(nodes).stream()
                        .filter(node -> !kernel.routes(node))
                        .findFirst()
                        .map(node -> "The edge has IP forwarding turned off. Set "
                                + (node.isV6() ? "net.ipv6.conf.all.forwarding" : "net.ipv4.ip_forward")
                                + " to 1 there; the operator changes no sysctl.")
                        .orElse(
                                "The kernel forwards within one IP family, and neither from nor to loopback. None of the"
                                        + " Service's addresses on the edge suits the workers' addresses."));
    }

    private static Optional<Problem> problem(Reason reason, String message) {
        return Optional.of(new Problem(reason, message));
    }
}
