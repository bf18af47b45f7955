package dev.edgegateway.view;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.api.v1alpha1.Condition;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.ServicePort;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The part of a Service's status that the operator writes.
 *
 * @param ready our condition on its ports, if it has one
 * @param backends our condition on its Pods, if it has one
 */
public record ServiceStatus(
        List<Entry> ingress,
        @Nullable Condition ready,
        @Nullable Condition backends) {
    public static final ServiceStatus NONE = new ServiceStatus(List.of(), null);

    /** @param address an IP address or a name */
    public record Entry(String address, List<PortStatus> ports) {}

    /** @param error why the port does not answer at this address, or empty if it does */
    public record PortStatus(ServicePort port, String error) {}

    public ServiceStatus(List<Entry> ingress, @Nullable Condition ready) {
        this(ingress, ready, null);
    }

    public static ServiceStatus of(JsonNode status) {
        return new ServiceStatus(
                Fields.each(
                        status.at("/loadBalancer/ingress"),
                        entry -> new Entry(
                                entry.path("ip").asText(entry.path("hostname").asText()),
                                entry.path("ports")
                                        .valueStream()
                                        .flatMap(ServiceStatus::portStatus)
                                        .toList())),
                condition(status, Keys.SERVICE_READY),
                condition(status, Keys.SERVICE_BACKENDS));
    }

    private static @Nullable Condition condition(JsonNode status, String type) {
        return status.path("conditions")
                .valueStream()
                .filter(condition -> condition.path("type").asText().equals(type))
                .map(condition -> new Condition(
                        type,
                        condition.path("status").asText(),
                        condition.path("reason").asText(),
                        condition.path("message").asText(),
                        0,
                        condition.path("lastTransitionTime").asText()))
                .findFirst()
                .orElse(null);
    }

    private static Stream<PortStatus> portStatus(JsonNode json) {
        return ServicePort.parse(
                        json.path("protocol").asText(), json.path("port").asInt())
                .stream()
                .map(port -> new PortStatus(port, json.path("error").asText("")));
    }

    /** The fields as the API has them. Without ipMode, kube-proxy would answer for the host's address on every Node. */
    public Map<String, Object> fields() {
        Map<String, Object> fields = new HashMap<>();
        if (ready != null) {
            fields.put("conditions", backends == null ? List.of(ready) : List.of(ready, backends));
        }
        if (!ingress.isEmpty()) {
            fields.put(
                    "loadBalancer",
                    Map.of(
                            "ingress",
                            ingress.stream().map(ServiceStatus::fieldsOf).toList()));
        }
        return fields;
    }

    private static Map<String, Object> fieldsOf(Entry entry) {
        Map<String, Object> fields = new HashMap<>(
                IpAddress.parse(entry.address()).isPresent()
                        ? Map.of("ip", entry.address(), "ipMode", "Proxy")
                        : Map.of("hostname", entry.address()));
        fields.put("ports", entry.ports().stream().map(ServiceStatus::fieldsOf).toList());
        return fields;
    }

    private static Map<String, Object> fieldsOf(PortStatus status) {
        Map<String, Object> fields = new HashMap<>(Map.of(
                "port",
                status.port().port().number(),
                "protocol",
                status.port().protocol().name()));
        if (!status.error().isEmpty()) {
            fields.put("error", status.error());
        }
        return fields;
    }

    public ServiceStatus withoutAddresses() {
        return new ServiceStatus(List.of(), ready, backends);
    }

    /** A Service that no gateway reports on has neither condition. */
    public ServiceStatus withBackends(@Nullable Condition condition) {
        return new ServiceStatus(ingress, ready, ready == null ? null : condition);
    }

    public ServiceStatus without(Predicate<String> address) {
        return new ServiceStatus(
                ingress.stream().filter(entry -> !address.test(entry.address())).toList(), ready, backends);
    }

    public List<String> addresses() {
        return ingress.stream().map(Entry::address).toList();
    }

    public boolean isLive() {
        return ready != null && ready.holds();
    }

    /** Those of the ports that it says we serve. A status that lists no ports says so of all or of none. */
    public Set<ServicePort> served(List<ServicePort> asked) {
        List<PortStatus> listed =
                ingress.stream().flatMap(entry -> entry.ports().stream()).toList();
        if (ready == null || listed.isEmpty()) {
            return isLive() ? Set.copyOf(asked) : Set.of();
        }
        return listed.stream()
                .filter(status -> status.error().isEmpty())
                .map(PortStatus::port)
                .collect(Collectors.toUnmodifiableSet());
    }
}
