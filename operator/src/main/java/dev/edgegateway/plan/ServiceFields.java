package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Carrier;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.IpFamilies;
import dev.edgegateway.model.Label;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.Server;
import dev.edgegateway.model.ServiceName;
import dev.edgegateway.model.ServicePort;
import dev.edgegateway.model.ServiceRequest;
import dev.edgegateway.model.ServiceRequest.AskedPort;
import dev.edgegateway.model.Target;
import dev.edgegateway.view.AudienceRule;
import dev.edgegateway.view.LoadBalancerView;
import dev.edgegateway.view.LoadBalancerView.PortView;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Parses one Service. What does not parse becomes the request's mistake, and the rest is still read. */
final class ServiceFields {
    /** Judges one port that has parsed. The audience is the one that the Service itself states. */
    interface PortRule {
        AskedPort judge(ServicePort port, Target target, Audience audience);
    }

    private final LoadBalancerView view;
    private final List<Problem> mistakes = new ArrayList<>();

    private ServiceFields(LoadBalancerView view) {
        this.view = view;
    }

    /**
     * It fails only for a Service that an API server would refuse.
     *
     * @param byDefault its audience if it states none
     * @param obstacle what keeps the Service from changing, whatever it asks
     */
    static Result<ServiceRequest> parse(
            LoadBalancerView view,
            List<Server> workers,
            Optional<Problem> obstacle,
            Audience byDefault,
            PortRule rule) {
        ServiceFields fields = new ServiceFields(view);
        obstacle.ifPresent(fields.mistakes::add);
        try {
            return Result.ok(fields.request(workers, byDefault, rule));
        } catch (InvalidValue e) {
            return Result.failed(Reason.SERVICE_INVALID, e.getMessage() + ".");
        }
    }

    private ServiceRequest request(List<Server> workers, Audience byDefault, PortRule rule) {
        if (!view.stub()
                && (view.ports().isEmpty()
                        || Set.copyOf(view.askedPorts()).size() < view.ports().size())) {
            throw new InvalidValue(
                    "spec.ports", "must have at least one port from 1 to 65535 of TCP or UDP, and none twice");
        }
        AudienceRule own = view.exposure().own();
        Audience audience = own == null ? sourceRanges() : own.audience().intersection(sourceRanges());
        view.exposure().mistakes().forEach(mistake -> mistakes.add(new Problem(Reason.SERVICE_INVALID, mistake)));
        Target.ProxyProtocol header = read(
                Target.ProxyProtocol.NONE,
                () -> SpecFields.choice(
                        "the annotation " + Keys.PROXY_PROTOCOL + ", which is V1 or V2",
                        view.annotations()
                                .getOrDefault(Keys.PROXY_PROTOCOL, "None")
                                .strip(),
                        Target.ProxyProtocol.class));
        Set<PortView> withHeader = read(Set.of(), this::portsWithHeader);
        List<AskedPort> ports = view.ports().stream()
                .map(port -> port(port, withHeader.contains(port) ? header : Target.ProxyProtocol.NONE, audience, rule))
                .toList();
        List<IpAddress> addresses = read(
                List.of(),
                () -> SpecFields.addresses("the address in loadBalancerIP or an annotation", view.addresses()));
        ExposedService.Routing routing = new ExposedService.Routing(
                view.healthPort() == 0 ? null : SpecFields.port("spec.healthCheckNodePort", view.healthPort()),
                view.sticky(),
                families(workers),
                read(Optional.<Carrier>empty(), this::carrier).orElse(null));
        return new ServiceRequest(
                new ServiceName(
                        InvalidValue.at(
                                "metadata.namespace", () -> new Label(view.ref().namespace())),
                        InvalidValue.at(
                                "metadata.name", () -> new Label(view.ref().name()))),
                ports,
                addresses,
                own == null && view.sourceRanges().isEmpty() ? byDefault : audience,
                routing,
                mistakes.stream().findFirst().orElse(null));
    }

    private Optional<Carrier> carrier() {
        return Optional.ofNullable(view.annotations().get(Keys.FORWARDING)).map(word -> switch (word.strip()) {
            case "Proxy" -> Carrier.PROXY;
            case "Kernel" -> Carrier.KERNEL;
            default ->
                throw new InvalidValue(word, "in the annotation " + Keys.FORWARDING + " is neither Proxy nor Kernel");
        });
    }

    private <T> T read(T otherwise, Supplier<T> parser) {
        try {
            return parser.get();
        } catch (InvalidValue e) {
            mistakes.add(new Problem(Reason.SERVICE_INVALID, e.getMessage() + "."));
            return otherwise;
        }
    }

    /** A range that does not parse lets nobody in, and the others count. */
    private Audience sourceRanges() {
        return view.sourceRanges().isEmpty()
                ? Audience.EVERYONE
                : Audience.of(view.sourceRanges().stream()
                        .flatMap(range -> read(
                                Stream.<Cidr>empty(),
                                () -> Stream.of(
                                        InvalidValue.at("loadBalancerSourceRanges", () -> Cidr.parseLeniently(range)))))
                        .toList());
    }

    /** The annotation names ports by their numbers or their names. Without it, all TCP ports get the header. */
    private Set<PortView> portsWithHeader() {
        List<PortView> tcp = view.ports().stream()
                .filter(port -> port.protocol().equals("TCP"))
                .toList();
        List<String> items = LoadBalancerView.items(view.annotations().get(Keys.PROXY_PROTOCOL_PORTS));
        if (!items.isEmpty() && !view.annotations().containsKey(Keys.PROXY_PROTOCOL)) {
            throw new InvalidValue(
                    Keys.PROXY_PROTOCOL_PORTS, "needs the annotation " + Keys.PROXY_PROTOCOL + " too, with V1 or V2");
        }
        Map<String, PortView> byWord = new HashMap<>();
        tcp.stream().filter(port -> !port.name().isEmpty()).forEach(port -> byWord.put(port.name(), port));
        tcp.forEach(port -> byWord.put(String.valueOf(port.port()), port));
        return items.isEmpty()
                ? Set.copyOf(tcp)
                : items.stream()
                        .map(item -> Optional.ofNullable(byWord.get(item))
                                .orElseThrow(() -> new InvalidValue(
                                        item,
                                        "in the annotation " + Keys.PROXY_PROTOCOL_PORTS
                                                + " is none of the Service's TCP ports")))
                        .collect(Collectors.toSet());
    }

    private static AskedPort port(PortView view, Target.ProxyProtocol header, Audience audience, PortRule rule) {
        ServicePort port = ServicePort.parse(view.protocol(), view.port()).orElseThrow();
        if (port.protocol() == ServicePort.Protocol.SCTP) {
            return AskedPort.refused(
                    port, Reason.UNSUPPORTED, "cannot be served, since the edge carries only TCP and UDP.");
        }
        return view.nodePort() == 0
                ? AskedPort.refused(
                        port,
                        Reason.UNSUPPORTED,
                        "has no NodePort, which is where the edge sends its traffic."
                                + " Remove allocateLoadBalancerNodePorts: false, or give the port a nodePort.")
                : rule.judge(
                        port, new Target(SpecFields.port("spec.ports[].nodePort", view.nodePort()), header), audience);
    }

    private IpFamilies families(List<Server> workers) {
        IpFamilies families = view.families().size() != 1
                ? IpFamilies.BOTH
                : view.families().contains("IPv6") ? IpFamilies.IPV6 : IpFamilies.IPV4;
        if (!workers.isEmpty() && families.nodesAmong(workers).isEmpty()) {
            mistakes.add(
                    new Problem(
                            Reason.UNSUPPORTED,
                            "Its NodePorts are open only for "
                                    + Problem.quote(view.families().get(0))
                                    + ", and the edge reaches the Nodes by the other family. Set ipFamilyPolicy: PreferDualStack."));
        }
        return families;
    }
}
