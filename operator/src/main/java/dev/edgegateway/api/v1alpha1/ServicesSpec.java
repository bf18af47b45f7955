package dev.edgegateway.api.v1alpha1;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Size;
import java.util.List;
import org.jspecify.annotations.Nullable;

@JsonIgnoreProperties(ignoreUnknown = true)
public record ServicesSpec(
        @JsonPropertyDescription(
                "The ports and ranges that Services may take, such as \"25565\" and \"20000-20100\". Default: none, so no Service is served.")
        @Size(max = 256)
        @Text(Syntax.PORT_RANGE)
        List<String> ports,

        @JsonPropertyDescription("The namespaces whose Services count, by label. Default: all.") @Nullable
        Selector namespaceSelector,

        @JsonPropertyDescription("Also serve LoadBalancer Services that have no loadBalancerClass.")
        Boolean classless) {

    public ServicesSpec {
        ports = requireNonNullElse(ports, List.of());
        classless = requireNonNullElse(classless, false);
    }
}
