package dev.edgegateway.host.protocol;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.Label;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Target;
import java.util.Map;

/** A Service as a release's manifest has it. */
final class StoredServices {
    private StoredServices() {}

    static Map<String, Object> fieldsOf(ExposedService service) {
        Port health = service.healthPort();
        return Map.of(
                "namespace", service.namespace().text(),
                "name", service.name().text(),
                "ports",
                        service.ports().stream()
                                .map(port -> Map.of(
                                        "protocol",
                                        port.protocol(),
                                        "port",
                                        port.port().number(),
                                        "nodePort",
                                        port.nodePort().number()))
                                .toList(),
                "allowedSources",
                        service.allowedSources().stream().map(Cidr::toString).toList(),
                "proxyProtocol", service.proxyProtocol(),
                "healthPort", health == null ? 0 : health.number(),
                "sticky", service.sticky());
    }

    /** It throws if the entry is damaged. */
    static ExposedService service(JsonNode json) {
        int health = json.path("healthPort").asInt();
        return new ExposedService(
                new Label(json.path("namespace").asText()),
                new Label(json.path("name").asText()),
                json.path("ports").valueStream().map(StoredServices::mapping).toList(),
                json.path("allowedSources")
                        .valueStream()
                        .map(source -> Cidr.parse(source.asText()))
                        .toList(),
                Target.ProxyProtocol.valueOf(json.path("proxyProtocol").asText()),
                health == 0 ? null : new Port(health),
                json.path("sticky").asBoolean());
    }

    private static ExposedService.Mapping mapping(JsonNode json) {
        return new ExposedService.Mapping(
                ExposedService.Protocol.valueOf(json.path("protocol").asText()),
                new Port(json.path("port").asInt()),
                new Port(json.path("nodePort").asInt()));
    }
}
