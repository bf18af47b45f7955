package dev.edgegateway.converge;

import static java.util.Objects.requireNonNull;

import dev.edgegateway.allocation.Allocation;
import dev.edgegateway.allocation.FrozenServices;
import dev.edgegateway.allocation.HostAddresses;
import dev.edgegateway.allocation.HostPorts;
import dev.edgegateway.allocation.HostServices;
import dev.edgegateway.allocation.KernelWarnings;
import dev.edgegateway.allocation.NodesLeftOut;
import dev.edgegateway.allocation.OpenPorts;
import dev.edgegateway.allocation.RejectedConfigs;
import dev.edgegateway.converge.observed.HaproxyProcess;
import dev.edgegateway.converge.observed.KernelState;
import dev.edgegateway.converge.observed.ListeningSockets;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.observed.ReleaseIndex;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.KernelForward;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.ServiceName;
import dev.edgegateway.model.ServiceOutcome;
import dev.edgegateway.model.ServicePlan;
import dev.edgegateway.model.ServicePort;
import dev.edgegateway.render.ServerPools;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The plan's config and Services, fitted to one host as it was last observed. It keeps what it worked out, so that a
 * decision about names pays nothing for Services.
 */
public final class HostRendering {
    public static final HostRendering NONE = new HostRendering();

    /** All that the result depends on. */
    private record Input(
            Result<EdgeConfig> config,
            ServicePlan plan,
            HostAddresses addresses,
            @Nullable ConfigFile present,
            List<ExposedService> held,
            ListeningSockets sockets,
            List<HaproxyProcess.Listener> listeners,
            String running,
            KernelState udp,
            RejectedConfigs rejected) {}

    private final @Nullable Input input;
    private final @Nullable HostServices planned;
    private final Result<ConfigFile> config;
    private final @Nullable ConfigFile unedited;
    private final @Nullable ConfigFile edited;
    private final Map<ServiceName, ServiceOutcome> outcomes;
    private final List<Notice> notices;
    private final @Nullable List<IpAddress> published;
    private final List<IpAddress> missing;

    private HostRendering() {
        input = null;
        planned = null;
        config = Result.failed(Reason.PROGRESSING, "the host has yet to be observed.");
        unedited = null;
        edited = null;
        outcomes = Map.of();
        notices = List.of();
        published = null;
        missing = List.of();
    }

    private HostRendering(Input input, @Nullable HostServices last) {
        this.input = input;
        HostPorts host = portsOf(input);
        List<ExposedService> held = withAddresses(input.held(), input);
        ConfigFile present = input.present() == null ? null : input.present().serving(held);
        EdgeConfig wanted = input.config().toOptional().orElse(null);
        HostServices services =
                wanted == null ? null : HostServices.of(wanted, input.plan(), held, host, input.rejected(), last);
        planned = services;
        config = input.config().then(known -> requireNonNull(services).file());
        ConfigFile file = config.toOptional().orElse(null);
        boolean isLoaded = file != null && present != null && file.hash().equals(present.hash());
        FrozenServices frozen = present == null || isLoaded ? null : FrozenServices.of(present, input.plan(), host);
        unedited = frozen != null ? frozen.unedited() : isLoaded ? file : null;
        edited = frozen == null ? null : frozen.edited();
        Allocation allocation = file != null
                ? requireNonNull(services).allocation()
                : frozen != null ? frozen.allocation() : Allocation.NONE;
        OpenPorts open = new OpenPorts(
                held,
                present == null ? List.of() : present.workers(),
                host,
                KernelForward.parse(input.udp().forwards()),
                present != null && present.hash().equals(input.running()),
                input.udp().intact());
        outcomes = open.outcomes(input.plan().withKept(allocation.services()), allocation);
        published = published(input, wanted);
        missing = wanted == null
                ? List.of()
                : wanted.listeners().stream()
                        .flatMap(listener -> listener.bindsOn(host.facts()).stream())
                        .map(Bind::address)
                        .filter(input.addresses()::lacks)
                        .distinct()
                        .toList();
        notices = wanted == null || file == null
                ? List.of()
                : Stream.of(
                                ServerPools.unused(wanted, file).stream().toList(),
                                NodesLeftOut.of(file),
                                KernelWarnings.of(held, input.udp().helper()))
                        .flatMap(List::stream)
                        .toList();
    }

    /**
     * @param present the config that the host has, or the last that it was seen to have
     * @param isRejected whether HAProxy has refused to load a config
     */
    public HostRendering next(
            Result<EdgeConfig> wanted,
            ServicePlan plan,
            HostFacts facts,
            HostTarget target,
            Observation seen,
            @Nullable ConfigFile present,
            Predicate<ConfigFile> isRejected) {
        RejectedConfigs rejected = RejectedConfigs.NONE;
        // The built-in template renders every Service rightly, so only an own one is searched for the Service at fault.
        if (input != null
                && input.config().equals(wanted)
                && wanted.toOptional().map(known -> known.template().source()).isPresent()) {
            rejected = config.toOptional()
                    .filter(isRejected)
                    .map(ConfigFile::hash)
                    .map(input.rejected()::and)
                    .orElse(input.rejected());
        }
        Input now = new Input(
                wanted,
                plan,
                new HostAddresses(
                        target,
                        facts,
                        seen.sockets().addresses(),
                        seen.sockets().deprecated()),
                present,
                seen.manifest().map(ReleaseIndex::services).orElse(present == null ? List.of() : present.services()),
                seen.sockets(),
                seen.haproxy().listeners(),
                seen.haproxy().description(),
                seen.udp(),
                rejected.whileRunning(seen.haproxy().description()));
        return now.equals(input) ? this : new HostRendering(now, planned);
    }

    /** The plan's config with the grants of this host, or why the host cannot have it. */
    public Result<ConfigFile> config() {
        return config;
    }

    /** The host's present config, if it has one, with the grants that it can get without a reload. */
    public @Nullable ConfigFile present() {
        return unedited;
    }

    /** That config without the ports and sources that Services have given up, or null if there are none. */
    public @Nullable ConfigFile edited() {
        return edited;
    }

    public Map<ServiceName, ServiceOutcome> outcomes() {
        return outcomes;
    }

    /** The IP addresses that web clients are sent to, or null if the host has not been observed. */
    public @Nullable List<IpAddress> published() {
        return published;
    }

    /** Why some of the gateway's own ports reach no client, although HAProxy has them open. */
    public Optional<Problem> missingAddress() {
        return missing.isEmpty()
                ? Optional.empty()
                : Optional.of(new Problem(
                        Reason.ADDRESS_MISSING,
                        "no interface of the host has " + Problem.some(missing)
                                + ", so no client arrives there. Add it or correct bindAddresses."
                                + " If it moves between hosts, list it in floatingAddresses."));
    }

    /** What the gateway's owner should know about that config. */
    public List<Notice> notices() {
        return notices;
    }

    /** Whether a Service waits for something that only another look at the host can show, such as a free port. */
    public boolean refusesAny() {
        return outcomes.values().stream()
                .anyMatch(outcome -> outcome.request().problem().isEmpty()
                        && !outcome.refusals().isEmpty());
    }

    /** The binds of the present config count, so that a refused change of bindAddresses takes no address out of DNS. */
    private static List<IpAddress> published(Input input, @Nullable EdgeConfig wanted) {
        List<Bind> web = Stream.ofNullable(input.present())
                .flatMap(config -> config.binds().stream())
                .filter(bind -> wanted == null
                        || wanted.listeners().stream()
                                .anyMatch(listener -> listener.addresses().isEmpty()
                                        && listener.port().equals(bind.port())))
                .toList();
        List<IpAddress> bound = web.isEmpty()
                ? input.addresses().facts().listenAddresses()
                : web.stream().map(Bind::address).toList();
        return input.addresses().published().stream()
                .filter(address -> bound.stream().anyMatch(own -> own.covers(address)))
                .toList();
    }

    private static HostPorts portsOf(Input input) {
        Set<Bind> ours = input.listeners().stream()
                .filter(HaproxyProcess.Listener::ours)
                .map(HaproxyProcess.Listener::bind)
                .collect(Collectors.toSet());
        Map<ServicePort, List<Bind>> others = new HashMap<>(input.sockets().tcp().stream()
                .filter(bind -> !ours.contains(bind))
                .collect(Collectors.groupingBy(bind -> new ServicePort(ServicePort.Protocol.TCP, bind.port()))));
        others.putAll(input.sockets().udp().stream()
                .collect(Collectors.groupingBy(bind -> new ServicePort(ServicePort.Protocol.UDP, bind.port()))));
        KernelState udp = input.udp();
        return new HostPorts(
                input.addresses(),
                others,
                ours,
                new HostPorts.Kernel(udp.allowed(), udp.missing(), udp.routesV4(), udp.routesV6(), udp.helper()));
    }

    /** A release of version 0.1 does not record where a port is open, so that is read from its binds and forwards. */
    private static List<ExposedService> withAddresses(List<ExposedService> held, Input input) {
        if (held.stream()
                .flatMap(service -> service.grants().stream())
                .noneMatch(grant -> grant.addresses().isEmpty())) {
            return held;
        }
        Map<ServicePort, List<IpAddress>> open = new HashMap<>(Stream.ofNullable(input.present())
                .flatMap(config -> config.binds().stream())
                .collect(Collectors.groupingBy(
                        bind -> new ServicePort(ServicePort.Protocol.TCP, bind.port()),
                        Collectors.mapping(Bind::address, Collectors.toList()))));
        KernelForward.parse(input.udp().forwards())
                .forEach(forward -> open.put(
                        forward.port(),
                        forward.addresses().isEmpty()
                                ? forward.servers().active().stream()
                                        .map(node -> node.isV6() ? IpAddress.ANY_V6 : IpAddress.ANY_V4)
                                        .distinct()
                                        .toList()
                                : forward.addresses()));
        List<IpAddress> otherwise = input.addresses().facts().listenAddresses();
        return held.stream()
                .map(service -> service.with(service.grants().stream()
                        .map(grant -> grant.at(open.getOrDefault(grant.port(), otherwise)))
                        .toList()))
                .toList();
    }
}
