package dev.edgegateway.api.v1alpha1;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import java.util.List;

@JsonIgnoreProperties(ignoreUnknown = true)
public record RouteSpec(
        @JsonPropertyDescription("A name for the route in HAProxy's config and in status.")
        @Required
        @Text(Syntax.LABEL)
        String name,

        @JsonPropertyDescription("Its names, written as in an AllowedDomain. No object in the cluster can claim them.")
        @Required
        @Size(max = 128)
        @Text(Syntax.DOMAIN)
        List<String> domains,

        @JsonPropertyDescription("The machines that serve them.") @Required @KeyedBy("name") @Size(min = 1, max = 32)
        List<ServerSpec> servers,

        @JsonPropertyDescription("What happens to its names on the HTTP port.")
        Http http,

        @JsonPropertyDescription("What happens to its names on the HTTPS port.")
        Https https,

        @JsonPropertyDescription(
                "The only clients that may reach it, within the gateway's own filters. Default: the gateway's defaultAllowedSources.")
        @Size(max = 128)
        @Text(Syntax.SOURCE)
        List<String> allowedSources) {
    public RouteSpec {
        name = requireNonNullElse(name, "");
        domains = requireNonNullElse(domains, List.of());
        servers = requireNonNullElse(servers, List.of());
        http = Defaults.orEmpty(http, Http.class);
        https = Defaults.orEmpty(https, Https.class);
        allowedSources = requireNonNullElse(allowedSources, List.of());
    }

    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Http(
            @JsonPropertyDescription("Whether its names are served here at all. Default: true.")
            Boolean enabled,

            @JsonPropertyDescription("The port on its servers. Default: 80.") @Min(1) @Max(65535)
            Integer targetPort,

            @JsonPropertyDescription("The PROXY protocol header to send. Default: None.") @OneOf({"None", "V1", "V2"})
            String proxyProtocol,

            @JsonPropertyDescription("Redirect to HTTPS all but ACME challenges. Default: true.")
            Boolean redirect) {
        public Http {
            enabled = requireNonNullElse(enabled, true);
            targetPort = requireNonNullElse(targetPort, 80);
            proxyProtocol = requireNonNullElse(proxyProtocol, "None");
            redirect = requireNonNullElse(redirect, true);
        }
    }

    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Https(
            @JsonPropertyDescription("Whether its names are served here at all. Default: true.")
            Boolean enabled,

            @JsonPropertyDescription("The port on its servers. Default: 443.") @Min(1) @Max(65535)
            Integer targetPort,

            @JsonPropertyDescription("The PROXY protocol header to send. Default: None.") @OneOf({"None", "V1", "V2"})
            String proxyProtocol) {
        public Https {
            enabled = requireNonNullElse(enabled, true);
            targetPort = requireNonNullElse(targetPort, 443);
            proxyProtocol = requireNonNullElse(proxyProtocol, "None");
        }
    }
}
