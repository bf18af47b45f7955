package dev.edgegateway.allocation;

import dev.edgegateway.converge.HostRendering;
import dev.edgegateway.converge.observed.HaproxyProcess;
import dev.edgegateway.converge.observed.KernelState;
import dev.edgegateway.converge.observed.ListeningSockets;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.model.AddressSet;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.EdgePlan;
import dev.edgegateway.model.HelperReport;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.KernelForward;
import dev.edgegateway.model.Lan;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.PortRanges;
import dev.edgegateway.render.KernelForwards;
import dev.edgegateway.render.ServiceSources;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A host of a {@link ServiceScenario}, which takes every release at once. */
public class ScenarioHost {
    /** HAProxy refuses a config that has this word. */
    protected static final String REJECTED = "rejected_by_haproxy";

    protected final List<Bind> otherTcp = new ArrayList<>();
    protected final List<Bind> otherUdp = new ArrayList<>();
    protected final List<IpAddress> addresses =
            new ArrayList<>(List.of(new IpAddress("127.0.0.1"), new IpAddress("192.168.1.2")));
    PortRanges kernelPorts = PortRanges.parse("1-65535");
    boolean routesV4 = true;
    boolean routesV6;
    HelperReport helper = HelperReport.of(HelperReport.Version.CURRENT, PortRanges.NONE);
    protected boolean reachable = true;
    protected ConfigFile config;

    protected String forwards = "";
    private HostOutcome outcome;
    private HostRendering fit = HostRendering.NONE;

    static Bind bind(String address, int port) {
        return new Bind(new IpAddress(address), new Port(port));
    }

    /** Each open port as "NAMESPACE/NAME PORT/PROTOCOL". */
    List<String> open() {
        return config.services().stream()
                .flatMap(service -> service.ports().stream()
                        .map(port -> "%s/%s %d/%s"
                                .formatted(
                                        service.name().namespace(),
                                        service.name().name(),
                                        port.port().number(),
                                        port.protocol())))
                .toList();
    }

    protected void forget() {
        outcome = null;
        fit = HostRendering.NONE;
    }

    protected Optional<HostOutcome> converge(HostOutcome.Goal goal, EdgePlan plan, HostTarget target) {
        if (reachable) {
            HostFacts facts = new HostFacts(target.paths(), target.bindAddresses(), true, true, true, Lan.PRIVATE);
            fit = fit.next(plan.config(), plan.services(), facts, target, observe(), config, file -> false);
            config = fit.config()
                    .toOptional()
                    .filter(file -> !file.text().contains(REJECTED))
                    .orElse(fit.edited() != null ? fit.edited() : fit.present());
            if (config == null) {
                return Optional.empty();
            }
            forwards = KernelForward.text(
                    helper.isCurrent()
                            ? KernelForwards.of(config, helper::allowsTcp)
                            : KernelForwards.forOldHelper(config, (service, grant, node) -> true),
                    List.of());
            fit = fit.next(plan.config(), plan.services(), facts, target, observe(), config, file -> false);
            outcome = new HostOutcome(
                    goal,
                    fit.config().failure().orElse(null),
                    new HostOutcome.Serving("r", "3.0", Names.NONE, List.of(), fit.outcomes(), fit.published()));
        }
        return Optional.ofNullable(outcome);
    }

    private Observation observe() {
        List<Bind> ours = config == null ? List.of() : config.binds();
        List<Bind> tcp = new ArrayList<>(ours);
        tcp.addAll(otherTcp);
        return new Observation(
                "stamp",
                "",
                new Observation.Machine("machine", true, true, true, true, true, true),
                new Observation.Folder(null, null, "r", null, config, Observation.ConfigKind.LINKED, Map.of(), true),
                new HaproxyProcess(
                        1,
                        List.of(2L),
                        List.of(),
                        2,
                        config == null ? "" : config.hash(),
                        "3.0",
                        "",
                        List.of(),
                        0,
                        ours.stream()
                                .map(bind -> new HaproxyProcess.Listener(bind, true, 0))
                                .toList(),
                        List.of(),
                        Map.of()),
                new ListeningSockets(
                        tcp,
                        List.copyOf(otherUdp),
                        List.copyOf(addresses),
                        List.of(),
                        Lan.Surroundings.NONE,
                        AddressSet.NONE),
                new KernelState(List.of(), kernelPorts, routesV4, routesV6, forwards, true, helper));
    }

    /** The names in its map, with the lists of sources. */
    protected Names names() {
        return ServiceSources.addTo(Names.NONE, config, null);
    }

    /** The lines of its config, each with the audience that it looks up in the map. */
    String withSources(String rules) {
        StringBuilder text = new StringBuilder(rules);
        names().lists().forEach((list, audience) -> text.append(rules.contains("~" + list + ":") ? audience : ""));
        return text.toString();
    }
}
