package dev.edgegateway.render;

import dev.edgegateway.model.Carrier;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.Grant;
import dev.edgegateway.model.IpFamilies;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Target;
import dev.edgegateway.model.Web;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The template's variables for Services. Their names and shapes are public: see docs/reference/templates.md. */
public final class ServiceVariables {
    private final EdgeConfig config;
    private final Map<IpFamilies, List<Map<String, String>>> servers = new HashMap<>();

    ServiceVariables(EdgeConfig config) {
        this.config = config;
    }

    /**
     * Whether the port needs no list of workers of its own. Such a port reaches its NodePort by a change of the
     * connection's destination, which a PROXY header would then show.
     */
    public static boolean sharesBackend(ExposedService.Routing routing, Grant grant) {
        return routing.healthPort() == null
                && !routing.sticky()
                && grant.target().proxyProtocol() == Target.ProxyProtocol.NONE;
    }

    /** The backends that ports share, which is one for each set of IP families that is in use. */
    List<Map<String, Object>> sharedBackends(List<ExposedService> services) {
        return services.stream()
                .filter(service -> service.carriedBy(Carrier.PROXY).stream()
                        .anyMatch(grant -> sharesBackend(service.routing(), grant)))
                .map(service -> service.routing().families())
                .distinct()
                .sorted()
                .map(families -> Map.of(
                        "name", sharedName(families),
                        "servers", serversOf(families),
                        "health_backend", anyNode(),
                        "balance", TemplateVariables.word(config.balance())))
                .toList();
    }

    /** A template has one PROXY setting for each item, so a Service with the header on only some ports gives two. */
    Stream<Map<String, @Nullable Object>> of(ExposedService service, Object allowedSources, String sourceList) {
        String name = ServiceSources.listOf(service);
        Map<Target.ProxyProtocol, List<Grant>> byHeader = service.carriedBy(Carrier.PROXY).stream()
                .collect(Collectors.groupingBy(
                        grant -> grant.target().proxyProtocol(), TreeMap::new, Collectors.toList()));
        return byHeader.size() < 2
                ? Stream.of(item(service, name, "", service.carriedBy(Carrier.PROXY), allowedSources, sourceList))
                : byHeader.entrySet().stream()
                        .map(ports -> item(
                                service,
                                name,
                                "_" + ports.getKey().name().toLowerCase(Locale.ROOT),
                                ports.getValue(),
                                allowedSources,
                                sourceList));
    }

    private Map<String, @Nullable Object> item(
            ExposedService service,
            String name,
            String suffix,
            List<Grant> tcp,
            Object allowedSources,
            String sourceList) {
        ExposedService.Routing routing = service.routing();
        Port health = routing.healthPort();
        Map<String, @Nullable Object> values = new HashMap<>();
        values.put("name", name + suffix);
        values.put("servers", serversOf(routing.families()));
        values.put(
                "reserve",
                health == null
                        ? List.of()
                        : TemplateVariables.servers(
                                routing.families().nodesAmong(config.pools().reserve())));
        values.put("health_port", health == null ? null : health.number());
        values.put("health_backend", health == null ? anyNode() : name + suffix + ":local");
        values.put(
                "shared_backend",
                !tcp.isEmpty() && sharesBackend(routing, tcp.get(0)) ? sharedName(routing.families()) : null);
        values.put("balance", routing.sticky() ? "source" : TemplateVariables.word(config.balance()));
        values.put(
                "send_proxy",
                tcp.isEmpty()
                        ? ""
                        : TemplateVariables.sendProxy(tcp.get(0).target().proxyProtocol()));
        values.put("allowed_sources", allowedSources);
        values.put("source_list", sourceList);
        values.put(
                "tcp",
                tcp.stream()
                        .map(grant -> Map.of(
                                "name", name + "_" + grant.port().port().number(),
                                "binds",
                                        grant.binds().stream()
                                                .map(TemplateVariables::bind)
                                                .toList(),
                                "port", grant.target().port().number()))
                        .toList());
        return values;
    }

    private static String sharedName(IpFamilies families) {
        return "services_" + families.name().toLowerCase(Locale.ROOT);
    }

    private List<Map<String, String>> serversOf(IpFamilies families) {
        return servers.computeIfAbsent(
                families,
                key -> TemplateVariables.servers(key.nodesAmong(config.pools().workers())));
    }

    /** The backend whose checks tell which Nodes are up. */
    private String anyNode() {
        Web web = config.web();
        return web.standard().http() != null
                ? "workers_http"
                : web.standard().https() != null ? "workers_https" : "kubelets";
    }
}
