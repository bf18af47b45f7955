package dev.edgegateway.view;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.List;

/** The API servers, as they name themselves in the EndpointSlice default/kubernetes. Any other slice names none. */
public record ApiServersView(List<String> addresses, int port) {
    public static final ApiServersView NONE = new ApiServersView(List.of(), 0);

    public static ApiServersView of(GenericKubernetesResource slice) {
        if (!"default".equals(slice.getMetadata().getNamespace())
                || !"kubernetes".equals(slice.getMetadata().getName())) {
            return NONE;
        }
        JsonNode fields = Fields.of(slice);
        return new ApiServersView(
                Fields.each(
                        fields.path("endpoints"),
                        endpoint -> endpoint.at("/addresses/0").asText()),
                fields.at("/ports/0/port").asInt());
    }
}
