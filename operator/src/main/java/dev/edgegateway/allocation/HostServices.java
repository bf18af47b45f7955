package dev.edgegateway.allocation;

import dev.edgegateway.model.Carrier;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.ServicePlan;
import dev.edgegateway.render.ConfigRenderer;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A plan's Services on one host: their grants, and the config that serves those. Whatever a Service asks, the config does
 * not fail.
 *
 * @param file the config with the grants, or why the gateway's own part of it is refused
 */
public record HostServices(Result<ConfigFile> file, Allocation allocation, Basis basis) {
    /**
     * What the result came from. While this stays the same, nothing is rendered again.
     *
     * @param bare the config without Services
     * @param asked the allocation before the template had its say
     */
    public record Basis(
            EdgeConfig config,
            HostFacts facts,
            Result<ConfigFile> bare,
            Allocation asked,
            RejectedConfigs rejected,
            boolean helperChecks) {}

    /**
     * @param held the Services of the host's release
     * @param last an earlier result, which saves rendering the same again
     */
    public static HostServices of(
            EdgeConfig config,
            ServicePlan plan,
            List<ExposedService> held,
            HostPorts host,
            RejectedConfigs rejected,
            @Nullable HostServices last) {
        HostFacts facts = host.facts();
        Result<ConfigFile> bare = last != null
                        && last.basis.config().equals(config)
                        && last.basis.facts().equals(facts)
                ? last.basis.bare()
                : ConfigRenderer.render(config, facts);
        if (!(bare instanceof Result.Ok<ConfigFile> rendered)) {
            return new HostServices(
                    bare, Allocation.NONE, new Basis(config, facts, bare, Allocation.NONE, rejected, false));
        }
        ConfigCapacity room = ConfigCapacity.beside(config, facts, rendered.value());
        Allocation allocation = PortAllocator.allocate(plan, held, host, room);
        Basis basis = new Basis(
                config,
                facts,
                bare,
                allocation,
                rejected,
                host.kernel().helper().isCurrent());
        if (last != null && last.basis.equals(basis)) {
            return last;
        }
        TemplateTrial trial =
                new TemplateTrial(config, facts, bare, inConfig(new Allocation(held, Map.of()), room, host), rejected);
        TemplateTrial.Outcome outcome = trial.of(inConfig(allocation, room, host));
        while (!outcome.unfit().isEmpty() && !room.failingOn(outcome.unfit()).equals(room)) {
            room = room.failingOn(outcome.unfit());
            allocation = PortAllocator.allocate(plan, held, host, room);
            outcome = trial.of(inConfig(allocation, room, host));
        }
        List<ExposedService> services = allocation.services();
        return new HostServices(outcome.file().then(file -> Result.ok(file.serving(services))), allocation, basis);
    }

    /** The Services that HAProxy carries, or checks for an old helper. */
    private static List<ExposedService> inConfig(Allocation allocation, ConfigCapacity room, HostPorts host) {
        return allocation.services().stream()
                .filter(service -> !room.leftOut().contains(service.name())
                        || !service.carriedBy(Carrier.PROXY).isEmpty())
                .filter(service -> !service.carriedBy(Carrier.PROXY).isEmpty()
                        || !(host.kernel().helper().isCurrent()
                                || service.carriedBy(Carrier.KERNEL).isEmpty()))
                .toList();
    }
}
