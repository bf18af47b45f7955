package dev.edgegateway.api.v1alpha1;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import java.util.List;
import org.jspecify.annotations.Nullable;

@JsonIgnoreProperties(ignoreUnknown = true)
public record GatewayApiSpec(
        @JsonPropertyDescription(
                "The Gateways whose accepted HTTPRoutes, GRPCRoutes and TLSRoutes admit their hostnames.")
        @Size(max = 64)
        List<Reference> gateways) {
    public GatewayApiSpec {
        gateways = requireNonNullElse(gateways, List.of());
    }

    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Reference(
            @JsonPropertyDescription("The Gateway's namespace.") @Required @Text(Syntax.LABEL)
            String namespace,

            @JsonPropertyDescription("The Gateway's name.") @Required @Text(Syntax.OBJECT_NAME)
            String name,

            @JsonPropertyDescription(
                    "The Service that its traffic goes to. Default: the one that was made for the Gateway, if it has one, and otherwise the workers.")
            WorkersSpec.@Nullable Service service,

            @JsonPropertyDescription(
                    "The only clients that this controller gets. No object can widen the list. Default: any.")
            @Size(max = 256)
            @Text(Syntax.SOURCE)
            List<String> allowedSources,

            @JsonPropertyDescription(
                    "The PROXY protocol header that its Service gets on HTTPS, and on HTTP if http.proxyProtocol is set. Default: as https.proxyProtocol.")
            @OneOf({"None", "V1", "V2"})
            @Nullable
            String proxyProtocol) {

        public Reference {
            allowedSources = requireNonNullElse(allowedSources, List.of());
        }

        public String key() {
            return namespace + "/" + name;
        }
    }
}
