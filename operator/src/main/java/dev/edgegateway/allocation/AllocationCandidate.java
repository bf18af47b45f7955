package dev.edgegateway.allocation;

import dev.edgegateway.model.Carrier;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.Grant;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.Server;
import dev.edgegateway.model.ServiceOutcome.Refusal;
import dev.edgegateway.model.ServicePort;
import dev.edgegateway.model.ServiceRequest;
import dev.edgegateway.model.ServiceRequest.AskedPort;
import dev.edgegateway.model.Target;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** One Service while a host's ports are given out: what it asks for, what it held, and what it has got so far. */
final class AllocationCandidate {
    final ServiceRequest request;
    final Map<ServicePort, Grant> held = new LinkedHashMap<>();
    final Map<ServicePort, Grant> granted = new HashMap<>();
    final List<Refusal> refusals = new ArrayList<>();
    final List<AskedPort> asks;
    final ExposedService.Routing routing;
    final List<Cidr> sources;
    final List<Server> nodes;
    /** Whether its present form is refused, so that it only keeps what it has. */
    final boolean isRefused;

    private final HostPorts host;
    private final ExposedService.Routing formerRouting;
    private final ConfigCapacity room;
    private final boolean severalHosts;
    private final List<IpAddress> addresses;

    /** @param before its entries in the host's release, of which the first has the ports that HAProxy carries */
    AllocationCandidate(
            ServiceRequest request,
            List<ExposedService> before,
            HostPorts host,
            ConfigCapacity room,
            boolean severalHosts) {
        this.request = request;
        this.host = host;
        this.room = room;
        this.severalHosts = severalHosts;
        before.forEach(service -> service.grants().forEach(grant -> held.put(grant.port(), grant)));
        asks = request.ports().isEmpty()
                ? held.values().stream()
                        .map(grant ->
                                new AskedPort(grant.port(), Result.ok(grant.target()), grant.carrier() == Carrier.WEB))
                        .toList()
                : request.ports();
        boolean keepsRouting = room.frozen()
                || room.unfit().containsKey(request.name())
                || request.ports().isEmpty();
        routing = keepsRouting && !before.isEmpty() ? before.get(0).routing() : request.routing();
        formerRouting = before.isEmpty() ? routing : before.get(0).routing();
        sources = host.facts().sourcesOf(request.audience());
        nodes = routing.families().nodesAmong(room.workers());
        addresses = host.addresses().serving(request.addresses());
        Optional<Problem> mistake = Optional.ofNullable(request.mistake())
                .or(this::addressMistake)
                .or(() -> Optional.ofNullable(room.unfit().get(request.name())));
        mistake.ifPresent(problem -> refusals.add(new Refusal(null, problem)));
        isRefused = mistake.isPresent();
    }

    private Optional<Problem> addressMistake() {
        return addresses.isEmpty()
                ? Optional.of(new Problem(
                        Reason.UNSUPPORTED,
                        "It asks for " + Problem.some(request.addresses())
                                + ", which is neither an address of the edge nor among its publicAddresses."
                                + " Correct or remove loadBalancerIP, or the annotation that names it."))
                : Optional.empty();
    }

    /** The grant that would give it this port just as it asks. */
    Grant wish(AskedPort ask, Target target) {
        Grant before = held.get(ask.port());
        Carrier carrier = carrierOf(ask, target);
        boolean leftKernel = carrier == Carrier.PROXY
                && before != null
                && (before.carrier() == Carrier.KERNEL || before.leftKernel());
        if (before != null
                && room.frozen()
                && request.addresses().isEmpty()
                && !(leftKernel && before.carrier() == Carrier.KERNEL)) {
            // The gateway's bindAddresses may be the very mistake that froze its config.
            return before.to(target).withBlocked(false);
        }
        // The other program may only be restarting, so a port that has made way for it goes on doing so.
        boolean besideLoopback = carrier == Carrier.PROXY
                && addresses.stream().anyMatch(IpAddress::isWildcard)
                && ((before != null && before.besideLoopback()) || host.isUsedOnLoopback(ask.port(), addresses));
        List<IpAddress> usable = switch (carrier) {
            case PROXY -> besideLoopback ? host.addresses().withoutLoopback(addresses) : addresses;
            case KERNEL -> host.forwardable(addresses, nodes);
            case WEB -> common(addresses, host.facts().listenAddresses());
        };
        return usable.isEmpty() && carrier != Carrier.WEB
                ? new Grant(ask.port(), addresses, carrier, target, false, false, leftKernel)
                : new Grant(ask.port(), usable, carrier, target, besideLoopback, false, leftKernel);
    }

    private Carrier carrierOf(AskedPort ask, Target target) {
        if (ask.web() || !ask.port().isTcp()) {
            return ask.web() ? Carrier.WEB : Carrier.KERNEL;
        }
        return new CarrierChoice(host, routing, nodes, request.hasUdp())
                .of(ask.port(), target, addresses, held.get(ask.port()), formerRouting);
    }

    boolean hasCurrentHelper() {
        return host.kernel().helper().isCurrent();
    }

    /** Those addresses of a grant that it still asks for. */
    List<IpAddress> stillWanted(Grant before) {
        return common(before.addresses(), addresses);
    }

    /**
     * Whether a grant may stay at its addresses when the Service cannot have those that it asks for. It may not if the
     * Service wants to leave a public address for a private one, or may have moved to another host.
     */
    boolean mayStayAt(Grant before) {
        List<IpAddress> asked = request.addresses();
        boolean goesPrivate =
                asked.stream().allMatch(address -> address.isWildcard() || HostAddresses.isPrivate(address))
                        && !before.addresses().stream().allMatch(HostAddresses::isPrivate);
        return asked.isEmpty()
                || asked.containsAll(before.addresses())
                || !(goesPrivate || (severalHosts && addresses.isEmpty()));
    }

    private static List<IpAddress> common(List<IpAddress> these, List<IpAddress> those) {
        return these.stream()
                .flatMap(one -> those.stream()
                        .filter(other -> one.covers(other) || other.covers(one))
                        .map(other -> one.isWildcard() ? other : one))
                .distinct()
                .toList();
    }

    /** Why the host or its config cannot open the port, whoever else may ask for it. */
    Optional<Problem> obstacle(Grant grant) {
        Grant before = held.get(grant.port());
        boolean isOpen = before != null
                && !before.blocked()
                && before.carrier() == grant.carrier()
                && grant.addresses().stream().allMatch(before::covers);
        if (grant.carrier() == Carrier.PROXY && room.leftOut().contains(request.name())) {
            return Optional.ofNullable(room.unfit().get(request.name()));
        }
        boolean needsConfig = grant.carrier() == Carrier.PROXY
                ? !grant.equals(before)
                : grant.carrier() == Carrier.KERNEL
                        && held.isEmpty()
                        && routing.healthPort() != null
                        && !hasCurrentHelper();
        if (room.frozen() && grant.carrier() == Carrier.PROXY && !needsConfig) {
            // The sockets of a frozen config need not be among the gateway's present bindAddresses.
            return host.obstacle(grant, nodes, true).filter(problem -> problem.reason() != Reason.ADDRESS_MISSING);
        }
        return host.obstacle(grant, nodes, isOpen)
                .or(() -> room.frozen() && needsConfig
                        ? Optional.of(new Problem(Reason.PENDING, grant.port() + " waits for the gateway's config."))
                        : Optional.empty());
    }

    void refuse(ServicePort port, Problem problem) {
        refusals.add(new Refusal(port, problem));
    }

    ExposedService service() {
        return new ExposedService(
                request.name(),
                asks.stream()
                        .flatMap(ask -> Stream.ofNullable(granted.get(ask.port())))
                        .toList(),
                sources,
                routing);
    }
}
