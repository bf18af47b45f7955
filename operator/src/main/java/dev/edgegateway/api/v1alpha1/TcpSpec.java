package dev.edgegateway.api.v1alpha1;

import static java.util.Objects.requireNonNullElse;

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
@ValidationRule(value = "has(self.pool) != has(self.servers)", message = "give either pool or servers")
public record TcpSpec(
        @JsonPropertyDescription("A name for the port in HAProxy's config and in status.") @Required @Text(Syntax.LABEL)
        String name,

        @JsonPropertyDescription("The port on the host.") @Required @Min(1) @Max(65535)
        Integer port,

        @JsonPropertyDescription("The port on the servers. Default: the same as port.") @Min(1) @Max(65535)
        Integer targetPort,

        @JsonPropertyDescription("The Nodes to send it to.") @OneOf({"Workers", "ControlPlanes"}) @Nullable
        String pool,

        @JsonPropertyDescription("Fixed servers to send it to.") @KeyedBy("name") @Size(min = 1, max = 32)
        List<ServerSpec> servers,

        @JsonPropertyDescription("Where it listens. Default: the host's bindAddresses.")
        @Size(max = 16)
        @Text(Syntax.IP)
        List<String> bindAddresses,

        @JsonPropertyDescription("The PROXY protocol header to send. Default: None.") @OneOf({"None", "V1", "V2"})
        String proxyProtocol,

        @JsonPropertyDescription("The only clients that may connect. Default: the gateway's defaultAllowedSources.")
        @Size(max = 128)
        @Text(Syntax.SOURCE)
        List<String> allowedSources) {
    public TcpSpec {
        name = requireNonNullElse(name, "");
        port = requireNonNullElse(port, 0);
        targetPort = requireNonNullElse(targetPort, port);
        servers = requireNonNullElse(servers, List.of());
        bindAddresses = requireNonNullElse(bindAddresses, List.of());
        proxyProtocol = requireNonNullElse(proxyProtocol, "None");
        allowedSources = requireNonNullElse(allowedSources, List.of());
    }
}
