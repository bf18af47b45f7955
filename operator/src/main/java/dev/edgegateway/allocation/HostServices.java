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

/** A plan's Services on one host: their grants, and the config that serves those. Whatever a Service asks, the config does not fail. */
public final class HostServices {
    private final EdgeConfig config;
    private final HostFacts facts;
    private final Result<ConfigFile> bare;
    /** The allocation before the template had its say. While that stays the same, so does the rest. */
    private final Allocation asked;

    private final Allocation allocation;
    private final Result<ConfigFile> file;

    private HostServices(
            EdgeConfig config,
            HostFacts facts,
            Result<ConfigFile> bare,
            Allocation asked,
            Allocation allocation,
            Result<ConfigFile> file) {
        this.config = config;
        this.facts = facts;
        this.bare = bare;
        this.asked = asked;
        this.allocation = allocation;
        this.file = file;
    }

    /**
     * @param held the Services of the host's release
     * @param last an earlier result, which saves rendering the same again
     */
    public static HostServices of(
            EdgeConfig config,
            ServicePlan plan,
            List<ExposedService> held,
            HostPorts host,
            @Nullable HostServices last) {
        HostFacts facts = host.facts();
        HostServices same = last != null && last.config.equals(config) && last.facts.equals(facts) ? last : null;
        Result<ConfigFile> bare = same == null ? ConfigRenderer.render(config, facts) : same.bare;
        if (!(bare instanceof Result.Ok<ConfigFile> rendered)) {
            Allocation none = new Allocation(List.of(), Map.of());
            return new HostServices(config, facts, bare, none, none, bare);
        }
        ConfigRoom room = ConfigRoom.beside(config, facts, rendered.value());
        Allocation asked = PortAllocator.allocate(plan, held, host, room);
        if (same != null && same.asked.equals(asked)) {
            return same;
        }
        TemplateTrial trial = new TemplateTrial(config, facts, bare, held);
        Allocation allocation = asked;
        TemplateTrial.Outcome outcome = trial.of(inConfig(allocation, room));
        while (!outcome.unfit().isEmpty() && !room.failingOn(outcome.unfit()).equals(room)) {
            room = room.failingOn(outcome.unfit());
            allocation = PortAllocator.allocate(plan, held, host, room);
            outcome = trial.of(inConfig(allocation, room));
        }
        List<ExposedService> services = allocation.services();
        return new HostServices(
                config, facts, bare, asked, allocation, outcome.file().then(file -> Result.ok(file.serving(services))));
    }

    /** The Services that HAProxy carries or checks. */
    private static List<ExposedService> inConfig(Allocation allocation, ConfigRoom room) {
        return allocation.services().stream()
                .filter(service -> !room.leftOut().contains(service.name())
                        || !service.carriedBy(Carrier.PROXY).isEmpty())
                .filter(service -> !service.carriedBy(Carrier.PROXY).isEmpty()
                        || !service.carriedBy(Carrier.KERNEL).isEmpty())
                .toList();
    }

    /** The config with the grants, or why the gateway's own part of it is refused. */
    public Result<ConfigFile> file() {
        return file;
    }

    public Allocation allocation() {
        return allocation;
    }
}
