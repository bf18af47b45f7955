package dev.edgegateway.api.v1alpha1;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Size;
import java.util.List;
import org.jspecify.annotations.Nullable;

@JsonIgnoreProperties(ignoreUnknown = true)
public record KubeApiSpec(
        @JsonPropertyDescription("Whether the edge listens for the Kubernetes API.")
        Boolean enabled,

        @JsonPropertyDescription("Where it listens.") @Size(min = 1, max = 16) @Text(Syntax.IP)
        List<String> bindAddresses,

        @JsonPropertyDescription("The port on the host.") @Min(1) @Max(65535)
        Integer port,

        @JsonPropertyDescription("The port on the control planes.") @Min(1) @Max(65535)
        Integer targetPort,

        @JsonPropertyDescription(
                "The Nodes that are control planes. Default: those labelled node-role.kubernetes.io/control-plane or, if there are none, the API servers in the EndpointSlice default/kubernetes.")
        @Nullable
        Selector nodeSelector,

        @JsonPropertyDescription("Fixed control planes, in place of the Nodes.") @KeyedBy("name") @Size(max = 64)
        List<ServerSpec> servers,

        @JsonPropertyDescription("The only clients that may connect. Default: any.")
        @Size(max = 256)
        @Text(Syntax.SOURCE)
        List<String> allowedSources) {
    public KubeApiSpec {
        enabled = requireNonNullElse(enabled, true);
        bindAddresses = bindAddresses == null || bindAddresses.isEmpty() ? List.of("127.0.0.1") : bindAddresses;
        port = requireNonNullElse(port, 6443);
        targetPort = requireNonNullElse(targetPort, 6443);
        servers = requireNonNullElse(servers, List.of());
        allowedSources = requireNonNullElse(allowedSources, List.of());
    }
}
