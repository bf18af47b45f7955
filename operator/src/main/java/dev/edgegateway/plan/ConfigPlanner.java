package dev.edgegateway.plan;

import static dev.edgegateway.plan.SpecFields.addresses;
import static dev.edgegateway.plan.SpecFields.audience;
import static dev.edgegateway.plan.SpecFields.choice;
import static dev.edgegateway.plan.SpecFields.port;
import static dev.edgegateway.plan.SpecFields.servers;
import static dev.edgegateway.plan.SpecFields.sources;
import static dev.edgegateway.plan.SpecFields.target;
import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.HttpSpec;
import dev.edgegateway.api.v1alpha1.HttpsSpec;
import dev.edgegateway.api.v1alpha1.KubeApiSpec;
import dev.edgegateway.api.v1alpha1.ListenerSection;
import dev.edgegateway.api.v1alpha1.RouteSpec;
import dev.edgegateway.api.v1alpha1.StatsSpec;
import dev.edgegateway.api.v1alpha1.TcpSpec;
import dev.edgegateway.api.v1alpha1.TemplateSpec;
import dev.edgegateway.api.v1alpha1.TimeoutsSpec;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.Destination;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Label;
import dev.edgegateway.model.Listener;
import dev.edgegateway.model.NodePools;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.Server;
import dev.edgegateway.model.TcpPort;
import dev.edgegateway.model.Timeout;
import dev.edgegateway.model.UserTemplate;
import dev.edgegateway.model.Web;
import dev.edgegateway.view.ApiServersView;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.NodeView;
import dev.edgegateway.view.Snapshot;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Parses a spec, with the Nodes and its template, into a config. */
final class ConfigPlanner {
    private static final int DEFAULT_API_PORT = 6443;

    private ConfigPlanner() {}

    static Result<EdgeConfig> plan(
            EdgeGatewaySpec spec, Snapshot snapshot, Controllers controllers, Set<Notice> notices) {
        try {
            ApiServersView apiServers = apiServers(spec, snapshot);
            NodePools pools =
                    pools(spec, new NodeDiscovery(snapshot.all(Kinds.NODE), spec.workers(), notices), apiServers);
            return template(spec.template(), snapshot)
                    .then(template -> web(spec, controllers)
                            .then(web -> Result.ok(new EdgeConfig(
                                    web,
                                    spec.kubeApi().enabled() ? kubeApi(spec.kubeApi(), apiServers) : null,
                                    spec.tcp().stream()
                                            .map(port -> tcp(port, spec))
                                            .toList(),
                                    pools,
                                    choice(
                                            "spec.workers.balance",
                                            spec.workers().balance(),
                                            EdgeConfig.Balance.class),
                                    spec.stats().enabled() ? stats(spec.stats()) : null,
                                    tuning(spec.timeouts(), spec.maxConnections()),
                                    requireNonNullElse(spec.extraConfig(), ""),
                                    template,
                                    listeners(spec),
                                    !spec.services().ports().isEmpty()))));
        } catch (InvalidValue e) {
            return Result.failed(Reason.SPEC_INVALID, e.getMessage());
        }
    }

    /** They count only where the Nodes do not say which the control planes are, as on k0s and MicroK8s. */
    private static ApiServersView apiServers(EdgeGatewaySpec spec, Snapshot snapshot) {
        return snapshot.all(Kinds.API_SERVERS).stream()
                .filter(view -> !view.addresses().isEmpty()
                        && view.port() > 0
                        && NodeView.leaveControlPlanesUnknown(spec, snapshot.all(Kinds.NODE).stream()))
                .findFirst()
                .orElse(ApiServersView.NONE);
    }

    private static NodePools pools(EdgeGatewaySpec spec, NodeDiscovery nodes, ApiServersView apiServers) {
        List<Server> workers = servers("spec.workers.servers", spec.workers().servers());
        List<Server> controlPlanes = apiServers.addresses().isEmpty()
                ? servers("spec.kubeApi.servers", spec.kubeApi().servers())
                : apiServers.addresses().stream()
                        .flatMap(address -> IpAddress.parse(address).stream())
                        .map(address -> new Server("api-" + address.text().replace(':', '-'), address))
                        .distinct()
                        .sorted(Comparator.comparing(Server::name))
                        .toList();
        return new NodePools(
                workers.isEmpty() ? nodes.workers() : workers,
                controlPlanes.isEmpty() ? nodes.controlPlanes(spec.kubeApi().nodeSelector()) : controlPlanes,
                workers.isEmpty() ? nodes.reserve() : List.of(),
                nodes.addressChoices());
    }

    /** Without its only controller the config fails, so that the hosts keep the ports that they know. */
    private static Result<Web> web(EdgeGatewaySpec spec, Controllers controllers) {
        Problem missing = controllers.standard().fault();
        if (missing != null && controllers.others().isEmpty()) {
            return new Result.Failed<>(missing);
        }
        HttpSpec http = spec.http();
        HttpsSpec https = spec.https();
        List<Web.Controller> all =
                new ArrayList<>(List.of(controllers.standard().parse(spec, Destination.WORKERS)));
        controllers.others().forEach(other -> all.add(other.parse(spec, other.name())));
        return Result.ok(new Web(
                http.enabled() ? port("spec.http.port", http.port()) : null,
                https.enabled() ? port("spec.https.port", https.port()) : null,
                controllers.needRedirect() && https.enabled(),
                controllers.choice().forwardsUnknown(),
                all,
                spec.routes().stream().map(route -> route(route, spec)).toList(),
                new Web.Filter(
                        audience("spec.allowedSources", spec.allowedSources()),
                        parseDenials(spec),
                        spec.connectionsPerSecond(),
                        sources("spec.trustedProxies", spec.trustedProxies()),
                        http.acmeFromAnywhere())));
    }

    /** They stand apart from the config, so that they go out even if it cannot. */
    static Result<Denials> denials(EdgeGatewaySpec spec) {
        try {
            return Result.ok(parseDenials(spec));
        } catch (InvalidValue e) {
            return Result.failed(Reason.SPEC_INVALID, e.getMessage());
        }
    }

    private static Denials parseDenials(EdgeGatewaySpec spec) {
        return new Denials(sources("spec.deniedSources", spec.deniedSources()), spec.denyOnAllPorts());
    }

    private static Web.Route route(RouteSpec route, EdgeGatewaySpec gateway) {
        String section = "spec.routes[" + route.name() + "]";
        boolean http = route.http().enabled() && gateway.http().enabled();
        boolean https = route.https().enabled() && gateway.https().enabled();
        return new Web.Route(
                InvalidValue.at("spec.routes[].name", () -> new Label(route.name())),
                servers(section + ".servers", route.servers()),
                http
                        ? target(
                                section + ".http",
                                route.http().targetPort(),
                                route.http().proxyProtocol())
                        : null,
                https
                        ? target(
                                section + ".https",
                                route.https().targetPort(),
                                route.https().proxyProtocol())
                        : null,
                route.http().redirect() && https,
                audience(section + ".allowedSources", route.allowedSources()));
    }

    private static TcpPort kubeApi(KubeApiSpec api, ApiServersView found) {
        // The API server fills in the default, so a spec that has it may never have been given a port.
        int targetPort = found.port() > 0 && api.targetPort() == DEFAULT_API_PORT ? found.port() : api.targetPort();
        return new TcpPort(
                new Label("kube-api"),
                addresses("spec.kubeApi.bindAddresses", api.bindAddresses()),
                port("spec.kubeApi.port", api.port()),
                target("spec.kubeApi", targetPort, "None"),
                NodePools.Kind.CONTROL_PLANES,
                List.of(),
                audience("spec.kubeApi.allowedSources", api.allowedSources()));
    }

    private static TcpPort tcp(TcpSpec tcp, EdgeGatewaySpec gateway) {
        String section = "spec.tcp[" + tcp.name() + "]";
        String pool = tcp.pool();
        return new TcpPort(
                InvalidValue.at("spec.tcp[].name", () -> new Label(tcp.name())),
                addresses(section + ".bindAddresses", tcp.bindAddresses()),
                port(section + ".port", tcp.port()),
                target(section, tcp.targetPort(), tcp.proxyProtocol()),
                pool == null ? null : choice(section + ".pool", pool, NodePools.Kind.class),
                servers(section + ".servers", tcp.servers()),
                tcp.allowedSources().isEmpty()
                        ? audience("spec.defaultAllowedSources", gateway.defaultAllowedSources())
                        : audience(section + ".allowedSources", tcp.allowedSources()));
    }

    private static List<Listener> listeners(EdgeGatewaySpec spec) {
        return ListenerSection.listenersOf(spec).stream()
                .map(entry -> new Listener(
                        "spec." + entry.field(),
                        addresses(
                                "spec." + entry.field() + "." + entry.section().addressField(), entry.addresses()),
                        port("spec." + entry.field() + ".port", entry.port())))
                .toList();
    }

    private static Bind stats(StatsSpec stats) {
        return new Bind(
                InvalidValue.at("spec.stats.bindAddress", () -> new IpAddress(stats.bindAddress())),
                port("spec.stats.port", stats.port()));
    }

    private static EdgeConfig.Tuning tuning(TimeoutsSpec timeouts, @Nullable Integer maxConnections) {
        return new EdgeConfig.Tuning(
                timeout("connect", timeouts.connect()),
                timeout("client", timeouts.client()),
                timeout("server", timeouts.server()),
                timeout("tunnel", timeouts.tunnel()),
                Optional.ofNullable(timeouts.drain())
                        .map(text -> timeout("drain", text))
                        .orElse(null),
                maxConnections);
    }

    private static Timeout timeout(String name, String text) {
        return InvalidValue.at("spec.timeouts." + name, () -> Timeout.parse(text));
    }

    private static Result<UserTemplate> template(TemplateSpec spec, Snapshot snapshot) {
        String name = spec.configMapName();
        if (name == null) {
            return Result.ok(new UserTemplate("the built-in template", null, spec.vars(), spec.expressions()));
        }
        Map<String, String> data = snapshot.configMaps().get(name);
        if (data == null) {
            return Result.failed(
                    Reason.TEMPLATE_MISSING,
                    "ConfigMap " + name + " does not exist. Create it in the operator's namespace.");
        }
        String source = data.get(spec.key());
        if (source == null) {
            return Result.failed(
                    Reason.TEMPLATE_INVALID,
                    "ConfigMap " + name + " has no key " + spec.key() + " among " + new TreeSet<>(data.keySet())
                            + ". Set spec.template.key.");
        }
        return Result.ok(
                new UserTemplate("ConfigMap " + name + ", " + spec.key(), source, spec.vars(), spec.expressions()));
    }
}
