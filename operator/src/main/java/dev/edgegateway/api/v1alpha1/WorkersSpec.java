package dev.edgegateway.api.v1alpha1;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import java.util.List;
import org.jspecify.annotations.Nullable;

@JsonIgnoreProperties(ignoreUnknown = true)
public record WorkersSpec(
        @JsonPropertyDescription("The Nodes that are workers. Default: all without the control-plane NoSchedule taint.")
        @Nullable
        Selector nodeSelector,

        @JsonPropertyDescription("Which address of a Node to use, for control planes too.")
        @OneOf({"InternalIP", "ExternalIP"})
        String addressType,

        @JsonPropertyDescription("Which family to use, for control planes too. Default: IPv4 if the Node has it.")
        @OneOf({"IPv4", "IPv6"})
        @Nullable
        String ipFamily,

        @JsonPropertyDescription("Fixed workers, in place of the Nodes.") @KeyedBy("name") @Size(max = 256)
        List<ServerSpec> servers,

        @JsonPropertyDescription("How connections are spread over the workers.")
        @OneOf({"LeastConn", "RoundRobin", "Source"})
        String balance,

        @JsonPropertyDescription(
                "The ingress controller's Service. The NodePorts of its ports 80 and 443 replace both targetPorts, and its healthCheckNodePort is checked if it has one.")
        @Nullable
        Service service,

        @JsonPropertyDescription(
                "Count Nodes that have the label node.kubernetes.io/exclude-from-external-load-balancers too.")
        Boolean ignoreExcludeLabel) {
    public WorkersSpec {
        addressType = requireNonNullElse(addressType, "InternalIP");
        servers = requireNonNullElse(servers, List.of());
        balance = requireNonNullElse(balance, "LeastConn");
        ignoreExcludeLabel = requireNonNullElse(ignoreExcludeLabel, false);
    }

    /** Without service and ignoreExcludeLabel. */
    public WorkersSpec(
            @Nullable Selector nodeSelector,
            String addressType,
            @Nullable String ipFamily,
            List<ServerSpec> servers,
            String balance) {
        this(nodeSelector, addressType, ipFamily, servers, balance, null, false);
    }

    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Service(
            @JsonPropertyDescription("The Service's namespace.") @Required @Text(Syntax.LABEL)
            String namespace,

            @JsonPropertyDescription("The Service's name.") @Required @Text(Syntax.LABEL)
            String name) {}
}
