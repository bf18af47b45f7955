package dev.edgegateway.api.v1alpha1;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Size;
import java.util.List;
import org.jspecify.annotations.Nullable;

@JsonIgnoreProperties(ignoreUnknown = true)
public record TraefikSpec(
        @JsonPropertyDescription(
                "Whether IngressRoutes and IngressRouteTCPs admit the names in their Host and HostSNI rules.")
        Boolean enabled,

        @JsonPropertyDescription("Only those count that use one of these entry points, or name none. Default: all.")
        @Size(max = 64)
        @Text(Syntax.WORD)
        List<String> entryPoints,

        @JsonPropertyDescription("Those that count, by label. Default: all.") @Nullable
        Selector selector) {

    public TraefikSpec {
        enabled = requireNonNullElse(enabled, false);
        entryPoints = requireNonNullElse(entryPoints, List.of());
    }
}
