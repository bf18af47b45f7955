package dev.edgegateway.view;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.api.v1alpha1.Condition;
import dev.edgegateway.api.v1alpha1.Keys;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The part of a Service's status that the operator writes.
 *
 * @param ready our condition, if it has one
 */
public record ServiceStatus(
        List<String> addresses, @Nullable Condition ready) {
    public static final ServiceStatus NONE = new ServiceStatus(List.of(), null);

    public static ServiceStatus of(JsonNode status) {
        return new ServiceStatus(
                Fields.each(
                        status.at("/loadBalancer/ingress"),
                        entry -> entry.path("ip").asText(entry.path("hostname").asText())),
                status.path("conditions")
                        .valueStream()
                        .filter(condition -> condition.path("type").asText().equals(Keys.SERVICE_READY))
                        .map(condition -> new Condition(
                                Keys.SERVICE_READY,
                                condition.path("status").asText(),
                                condition.path("reason").asText(),
                                condition.path("message").asText(),
                                0,
                                condition.path("lastTransitionTime").asText()))
                        .findFirst()
                        .orElse(null));
    }

    public boolean isLive() {
        return ready != null && ready.holds();
    }
}
