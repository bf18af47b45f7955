package dev.edgegateway.allocation;

import dev.edgegateway.model.Carrier;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.ExposedService.Routing;
import dev.edgegateway.model.Grant;
import dev.edgegateway.model.HelperReport;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Server;
import dev.edgegateway.model.ServicePort;
import dev.edgegateway.model.Target;
import dev.edgegateway.render.KernelForwards;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses between HAProxy and the kernel for the TCP ports of one Service on one host, and warns where the Service's
 * server will not see its clients' addresses.
 *
 * @param nodes those that the Service can use
 * @param hasUdp whether the Service has a UDP port too
 */
record CarrierChoice(HostPorts host, Routing routing, List<Server> nodes, boolean hasUdp) {
    private static final String NOT_KEPT = "ClientAddressNotKept";
    private static final String OTHER_WAY =
            "The Nodes' answers do not come back through the edge. Make it their router.";
    private static final String MOVE = "set the annotation edgegateway.dev/forwarding: Kernel.";

    /** Only HAProxy can send a PROXY header. */
    private static boolean asksForKernel(Routing routing, Target target) {
        return target.proxyProtocol() == Target.ProxyProtocol.NONE
                && (routing.carrier() == null ? routing.healthPort() != null : routing.carrier() == Carrier.KERNEL);
    }

    /**
     * A port that HAProxy has stays there until the Service's owner asks for something new. One that the kernel had to
     * give up goes back when it can.
     *
     * @param before its grant so far, which it got with the former routing
     */
    Carrier of(ServicePort port, Target target, List<IpAddress> addresses, @Nullable Grant before, Routing former) {
        boolean stays = before != null
                && before.carrier() == Carrier.PROXY
                && !before.leftKernel()
                && routing.carrier() == null
                && asksForKernel(former, before.target());
        return asksForKernel(routing, target)
                        && !stays
                        && whyNotTheKernel(port, target, addresses).isEmpty()
                ? Carrier.KERNEL
                : Carrier.PROXY;
    }

    /** A Service that names the kernel gets it wherever the helper takes the port. */
    private Optional<String> whyNotTheKernel(ServicePort port, Target target, List<IpAddress> addresses) {
        Grant grant = new Grant(port, addresses, Carrier.KERNEL, target, false, false, false);
        Optional<String> refusal = host.cannotForward(grant, nodes).map(Problem::message);
        if (refusal.isPresent() || routing.carrier() == Carrier.KERNEL) {
            return refusal;
        }
        List<Boolean> ways = waysOf(KernelForwards.targetsAmong(nodes));
        // HAProxy would keep the address no better, and would send a sticky client to another Node than its UDP goes
        // to.
        boolean followsUdp = routing.sticky() && hasUdp;
        return !ways.isEmpty() && !ways.contains(true) && !followsUdp
                ? Optional.of(OTHER_WAY)
                : helper().blocking(grant.at(host.forwardable(addresses, nodes))).stream()
                        .findFirst()
                        .map(blocked -> HostPorts.problemOf(blocked).message());
    }

    /** @param addresses those at which the Service is to be served */
    Optional<Notice> warning(ExposedService service, List<IpAddress> addresses) {
        List<Grant> proxied = service.carriedBy(Carrier.PROXY).stream()
                .filter(grant -> asksForKernel(routing, grant.target()))
                .toList();
        if (!proxied.isEmpty()) {
            Grant first = proxied.get(0);
            boolean movesByItself = first.leftKernel() || routing.carrier() == Carrier.KERNEL;
            String remedy = whyNotTheKernel(first.port(), first.target(), addresses)
                    .map(why -> movesByItself ? why : why + " Then " + MOVE)
                    .orElse(movesByItself ? "" : "To move it to the kernel, " + MOVE);
            return Optional.of(notKept("HAProxy carries " + portsOf(proxied) + ", so the server", remedy));
        }
        Port health = routing.healthPort();
        List<Grant> forwarded = service.carriedBy(Carrier.KERNEL);
        if (health == null || forwarded.isEmpty()) {
            return Optional.empty();
        }
        return waysOf(List.copyOf(helper().passing(health).orElse(Set.of()))).contains(false)
                ? Optional.of(notKept("On " + portsOf(forwarded) + ", a Pod", OTHER_WAY))
                : Optional.empty();
    }

    private static Notice notKept(String who, String remedy) {
        return Notice.warning(
                NOT_KEPT,
                (who + " sees the edge's own address in place of each client's, and must neither trust nor ban it. "
                                + remedy)
                        .strip());
    }

    private static String portsOf(List<Grant> grants) {
        return Problem.some(grants.stream().map(Grant::port).toList());
    }

    /** For each of these Nodes that has answered, whether it gets the client's address. */
    private List<Boolean> waysOf(List<IpAddress> servers) {
        return servers.stream()
                .flatMap(node -> Stream.ofNullable(helper().keepsSource().get(node)))
                .toList();
    }

    private HelperReport helper() {
        return host.kernel().helper();
    }
}
