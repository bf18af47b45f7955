package dev.edgegateway.plan;

import static java.util.Objects.requireNonNull;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.Selector;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.PortRanges;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.Server;
import dev.edgegateway.model.ServiceName;
import dev.edgegateway.model.ServicePlan;
import dev.edgegateway.model.ServicePort;
import dev.edgegateway.model.ServiceRequest;
import dev.edgegateway.model.ServiceRequest.AskedPort;
import dev.edgegateway.model.Target;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.LoadBalancerView;
import dev.edgegateway.view.ServiceView;
import dev.edgegateway.view.Snapshot;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Says which Services are a gateway's, and which of their ports it allows. Who gets a port is for each host to say. */
final class ServicePlanner {
    private static final PortRanges PROXMOX_TCP = PortRanges.parse("3128,5900-5999,8006,60000-60050");
    private static final PortRanges PROXMOX_UDP = PortRanges.parse("5405-5412");
    private static final Comparator<ServiceView> OLDEST_FIRST = Comparator.comparing((ServiceView service) ->
                    requireNonNull(service.loadBalancer()).ref().created())
            .thenComparing(ServiceView::namespace)
            .thenComparing(ServiceView::name);
    private static final Problem NO_MEMORY = new Problem(
            Reason.TOO_MANY_PORTS,
            "The operator has no memory for this Service's ports and source ranges beside those of older Services. Use fewer of either, or ask the gateway's owner to raise the operator's memory limit.");

    private final String gateway;
    private final EdgeGatewaySpec spec;
    private final List<Server> workers;
    private final ControllerTraffic controllers;
    private final Audience byDefault;
    private final Result<PortRanges> allowed;

    private ServicePlanner(String gateway, EdgeGatewaySpec spec, List<Server> workers, ControllerTraffic controllers) {
        this.controllers = controllers;
        // The names report a bad item.
        byDefault = SpecSources.audience("", spec.defaultAllowedSources(), new ArrayList<>());
        this.gateway = gateway;
        this.spec = spec;
        this.workers = workers;
        allowed = allowedPorts(spec);
    }

    /** @param config the gateway's config, which a mistake in services.ports or publicAddresses fails */
    record Planned(Result<EdgeConfig> config, ServicePlan plan, List<ServiceVerdict> verdicts) {}

    static Planned plan(
            String gateway,
            EdgeGatewaySpec spec,
            Snapshot snapshot,
            Controllers controllers,
            Result<EdgeConfig> config) {
        ServicePlanner planner = new ServicePlanner(
                gateway,
                spec,
                config.toOptional().map(known -> known.pools().workers()).orElse(List.of()),
                new ControllerTraffic(spec, snapshot.all(Kinds.SERVICE), controllers));
        List<ServiceView> ours = snapshot.all(Kinds.SERVICE).stream()
                .filter(service ->
                        service.loadBalancer() != null && service.loadBalancer().isFor(gateway, spec.services()))
                .sorted(OLDEST_FIRST)
                .toList();
        List<ServiceVerdict> verdicts = new ArrayList<>();
        List<ServiceRequest> requests = new ArrayList<>();
        Map<ServiceName, Set<ServicePort>> reported = new HashMap<>();
        for (ServiceView service : ours) {
            ServiceVerdict verdict =
                    planner.judge(service, snapshot.namespaces().get(service.namespace()));
            verdicts.add(verdict);
            verdict.result().toOptional().ifPresent(request -> {
                requests.add(request);
                reported.put(request.name(), service.served());
            });
        }
        return new Planned(
                planner.allowed.then(ranges -> unpublishable(spec)
                        .<Result<EdgeConfig>>map(Result.Failed::new)
                        .orElse(config)),
                new ServicePlan(requests, reported, spec.hosts().size() > 1, false),
                verdicts);
    }

    private static Optional<Problem> unpublishable(EdgeGatewaySpec spec) {
        return spec.hosts().stream()
                .flatMap(host -> host.publicAddresses().stream()
                        .filter(address -> !HostTarget.isPublishable(address))
                        .map(address -> new Problem(
                                Reason.SPEC_INVALID,
                                "spec.hosts[" + host.name() + "].publicAddresses: " + Problem.quote(address)
                                        + " is neither an IP address nor a name of letters, digits, hyphens and dots")))
                .findFirst();
    }

    private static Result<PortRanges> allowedPorts(EdgeGatewaySpec spec) {
        try {
            return Result.ok(InvalidValue.at(
                    "spec.services.ports",
                    () -> PortRanges.parse(spec.services().ports())));
        } catch (InvalidValue e) {
            return Result.failed(Reason.SPEC_INVALID, e.getMessage());
        }
    }

    /** @param labels null if the Namespace has yet to be seen. The Service then gains nothing and loses nothing. */
    private ServiceVerdict judge(ServiceView service, @Nullable Map<String, String> labels) {
        LoadBalancerView view = requireNonNull(service.loadBalancer());
        Selector selector = spec.services().namespaceSelector();
        Optional<Problem> obstacle = allowed.failure()
                .map(problem -> new Problem(
                        Reason.PENDING,
                        "Gateway " + gateway + " reports SpecInvalid. If this lasts, tell the gateway's owner."))
                .or(() -> Optional.of(NO_MEMORY).filter(problem -> view.stub()));
        if (selector != null && (labels == null || !selector.matches(labels))) {
            Problem problem = new Problem(
                    Reason.NOT_PERMITTED,
                    "The services.namespaceSelector of gateway " + gateway
                            + " does not match this namespace. Ask the gateway's owner to let it in.");
            if (labels != null || service.served().isEmpty()) {
                return new ServiceVerdict(
                        view, new Result.Failed<>(problem), view.className().isEmpty());
            }
            obstacle = Optional.of(problem);
        }
        return new ServiceVerdict(
                view,
                ServiceFields.parse(
                                view,
                                workers,
                                obstacle,
                                byDefault,
                                (port, target, audience) -> judge(service, port, target, audience))
                        .then(request -> Result.ok(withinHttp3Limit(service, request))),
                false);
    }

    private AskedPort judge(ServiceView service, ServicePort port, Target target, Audience audience) {
        int number = port.port().number();
        if (controllers.isWeb(service, port)) {
            return audience.isEveryone()
                    ? new AskedPort(port, Result.ok(target), true)
                    : AskedPort.refused(
                            port,
                            Reason.UNSUPPORTED,
                            "is the gateway's own way to this ingress controller, where a Service's source ranges do not hold."
                                    + " Remove them, and use the gateway's allowedSources.");
        }
        String why;
        if (port.isTcp() && spec.hosts().stream().anyMatch(host -> host.port() == number)) {
            why = "is the SSH port of a host, which is never given out";
        } else if ((port.isTcp() ? PROXMOX_TCP : PROXMOX_UDP).has(port.port())) {
            why = "is one of Proxmox's own, which are never given out";
        } else if (!spec.https().http3()
                && controllers.http3Clients(service, port).isPresent()) {
            why = "would take HTTP/3 to the ingress controller past the gateway's names, which takes https.http3: true";
        } else if (allowed instanceof Result.Ok<PortRanges> ranges
                && !ranges.value().has(port.port())) {
            why = "is not in the services.ports of gateway " + gateway + " ("
                    + Problem.some(ranges.value().ranges()) + ")";
        } else {
            return new AskedPort(port, Result.ok(target), false);
        }
        return AskedPort.refused(port, Reason.PORT_NOT_ALLOWED, why + ". Choose another port.");
    }

    private ServiceRequest withinHttp3Limit(ServiceView service, ServiceRequest request) {
        Audience audience = request.ports().stream()
                .filter(port -> spec.https().http3())
                .flatMap(port -> controllers.http3Clients(service, port.port()).stream())
                .reduce(request.audience(), Audience::intersection);
        return new ServiceRequest(
                request.name(), request.ports(), request.addresses(), audience, request.routing(), request.mistake());
    }
}
