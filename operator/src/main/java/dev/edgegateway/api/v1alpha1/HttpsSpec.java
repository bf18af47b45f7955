package dev.edgegateway.api.v1alpha1;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;

@JsonIgnoreProperties(ignoreUnknown = true)
public record HttpsSpec(
        @JsonPropertyDescription("Whether the edge listens for TLS.")
        Boolean enabled,

        @JsonPropertyDescription("The port on the host.") @Min(1) @Max(65535)
        Integer port,

        @JsonPropertyDescription("The port on the workers.") @Min(1) @Max(65535)
        Integer targetPort,

        @JsonPropertyDescription("The PROXY protocol header to send to the workers.") @OneOf({"None", "V1", "V2"})
        String proxyProtocol,

        @JsonPropertyDescription(
                "Let a Service for a controller's own Pods have UDP on this port. The gateway's source filters apply to that Service, but the edge cannot check names or their audiences there.")
        Boolean http3) {
    public static final int TARGET_PORT = 30_443;

    public HttpsSpec {
        enabled = requireNonNullElse(enabled, true);
        http3 = requireNonNullElse(http3, false);
        port = requireNonNullElse(port, 443);
        targetPort = requireNonNullElse(targetPort, TARGET_PORT);
        proxyProtocol = requireNonNullElse(proxyProtocol, "None");
    }
}
