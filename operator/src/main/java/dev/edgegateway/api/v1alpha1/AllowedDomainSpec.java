package dev.edgegateway.api.v1alpha1;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import java.util.List;

@JsonIgnoreProperties(ignoreUnknown = true)
@JsonClassDescription("The names to admit, and where.")
public record AllowedDomainSpec(
        @JsonPropertyDescription(
                "example.com admits itself, *.example.com one label below it, and .example.com any depth below it.")
        @Required
        @Size(max = MAX_DOMAINS)
        @Text(Syntax.DOMAIN)
        List<String> domains,

        @JsonPropertyDescription("The EdgeGateways that admit these names. Default: every one.")
        @Size(max = 64)
        @Text(Syntax.OBJECT_NAME)
        List<String> gatewayNames,

        @JsonPropertyDescription("Serve these names on the HTTP port too, with no redirect to HTTPS.")
        Boolean plainHttp,

        @JsonPropertyDescription("Who may reach these names. Default: the gateway's defaultAllowedSources.")
        @Size(max = 1024)
        @Text(Syntax.SOURCE)
        List<String> allowedSources) {
    public static final int MAX_DOMAINS = 5000;

    public AllowedDomainSpec {
        domains = requireNonNullElse(domains, List.of());
        gatewayNames = requireNonNullElse(gatewayNames, List.of());
        allowedSources = requireNonNullElse(allowedSources, List.of());
        plainHttp = requireNonNullElse(plainHttp, false);
    }
}
