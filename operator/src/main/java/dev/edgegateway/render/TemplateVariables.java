package dev.edgegateway.render;

import static java.util.stream.Collectors.toMap;

import dev.edgegateway.model.AddressSet;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.Carrier;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.NodePools;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Server;
import dev.edgegateway.model.Sha256;
import dev.edgegateway.model.Target;
import dev.edgegateway.model.TcpPort;
import dev.edgegateway.model.Web;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The variables that every template gets. Their names and shapes are public: see docs/reference/templates.md. */
final class TemplateVariables {
    private static final List<String> WEB = List.of(Listeners.HTTP, Listeners.HTTPS);
    private static final String LETS_IN = "let in clients that the spec keeps out";

    private final EdgeConfig config;
    private final List<ExposedService> services;
    private final HostFacts facts;
    private final Listeners listeners;
    private final Map<String, Object> marks;
    private final List<Filter> filters = new ArrayList<>();
    private final Map<String, Object> all;

    /** @param marks values that stand in for those of filters, by field */
    TemplateVariables(
            EdgeConfig config,
            List<ExposedService> services,
            HostFacts facts,
            Listeners listeners,
            Map<String, Object> marks) {
        this.services = services;
        this.config = config;
        this.facts = facts;
        this.listeners = listeners;
        this.marks = marks;
        all = Map.of(
                "workers", servers(config.pools().workers()),
                "control_planes", servers(config.pools().controlPlanes()),
                "edge", edge());
    }

    Map<String, Object> all() {
        return all;
    }

    /** The filters that are among the variables. */
    List<Filter> filters() {
        return filters;
    }

    private Map<String, @Nullable Object> edge() {
        Web web = config.web();
        EdgeConfig.Tuning tuning = config.tuning();
        // With both ports off these filters guard nothing, so a template need not mention them.
        Web.Filter filter = web.isOff() ? Web.Filter.NONE : web.filter();
        Integer rate = filter.connectionsPerSecond();
        Bind stats = config.stats();
        Map<String, @Nullable Object> edge = new HashMap<>();
        edge.put("jail", facts.jail());
        edge.put("max_connections", tuning.maxConnections());
        edge.put("connection_limits", connectionLimits());
        edge.put(
                "may_be_late",
                listeners.all().stream()
                        .collect(toMap(TemplateVariables::bind, bind -> Listeners.mayBeLate(bind.address()))));
        edge.put(
                "timeouts",
                Map.of(
                        "connect",
                        tuning.connect().toString(),
                        "client",
                        tuning.client().toString(),
                        "server",
                        tuning.server().toString(),
                        "tunnel",
                        tuning.tunnel().toString(),
                        // HAProxy reads 0 as no limit.
                        "drain",
                        Objects.toString(tuning.drain(), "0")));
        edge.put(
                "http",
                listener(
                        "http",
                        web.http(),
                        Web.Controller::http,
                        Web.Route::http,
                        Map.of("redirect", web.redirect(), "acme_from_anywhere", acmeFromAnywhere())));
        edge.put("https", listener("https", web.https(), Web.Controller::https, Web.Route::https, Map.of()));
        edge.put(
                "controllers",
                web.controllers().stream().skip(1).map(Web.Controller::name).toList());
        edge.put("forward_unknown", web.forwardUnknown());
        edge.put("allowed_sources", sources("spec.allowedSources", filter.allowedSources(), WEB));
        putDenials(edge);
        edge.put(
                "connections_per_second",
                rate == null ? null : valueOf(new Filter("spec.connectionsPerSecond", rate, WEB, LETS_IN)));
        edge.put("trusted_proxies", trustedProxies());
        // An abstract socket, because the old worker must reach it from inside its chroot.
        edge.put(
                "peer_address",
                "abns@edgegateway-" + Sha256.abbreviate(Sha256.of(facts.paths().runDir())));
        edge.put(
                "routes",
                web.routes().stream()
                        .filter(route -> route.http() != null || route.https() != null)
                        .map(this::route)
                        .toList());
        edge.put(
                "tcp",
                Stream.concat(
                                Stream.ofNullable(config.kubeApi())
                                        .map(api -> tcp("kube_api", Listeners.KUBE_API, api)),
                                config.tcp().stream()
                                        .map(port -> tcp("tcp_" + port.name(), Listeners.field(port), port)))
                        .toList());
        putServices(edge);
        edge.put("stats", stats == null ? null : bind(stats));
        return edge;
    }

    /** A template may deny clients by the list or by the map, so the marks that trace the filter stand in for both. */
    private void putDenials(Map<String, @Nullable Object> edge) {
        Denials denials = config.web().filter().denials();
        List<String> guarded = listeners.ofClients().stream()
                .filter(listener -> denials.allPorts() || WEB.contains(listener))
                .toList();
        boolean beyondWeb = !WEB.containsAll(guarded);
        Filter filter = new Filter(
                beyondWeb ? "spec.deniedSources with spec.denyOnAllPorts" : "spec.deniedSources",
                SourcePatterns.of(denials.sources()),
                guarded,
                LETS_IN);
        boolean inForce = !guarded.isEmpty() && !denials.sources().isEmpty();
        Object sources = inForce ? valueOf(filter) : List.of();
        edge.put("denied_sources", sources);
        edge.put("denied_map", marks.containsKey(filter.field()) ? sources.toString() : DeniedMap.IN_CONFIG);
        edge.put("deny_on_all_ports", denials.allPorts());
    }

    /**
     * The API port keeps a tenth of maxConnections. Each other port stops short of the rest by half as much, so that
     * one which is full queues its clients and leaves room for its neighbours.
     */
    private @Nullable Map<String, Integer> connectionLimits() {
        Integer max = config.tuning().maxConnections();
        boolean alone = config.web().isOff() && config.tcp().isEmpty() && services.isEmpty();
        if (max == null || max < 2 || config.kubeApi() == null || alone) {
            return null;
        }
        int api = (max + 9) / 10;
        return Map.of("together", max - api, "each", max - api - api / 2);
    }

    /** False also where no list of allowed sources guards the HTTP port, so that a template need not mention it. */
    private Object acmeFromAnywhere() {
        Web web = config.web();
        boolean guarded = !web.filter().allowedSources().isEveryone()
                || web.routes().stream()
                        .anyMatch(route ->
                                route.http() != null && !route.allowedSources().isEveryone());
        return web.http() != null && guarded && web.filter().acmeFromAnywhere()
                ? valueOf(new Filter(
                        "spec.http.acmeFromAnywhere",
                        true,
                        List.of(Listeners.HTTP),
                        "keep out the validators that the spec lets in"))
                : false;
    }

    private Object trustedProxies() {
        List<Cidr> proxies = config.web().filter().trustedProxies();
        return config.web().http() == null || proxies.isEmpty()
                ? List.of()
                : valueOf(new Filter(
                        "spec.trustedProxies",
                        SourcePatterns.of(proxies),
                        List.of(Listeners.HTTP),
                        "not believe the proxies that the spec names, or believe others"));
    }

    private @Nullable Map<String, Object> listener(
            String scheme,
            @Nullable Port listener,
            Function<Web.Controller, @Nullable Target> controllerTarget,
            Function<Web.Route, @Nullable Target> routeTarget,
            Map<String, Object> more) {
        if (listener == null) {
            return null;
        }
        List<Map<String, Object>> backends = new ArrayList<>();
        Map<String, Integer> healthPorts = new HashMap<>();
        for (Web.Controller controller : config.web().controllers()) {
            String name = controller.name() + "_" + scheme;
            Target target = controllerTarget.apply(controller);
            // A controller that lacks this port gets a backend with no server, so that its names reach no other.
            backends.add(
                    target == null
                            ? backend(
                                    name, List.of(), new Target(listener, Target.ProxyProtocol.NONE), config.balance())
                            : backend(name, config.pools().workers(), target, config.balance()));
            Optional.ofNullable(controller.healthPort()).ifPresent(port -> healthPorts.put(name, port.number()));
        }
        for (Web.Route route : config.web().routes()) {
            Target target = routeTarget.apply(route);
            if (target != null) {
                backends.add(backend(
                        "route_" + route.name() + "_" + scheme, route.servers(), target, EdgeConfig.Balance.LEASTCONN));
            }
        }
        Map<String, Object> values = new HashMap<>(more);
        values.put("port", listener.number());
        values.put("binds", binds("spec." + scheme));
        values.put("backends", backends);
        values.put("health_ports", healthPorts);
        return values;
    }

    private Map<String, Object> route(Web.Route route) {
        return Map.of(
                "name", route.name().text(),
                "http", route.http() != null,
                "https", route.https() != null,
                "redirect", route.redirect(),
                "allowed_sources",
                        sources("spec.routes[" + route.name() + "].allowedSources", route.allowedSources(), List.of()));
    }

    private Map<String, Object> tcp(String name, String section, TcpPort port) {
        EdgeConfig.Balance balance =
                port.pool() == NodePools.Kind.WORKERS ? config.balance() : EdgeConfig.Balance.LEASTCONN;
        Map<String, Object> values =
                new HashMap<>(backend(name, port.serversFrom(config.pools()), port.target(), balance));
        values.put("binds", binds(section));
        values.put("never_denied", section.equals(Listeners.KUBE_API) ? neverDenied() : List.of());
        values.put("allowed_sources", sources(section + ".allowedSources", port.allowedSources(), List.of(section)));
        return values;
    }

    /** A cluster whose own Nodes are kept from its API could not even take the denial back. */
    private List<String> neverDenied() {
        NodePools pools = config.pools();
        Stream<Cidr> nodes = Stream.of(pools.controlPlanes(), pools.workers(), pools.reserve())
                .flatMap(List::stream)
                .map(node -> Cidr.parse(node.address().text()));
        return SourcePatterns.of(AddressSet.parse("127.0.0.0/8", "::1")
                .union(AddressSet.of(nodes.toList()))
                .ranges());
    }

    private void putServices(Map<String, @Nullable Object> edge) {
        ServiceVariables variables = new ServiceVariables(config);
        List<Map<String, @Nullable Object>> items = new ArrayList<>();
        for (ExposedService service : services) {
            Audience limit = service.carriedBy(Carrier.PROXY).isEmpty()
                            || service.allowedSources().isEmpty()
                    ? Audience.EVERYONE
                    : Audience.of(service.allowedSources());
            // A template may use the ranges or the list in the map, so the marks that trace the filter stand in for
            // both.
            String field = "the source ranges of " + service;
            Object ranges = sources(field, limit, List.of(service.toString()));
            variables
                    .of(
                            service,
                            ranges,
                            marks.containsKey(field) ? ranges.toString() : "~" + ServiceSources.listOf(service))
                    .forEach(items::add);
        }
        edge.put("services", items);
        edge.put("service_backends", variables.sharedBackends(services));
        boolean kubelets = config.web().standard().ports().isEmpty() && (config.takesServices() || !services.isEmpty());
        edge.put("kubelets", kubelets ? servers(config.pools().workers()) : List.of());
    }

    static String sendProxy(Target.ProxyProtocol protocol) {
        return switch (protocol) {
            case NONE -> "";
            case V1 -> "send-proxy";
            case V2 -> "send-proxy-v2";
        };
    }

    static String word(EdgeConfig.Balance balance) {
        return balance.name().toLowerCase(Locale.ROOT);
    }

    private Object sources(String field, Audience audience, List<String> guarded) {
        return audience.isEveryone()
                ? List.of()
                : valueOf(new Filter(field, SourcePatterns.of(audience, facts.lan()), guarded, LETS_IN));
    }

    private Object valueOf(Filter filter) {
        filters.add(filter);
        return marks.getOrDefault(filter.field(), filter.value());
    }

    private Map<String, Object> backend(String name, List<Server> servers, Target target, EdgeConfig.Balance balance) {
        boolean toWorkers = !servers.isEmpty() && servers.equals(config.pools().workers());
        return Map.of(
                "name",
                name,
                "reserve",
                toWorkers ? servers(config.pools().reserve()) : List.of(),
                "balance",
                word(balance),
                "servers",
                servers(servers),
                "port",
                target.port().number(),
                "send_proxy",
                sendProxy(target.proxyProtocol()));
    }

    static List<Map<String, String>> servers(List<Server> servers) {
        return servers.stream()
                .map(server ->
                        Map.of("name", server.name(), "ip", server.address().text()))
                .toList();
    }

    private List<String> binds(String listener) {
        return listeners.of(listener).stream().map(TemplateVariables::bind).toList();
    }

    /** IPv4 gets a socket of its own, so that its clients are not logged and forwarded as ::ffff:a.b.c.d. */
    static String bind(Bind bind) {
        return bind + (bind.address().equals(IpAddress.ANY_V6) ? " v6only" : "");
    }
}
