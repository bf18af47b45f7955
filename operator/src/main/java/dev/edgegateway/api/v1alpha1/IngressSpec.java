package dev.edgegateway.api.v1alpha1;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

@JsonIgnoreProperties(ignoreUnknown = true)
@ValidationRule(
        value = "!has(self.publishAddress) || !self.publishAddress || has(self.classNames) && size(self.classNames) > 0"
                + " || has(self.classes) && size(self.classes) > 0",
        message = "publishAddress needs classNames, so that it does not write to another controller's Ingresses")
public record IngressSpec(
        @JsonPropertyDescription("Whether Ingresses admit their hosts.")
        Boolean enabled,

        @JsonPropertyDescription("The Ingress classes that count, where \"\" means no class. Default: every class.")
        @Size(max = 64)
        @Text(Syntax.WORD)
        List<String> classNames,

        @JsonPropertyDescription("Classes with a controller of their own. Each counts as if it were in classNames.")
        @KeyedBy("name")
        @Size(max = 16)
        List<ClassController> classes,

        @JsonPropertyDescription("The Ingresses that count, by label. Default: all.") @Nullable
        Selector selector,

        @JsonPropertyDescription(
                "Write the hosts' public addresses to the status of each Ingress once its names are live.")
        Boolean publishAddress) {
    public IngressSpec {
        enabled = requireNonNullElse(enabled, true);
        classNames = requireNonNullElse(classNames, List.of());
        classes = requireNonNullElse(classes, List.of());
        publishAddress = requireNonNullElse(publishAddress, false);
    }

    /** The classes that count, or none if all do. */
    public List<String> allClassNames() {
        return classes.isEmpty()
                ? classNames
                : Stream.concat(classNames.stream(), classes.stream().map(ClassController::name))
                        .toList();
    }

    @JsonIgnoreProperties(ignoreUnknown = true)
    public record ClassController(
            @JsonPropertyDescription("The name of the IngressClass.") @Required @Text(Syntax.OBJECT_NAME)
            String name,

            @JsonPropertyDescription("The controller's Service, as in workers.service. Default: the workers.")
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

        public ClassController {
            allowedSources = requireNonNullElse(allowedSources, List.of());
        }
    }
}
