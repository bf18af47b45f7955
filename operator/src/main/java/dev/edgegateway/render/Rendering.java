package dev.edgegateway.render;

import dev.edgegateway.model.Bind;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A host's config, less the Services that the template or extraConfig has no place for. Whatever a Service asks, it
 * cannot make the config fail.
 */
public record Rendering(Result<ConfigFile> file, Map<ExposedService, Problem> refused) {

    public static Rendering of(EdgeConfig config, HostFacts facts) {
        Result<ConfigFile> bare = ConfigRenderer.render(config.withServices(List.of()), facts);
        Map<ExposedService, Problem> refused = new HashMap<>();
        if (config.services().isEmpty() || bare.failure().isPresent()) {
            return new Rendering(bare, refused);
        }
        Map<Port, List<Bind>> own =
                bare.toOptional().orElseThrow().binds().stream().collect(Collectors.groupingBy(Bind::port));
        config.services()
                .forEach(
                        service -> tcpBinds(service, facts).stream()
                                .filter(bind -> own.getOrDefault(bind.port(), List.of()).stream()
                                        .anyMatch(bind::overlaps))
                                .findFirst()
                                .ifPresent(
                                        bind -> refused.put(
                                                service,
                                                new Problem(
                                                        Reason.PORT_TAKEN,
                                                        "TCP port "
                                                                + bind.port().number()
                                                                + " is one that the gateway's extraConfig or template listens on. Choose another port."))));
        while (true) {
            List<ExposedService> left = config.services().stream()
                    .filter(service -> !refused.containsKey(service))
                    .toList();
            Result<ConfigFile> file = left.isEmpty() ? bare : ConfigRenderer.render(config.withServices(left), facts);
            Map<ExposedService, Problem> more = file.toOptional()
                    .map(rendered -> ignored(left, rendered, facts))
                    .orElseGet(() -> blamed(left, file.failure().orElseThrow()));
            if (more.isEmpty()) {
                return new Rendering(file, refused);
            }
            refused.putAll(more);
        }
    }

    private static List<Bind> tcpBinds(ExposedService service, HostFacts facts) {
        return facts.bindsOf(service.ports(ExposedService.Protocol.TCP));
    }

    /** Those whose ports the config does not open, or whose health port it does not ask. */
    private static Map<ExposedService, Problem> ignored(
            List<ExposedService> services, ConfigFile file, HostFacts facts) {
        Set<Bind> binds = Set.copyOf(file.binds());
        Problem problem = new Problem(
                Reason.TEMPLATE_INVALID,
                "The gateway's own template ignores this Service, or its health_port. The template has to use the variable edge.services.");
        return services.stream()
                .filter(service -> !binds.containsAll(tcpBinds(service, facts))
                        || (service.healthPort() != null
                                && !file.text()
                                        .contains(String.valueOf(
                                                service.healthPort().number()))))
                .collect(Collectors.toMap(service -> service, service -> problem));
    }

    /** The likeliest cause is a template that drops source ranges, so the Services without any get another try. */
    private static Map<ExposedService, Problem> blamed(List<ExposedService> services, Problem failure) {
        List<ExposedService> filtered = services.stream()
                .filter(service -> !service.allowedSources().isEmpty())
                .toList();
        Problem problem = new Problem(
                Reason.TEMPLATE_INVALID, "The gateway's config cannot have this Service: " + failure.message());
        return (filtered.isEmpty() ? services : filtered)
                .stream().collect(Collectors.toMap(service -> service, service -> problem));
    }
}
