package dev.edgegateway.allocation;

import dev.edgegateway.model.Bind;
import dev.edgegateway.model.Carrier;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.Grant;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.ServiceName;
import dev.edgegateway.render.ConfigRenderer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Renders a config with Services, and finds those that its template fails on or ignores. */
final class TemplateTrial {
    private static final Problem IGNORED = new Problem(
            Reason.TEMPLATE_INVALID,
            "The gateway's own template ignores this Service, or its health_port. The template has to use the variable edge.services.");

    private static final Problem REJECTED = new Problem(
            Reason.TEMPLATE_INVALID,
            "HAProxy refuses what the gateway's own template makes of this Service. Tell the gateway's owner.");
    private static final Problem ON_TRIAL =
            new Problem(Reason.PENDING, "The gateway's config is tried without it first.");

    /** @param unfit empty if the file has every Service, or if no change of a Service is to blame for its failure */
    record Outcome(Result<ConfigFile> file, Map<ServiceName, Problem> unfit) {}

    private final EdgeConfig config;
    private final HostFacts facts;
    private final Result<ConfigFile> bare;
    private final Set<ExposedService> held;
    private final RejectedConfigs rejected;

    /** @param held the Services that the host's present config has */
    TemplateTrial(
            EdgeConfig config,
            HostFacts facts,
            Result<ConfigFile> bare,
            List<ExposedService> held,
            RejectedConfigs rejected) {
        this.rejected = rejected;
        this.config = config;
        this.facts = facts;
        this.bare = bare;
        this.held = Set.copyOf(held);
    }

    /** A template that has no place for a Service which it was given before, unchanged, is itself the mistake. */
    Outcome of(List<ExposedService> services) {
        Result<ConfigFile> file = render(services);
        if (rejected.has(file)) {
            return new Outcome(file, suspects(services));
        }
        if (file instanceof Result.Ok<ConfigFile> rendered) {
            List<ExposedService> ignored = ignored(services, rendered.value());
            List<ExposedService> lost = ignored.stream().filter(this::isServed).toList();
            return lost.isEmpty()
                    ? new Outcome(
                            file,
                            ignored.stream()
                                    .collect(Collectors.toMap(
                                            ExposedService::name, service -> IGNORED, (one, other) -> one)))
                    : new Outcome(
                            Result.failed(
                                    Reason.TEMPLATE_INVALID,
                                    config.template().origin() + ": it would close " + Problem.some(lost)
                                            + ". Have it use the variable edge.services with each health_port, or take those ports out of services.ports."),
                            Map.of());
        }
        List<ExposedService> accepted =
                new ArrayList<>(services.stream().filter(this::isServed).toList());
        Result<ConfigFile> unchanged = accepted.size() == services.size() ? file : render(accepted);
        Map<ServiceName, Problem> unfit = new HashMap<>();
        if (unchanged.failure().isPresent()) {
            return new Outcome(unchanged, unfit);
        }
        bisect(accepted, services.stream().filter(service -> !isServed(service)).toList(), unfit);
        return new Outcome(file, unfit);
    }

    /**
     * The changed Services that may be why HAProxy refused a config. The gateway's own part is tried first, and if that is
     * refused too, no Service is to blame.
     */
    private Map<ServiceName, Problem> suspects(List<ExposedService> services) {
        Result<ConfigFile> unchanged = render(List.copyOf(held));
        List<ExposedService> changed =
                services.stream().filter(service -> !isServed(service)).toList();
        Map<ServiceName, Problem> unfit = new HashMap<>();
        if (!changed.isEmpty() && rejected.runs(unchanged)) {
            bisect(new ArrayList<>(services.stream().filter(this::isServed).toList()), changed, unfit);
        } else if (!rejected.has(unchanged)) {
            changed.forEach(service -> unfit.put(service.name(), ON_TRIAL));
        }
        return unfit;
    }

    /** One whose TCP ports are all blocked may have been left out of the last config. */
    private boolean isServed(ExposedService service) {
        return held.contains(service)
                && (!service.carriedBy(Carrier.PROXY).isEmpty()
                        || service.grants().stream().noneMatch(Grant::blocked));
    }

    /** Adds to the accepted Services as many of the others as render, in few tries. */
    private void bisect(List<ExposedService> accepted, List<ExposedService> others, Map<ServiceName, Problem> unfit) {
        Result<ConfigFile> file =
                render(Stream.concat(accepted.stream(), others.stream()).toList());
        Optional<Problem> failure = rejected.has(file)
                ? Optional.of(REJECTED)
                : file.failure()
                        .map(problem -> new Problem(
                                Reason.TEMPLATE_INVALID,
                                "The gateway's config cannot have this Service: " + problem.message()));
        if (failure.isEmpty()) {
            accepted.addAll(others);
        } else if (others.size() == 1) {
            unfit.put(others.get(0).name(), failure.get());
        } else {
            bisect(accepted, others.subList(0, others.size() / 2), unfit);
            bisect(accepted, others.subList(others.size() / 2, others.size()), unfit);
        }
    }

    private Result<ConfigFile> render(List<ExposedService> services) {
        return services.isEmpty()
                ? bare
                : ConfigRenderer.render(
                        config,
                        services.stream()
                                .sorted(Comparator.comparing(ExposedService::toString))
                                .toList(),
                        facts);
    }

    /** Those whose ports the config does not open, or whose health port it does not ask. */
    private List<ExposedService> ignored(List<ExposedService> services, ConfigFile file) {
        if (config.template().source() == null) {
            return List.of();
        }
        Set<Bind> binds = Set.copyOf(file.binds());
        return services.stream()
                .filter(service ->
                        service.carriedBy(Carrier.PROXY).stream().anyMatch(grant -> !binds.containsAll(grant.binds()))
                                || Stream.ofNullable(service.routing().healthPort())
                                        .anyMatch(port -> !file.text().contains(String.valueOf(port.number()))))
                .toList();
    }
}
