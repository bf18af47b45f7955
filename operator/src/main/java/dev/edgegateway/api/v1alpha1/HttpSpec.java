package dev.edgegateway.api.v1alpha1;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;

@JsonIgnoreProperties(ignoreUnknown = true)
public record HttpSpec(
        @JsonPropertyDescription("Whether the edge listens for HTTP.")
        Boolean enabled,

        @JsonPropertyDescription("The port on the host.") @Min(1) @Max(65535)
        Integer port,

        @JsonPropertyDescription("The port on the workers.") @Min(1) @Max(65535)
        Integer targetPort,

        @JsonPropertyDescription("The PROXY protocol header to send to the workers.") @OneOf({"None", "V1", "V2"})
        String proxyProtocol,

        @JsonPropertyDescription("Redirect to HTTPS all but ACME challenges and names that ask for plain HTTP.")
        Boolean redirect,

        @JsonPropertyDescription(
                "Let any client fetch an admitted name's ACME challenges, whatever the allowedSources of the gateway and its routes say. deniedSources still wins.")
        Boolean acmeFromAnywhere) {
    public static final int TARGET_PORT = 30_080;

    public HttpSpec {
        enabled = requireNonNullElse(enabled, true);
        port = requireNonNullElse(port, 80);
        targetPort = requireNonNullElse(targetPort, TARGET_PORT);
        proxyProtocol = requireNonNullElse(proxyProtocol, "None");
        redirect = requireNonNullElse(redirect, true);
        acmeFromAnywhere = requireNonNullElse(acmeFromAnywhere, false);
    }

    /** Without acmeFromAnywhere. */
    public HttpSpec(Boolean enabled, Integer port, Integer targetPort, String proxyProtocol, Boolean redirect) {
        this(enabled, port, targetPort, proxyProtocol, redirect, false);
    }
}
