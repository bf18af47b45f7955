package dev.edgegateway.converge;

import dev.edgegateway.converge.observed.HaproxyProcess;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.observed.UdpState;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Server;
import dev.edgegateway.model.UdpForward;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Which of the plan's Services one host cannot serve, and which it does serve. */
public final class ServiceFit {
    private final HostFacts facts;
    private final UdpState udp;
    private final List<Server> workers;
    private final Map<Port, List<Bind>> othersTcp;
    private final Map<Port, List<Bind>> othersUdp;

    private ServiceFit(EdgeConfig config, HostFacts facts, Observation seen) {
        this.facts = facts;
        udp = seen.udp();
        workers = config.pools().workers();
        Set<Bind> ours = new HashSet<>();
        seen.haproxy().listeners().stream()
                .filter(HaproxyProcess.Listener::ours)
                .forEach(listener -> ours.add(listener.bind()));
        othersTcp = seen.sockets().tcp().stream()
                .filter(bind -> !ours.contains(bind))
                .collect(Collectors.groupingBy(Bind::port));
        // A program that takes a port after it was forwarded is the newcomer, and may be a client that is gone in a
        // moment.
        Set<Port> forwarded = udp.byPort().keySet();
        othersUdp = seen.sockets().udp().stream()
                .filter(bind -> !bind.address().isLoopback() && !forwarded.contains(bind.port()))
                .collect(Collectors.groupingBy(Bind::port));
    }

    public static Map<ExposedService, Problem> refusals(EdgeConfig config, HostFacts facts, Observation seen) {
        Map<ExposedService, Problem> refused = new HashMap<>();
        if (!config.services().isEmpty()) {
            ServiceFit fit = new ServiceFit(config, facts, seen);
            config.services()
                    .forEach(service -> service.ports().stream()
                            .flatMap(port -> fit.refusal(port).stream())
                            .findFirst()
                            .ifPresent(problem -> refused.put(service, problem)));
        }
        return refused;
    }

    /** Those of the stored release whose every port is open. */
    public static Set<ExposedService> live(Observation seen) {
        ConfigFile config = seen.folder().config();
        if (config == null
                || config.services().isEmpty()
                || !config.hash().equals(seen.haproxy().description())) {
            return Set.of();
        }
        Set<Port> open = seen.haproxy().listeners().stream()
                .filter(HaproxyProcess.Listener::ours)
                .map(listener -> listener.bind().port())
                .collect(Collectors.toSet());
        Map<Port, UdpForward> forwards = seen.udp().intact() ? seen.udp().byPort() : Map.of();
        return config.services().stream()
                .filter(service -> service.ports().stream()
                        .allMatch(port -> port.protocol() == ExposedService.Protocol.TCP
                                ? open.contains(port.port())
                                : forwards.containsKey(port.port())
                                        && forwards.get(port.port()).carries(service, port)))
                .collect(Collectors.toSet());
    }

    private Optional<Problem> refusal(ExposedService.Mapping port) {
        boolean tcp = port.protocol() == ExposedService.Protocol.TCP;
        Optional<Problem> lack = tcp ? Optional.empty() : cannotForward(port.port());
        List<Bind> wanted = facts.bindsOf(List.of(port));
        // A socket on [::] may take IPv4 as well, and the kernel's list does not say whether it does.
        return lack.or(() -> (tcp ? othersTcp : othersUdp)
                .getOrDefault(port.port(), List.of()).stream()
                        .filter(other -> other.address().equals(IpAddress.ANY_V6)
                                || wanted.stream().anyMatch(other::overlaps))
                        .findFirst()
                        .map(other -> new Problem(
                                Reason.PORT_IN_USE,
                                "Another program on the edge has " + port
                                        + ". Choose another port, or have that program stopped.")));
    }

    private Optional<Problem> cannotForward(Port port) {
        if (!facts.paths().isSystem()) {
            return unavailable(
                    "A machine has one table for UDP, which belongs to the gateway in /etc/haproxy. This gateway has a paths.configDir of its own.");
        }
        if (!udp.allowed().has(port)) {
            return Optional.of(
                    new Problem(
                            udp.allowed().ranges().isEmpty() ? Reason.UDP_UNAVAILABLE : Reason.PORT_NOT_ALLOWED,
                            "Root on the edge has not let the operator forward UDP port " + port.number()
                                    + ". Run the script of `edgegateway host-setup --udp-ports` there, with this port among the ranges."));
        }
        if (!udp.missing().isEmpty()) {
            return unavailable("The edge lacks " + String.join(" and ", udp.missing())
                    + ". Run `apt install nftables conntrack` there.");
        }
        for (Server worker : workers) {
            boolean six = worker.address().isV6();
            if (!(six ? udp.routesV6() : udp.routesV4())) {
                return unavailable("The edge has IP forwarding turned off. Set "
                        + (six ? "net.ipv6.conf.all.forwarding" : "net.ipv4.ip_forward")
                        + " to 1 there; the operator changes no sysctl.");
            }
        }
        boolean reachable = workers.isEmpty()
                || facts.listenAddresses().stream()
                        .anyMatch(address -> !address.isLoopback()
                                && workers.stream()
                                        .anyMatch(worker -> worker.address().isV6() == address.isV6()));
        return reachable
                ? Optional.empty()
                : unavailable(
                        "UDP is forwarded within one IP family and not from loopback, and none of the host's bindAddresses suits the workers' addresses.");
    }

    private static Optional<Problem> unavailable(String message) {
        return Optional.of(new Problem(Reason.UDP_UNAVAILABLE, message));
    }
}
