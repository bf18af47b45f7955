package dev.edgegateway.plan;

import static java.util.Objects.requireNonNull;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.Selector;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.PortRanges;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.Server;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.LoadBalancerView;
import dev.edgegateway.view.ServiceView;
import dev.edgegateway.view.Snapshot;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Gives out the ports of services.ports, to the oldest Service first. A Service gets all of its ports or none. */
final class ServicePlanner {
    /** About how many lines all Services together may add to a config. That keeps it within the limit of its words. */
    static final int MAX_LINES = 40_000;

    private static final int LINES_OF_A_PORT = 20;
    private static final PortRanges PROXMOX_TCP = PortRanges.parse("22,3128,5900-5999,8006,60000-60050");
    private static final PortRanges PROXMOX_UDP = PortRanges.parse("5405-5412");

    /** A creation time has whole seconds. Within one, the Service that is served already counts as the older. */
    private static final Comparator<ServiceView> OLDEST_FIRST = Comparator.comparing((ServiceView service) ->
                    requireNonNull(service.loadBalancer()).ref().created())
            .thenComparing(service -> !service.live())
            .thenComparing(ServiceView::namespace)
            .thenComparing(ServiceView::name);

    private record Socket(ExposedService.Protocol protocol, int port) {}

    private final String gateway;
    private final EdgeGatewaySpec spec;
    private final List<Server> workers;
    private final PortRanges allowed;
    private final Map<Socket, ExposedService> holders = new HashMap<>();
    private long lines;

    private ServicePlanner(String gateway, EdgeGatewaySpec spec, List<Server> workers) {
        this.gateway = gateway;
        this.spec = spec;
        this.workers = workers;
        allowed = InvalidValue.at(
                "spec.services.ports", () -> PortRanges.parse(spec.services().ports()));
    }

    /** @param config with the Services that were admitted */
    record Planned(Result<EdgeConfig> config, List<ServiceVerdict> verdicts) {}

    /** A mistake in services.ports fails the config, so that the hosts keep their ports, and gives no verdicts. */
    static Planned plan(String gateway, EdgeGatewaySpec spec, Snapshot snapshot, Result<EdgeConfig> config) {
        ServicePlanner planner;
        try {
            planner = new ServicePlanner(
                    gateway,
                    spec,
                    config.toOptional().map(known -> known.pools().workers()).orElse(List.of()));
        } catch (InvalidValue e) {
            return new Planned(Result.failed(Reason.SPEC_INVALID, e.getMessage()), List.of());
        }
        List<ServiceVerdict> verdicts = snapshot.all(Kinds.SERVICE).stream()
                .filter(service ->
                        service.loadBalancer() != null && service.loadBalancer().isFor(gateway, spec.services()))
                .sorted(OLDEST_FIRST)
                .map(service -> planner.judge(
                        requireNonNull(service.loadBalancer()),
                        snapshot.namespaces().get(service.namespace())))
                .toList();
        List<ExposedService> admitted = verdicts.stream()
                .flatMap(verdict -> verdict.result().toOptional().stream())
                .sorted(Comparator.comparing(ExposedService::toString))
                .toList();
        return new Planned(config.then(known -> Result.ok(known.withServices(admitted))), verdicts);
    }

    /** @param labels null if the Namespace has yet to be seen. Guessing "no labels" would satisfy NotIn. */
    private ServiceVerdict judge(LoadBalancerView view, @Nullable Map<String, String> labels) {
        Selector selector = spec.services().namespaceSelector();
        if (selector != null && (labels == null || !selector.matches(labels))) {
            return new ServiceVerdict(
                    view,
                    Result.failed(
                            Reason.NOT_PERMITTED,
                            "The services.namespaceSelector of gateway " + gateway
                                    + " does not match this namespace. Ask the gateway's owner to let it in."),
                    view.className().isEmpty());
        }
        if (view.stub()) {
            return new ServiceVerdict(
                    view,
                    Result.failed(
                            Reason.TOO_MANY_PORTS,
                            "The operator has no memory for this Service's ports and source ranges beside those of older Services. Use fewer of either, or ask the gateway's owner to raise the operator's memory limit."),
                    false);
        }
        return new ServiceVerdict(view, ServiceFields.parse(view, spec, workers).then(this::admit), false);
    }

    private Result<ExposedService> admit(ExposedService service) {
        Optional<Problem> refusal = service.ports().stream()
                .flatMap(port -> forbidden(port).stream())
                .findFirst()
                .or(() -> service.ports().stream()
                        .flatMap(port -> taken(service, port).stream())
                        .findFirst());
        if (refusal.isPresent()) {
            return new Result.Failed<>(refusal.get());
        }
        // An IPv6 range may take several lines, and a health port takes a section as a port does.
        long sources = service.allowedSources().stream()
                .mapToInt(source -> source.prefix() < 8 ? 9 : 1)
                .sum();
        long needed = (service.ports().size() + (service.healthPort() == null ? 0L : 1L))
                * (LINES_OF_A_PORT + 2L * workers.size() + sources);
        if (lines + needed > MAX_LINES) {
            return Result.failed(
                    Reason.TOO_MANY_PORTS,
                    "Gateway " + gateway
                            + " has no room for this Service's ports and source ranges beside those of older Services. Use fewer of either.");
        }
        lines += needed;
        service.ports()
                .forEach(port ->
                        holders.put(new Socket(port.protocol(), port.port().number()), service));
        return Result.ok(service);
    }

    private Optional<Problem> forbidden(ExposedService.Mapping port) {
        boolean tcp = port.protocol() == ExposedService.Protocol.TCP;
        String why;
        if (tcp
                && spec.hosts().stream()
                        .anyMatch(host -> host.port() == port.port().number())) {
            why = "is the SSH port of a host, which is never given out";
        } else if ((tcp ? PROXMOX_TCP : PROXMOX_UDP).has(port.port())) {
            why = "is one of Proxmox's own, which are never given out";
        } else if (!allowed.has(port.port())) {
            why = "is not in the services.ports of gateway " + gateway + " (" + Problem.some(allowed.ranges()) + ")";
        } else {
            return Optional.empty();
        }
        return Optional.of(new Problem(Reason.PORT_NOT_ALLOWED, port + " " + why + ". Choose another port."));
    }

    /** The message is for this Service's namespace, so it names no Service of another. */
    private Optional<Problem> taken(ExposedService service, ExposedService.Mapping port) {
        int number = port.port().number();
        ExposedService holder = holders.get(new Socket(port.protocol(), number));
        if (holder != null) {
            return Optional.of(new Problem(
                    Reason.PORT_TAKEN,
                    port + " belongs to "
                            + (holder.namespace().equals(service.namespace())
                                    ? "the older " + holder
                                    : "an older Service in another namespace")
                            + ". Choose another port, or wait until that Service gives it up."));
        }
        boolean own = (spec.http().enabled() && spec.http().port() == number)
                || (spec.https().enabled() && spec.https().port() == number)
                || (spec.kubeApi().enabled() && spec.kubeApi().port() == number)
                || (spec.stats().enabled() && spec.stats().port() == number)
                || spec.tcp().stream().anyMatch(tcp -> tcp.port() == number);
        return own && port.protocol() == ExposedService.Protocol.TCP
                ? Optional.of(new Problem(
                        Reason.PORT_TAKEN,
                        port + " is one of the own listeners of gateway " + gateway + ". Choose another port."))
                : Optional.empty();
    }
}
