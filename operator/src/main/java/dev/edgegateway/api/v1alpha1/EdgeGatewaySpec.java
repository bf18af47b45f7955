package dev.edgegateway.api.v1alpha1;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import org.jspecify.annotations.Nullable;

@JsonIgnoreProperties(ignoreUnknown = true)
@JsonClassDescription("The hosts, what they listen on, and where the traffic goes.")
// The rule on ports is too long to write by hand. PortRule, beside the CRDs' generator, adds it.
@ValidationRule(
        value = "self.hosts.all(a, self.hosts.exists_one(b, a.address == b.address"
                + " && (has(a.port) ? a.port : 22) == (has(b.port) ? b.port : 22)))",
        message = "two hosts have one address and port")
public record EdgeGatewaySpec(
        @JsonPropertyDescription("Where HAProxy runs. A host taken off the list is left as it is.")
        @Required
        @KeyedBy("name")
        @Size(min = 1, max = 16)
        List<HostSpec> hosts,

        @JsonPropertyDescription("The HTTP port: redirects, ACME challenges and plain HTTP.")
        HttpSpec http,

        @JsonPropertyDescription("The HTTPS port: TLS is passed through by its SNI, and never terminated.")
        HttpsSpec https,

        @JsonPropertyDescription("The machines that run the ingress controller.")
        WorkersSpec workers,

        @JsonPropertyDescription("A load balancer for the Kubernetes API.")
        KubeApiSpec kubeApi,

        @JsonPropertyDescription("Which Ingresses admit their hosts.")
        IngressSpec ingress,

        @JsonPropertyDescription("Which Gateway API routes admit their hostnames.")
        GatewayApiSpec gatewayApi,

        @JsonPropertyDescription("Which of Traefik's own resources admit their names.")
        TraefikSpec traefik,

        @JsonPropertyDescription("If set, a namespace admits only what the domains of a matching entry cover.")
        @Size(max = 128)
        List<TenantSpec> tenants,

        @JsonPropertyDescription("What happens to every other name, and to TLS without SNI.")
        @OneOf({"Refuse", "Forward"})
        String unknownNames,

        @JsonPropertyDescription("Names that machines outside the cluster serve.") @KeyedBy("name") @Size(max = 64)
        List<RouteSpec> routes,

        @JsonPropertyDescription("More ports to pass through.") @KeyedBy("name") @Size(max = 64)
        List<TcpSpec> tcp,

        @JsonPropertyDescription("Which Services of the type LoadBalancer are served, and on which ports.")
        ServicesSpec services,

        @JsonPropertyDescription(
                "What the word lan means in a list of sources. Default: private addresses and the IPv6 prefixes of the host's private networks, less trustedProxies and the host's default router.")
        @Size(max = 1024)
        @Text(Syntax.CIDR)
        List<String> lanSources,

        @JsonPropertyDescription(
                "Who may reach a name, a Service or a tcp port that does not say so itself. Default: everyone.")
        @Size(max = 1024)
        @Text(Syntax.SOURCE)
        List<String> defaultAllowedSources,

        @JsonPropertyDescription("The only clients that may reach http and https. Default: any.")
        @Size(max = 1024)
        @Text(Syntax.SOURCE)
        List<String> allowedSources,

        @JsonPropertyDescription(
                "Clients that are kept out, whatever allowedSources says. A change takes no reload, and ends their open connections.")
        @Size(max = 1024)
        @Text(Syntax.CIDR)
        List<String> deniedSources,

        @JsonPropertyDescription(
                "Keep deniedSources from kubeApi, tcp and Services too, over TCP and UDP. Loopback and the Nodes always reach kubeApi.")
        Boolean denyOnAllPorts,

        @JsonPropertyDescription(
                "New connections a second to http and https together, for each IPv4 address or IPv6 /64. Default: no limit.")
        @Min(1)
        @Max(1_000_000)
        @Nullable
        Integer connectionsPerSecond,

        @JsonPropertyDescription(
                "A CDN or proxy in front, whose X-Forwarded-For and X-Forwarded-Proto are believed on the HTTP port. Default: none.")
        @Size(max = 1024)
        @Text(Syntax.CIDR)
        List<String> trustedProxies,

        @JsonPropertyDescription("HAProxy's own statistics page and Prometheus exporter.")
        StatsSpec stats,

        @JsonPropertyDescription("Timeouts, from 1ms to 24d.")
        TimeoutsSpec timeouts,

        @JsonPropertyDescription(
                "The most connections that HAProxy holds at once. A tenth of them is kept for kubeApi. Default: what the host's limit on open files allows.")
        @Min(1)
        @Max(10_000_000)
        @Nullable
        Integer maxConnections,

        @JsonPropertyDescription("Whole HAProxy sections, appended to the config.") @Text(Syntax.CONFIG) @Nullable
        String extraConfig,

        @JsonPropertyDescription("Your own haproxy.cfg.tftpl.")
        TemplateSpec template,

        @JsonPropertyDescription(
                "Who owns the hosts. Default: the UID of kube-system and this gateway's name. Set it to carry on after a cluster rebuild.")
        @Text(Syntax.OWNER)
        @Nullable
        String ownerId,

        @JsonPropertyDescription("Take over a config that someone else wrote, or a host that another gateway owns.")
        Boolean adopt,

        @JsonPropertyDescription("Leave every host alone. HAProxy keeps serving what it has.")
        Boolean suspend,

        @JsonPropertyDescription("How often each host is checked for drift.") @Min(1) @Max(3600)
        Integer resyncSeconds,

        @JsonPropertyDescription(
                "On deletion, Retain leaves HAProxy serving, and Restore puts the original config back.")
        @OneOf({"Retain", "Restore"})
        String deletionPolicy) {
    public EdgeGatewaySpec {
        hosts = requireNonNullElse(hosts, List.of());
        http = Defaults.orEmpty(http, HttpSpec.class);
        https = Defaults.orEmpty(https, HttpsSpec.class);
        workers = Defaults.orEmpty(workers, WorkersSpec.class);
        kubeApi = Defaults.orEmpty(kubeApi, KubeApiSpec.class);
        ingress = Defaults.orEmpty(ingress, IngressSpec.class);
        gatewayApi = Defaults.orEmpty(gatewayApi, GatewayApiSpec.class);
        traefik = Defaults.orEmpty(traefik, TraefikSpec.class);
        tenants = requireNonNullElse(tenants, List.of());
        unknownNames = requireNonNullElse(unknownNames, "Refuse");
        routes = requireNonNullElse(routes, List.of());
        tcp = requireNonNullElse(tcp, List.of());
        services = Defaults.orEmpty(services, ServicesSpec.class);
        lanSources = requireNonNullElse(lanSources, List.of());
        defaultAllowedSources = requireNonNullElse(defaultAllowedSources, List.of());
        allowedSources = requireNonNullElse(allowedSources, List.of());
        deniedSources = requireNonNullElse(deniedSources, List.of());
        denyOnAllPorts = requireNonNullElse(denyOnAllPorts, true);
        trustedProxies = requireNonNullElse(trustedProxies, List.of());
        stats = Defaults.orEmpty(stats, StatsSpec.class);
        timeouts = Defaults.orEmpty(timeouts, TimeoutsSpec.class);
        template = Defaults.orEmpty(template, TemplateSpec.class);
        adopt = requireNonNullElse(adopt, false);
        suspend = requireNonNullElse(suspend, false);
        resyncSeconds = requireNonNullElse(resyncSeconds, 30);
        deletionPolicy = requireNonNullElse(deletionPolicy, "Retain");
    }
}
