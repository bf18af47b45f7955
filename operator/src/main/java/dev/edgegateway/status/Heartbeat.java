package dev.edgegateway.status;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.model.ServerState;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Says that the operator is at work, and how many connections each server has open. That changes too often for a status,
 * so it is kept in a Lease that nothing watches, where a new count wakes no controller and no GitOps tool.
 *
 * @param servers by gateway, and then by host
 */
public record Heartbeat(Map<String, Map<String, List<ServerState>>> servers) {
    public static final String LEASE = "edgegateway-bulletin";
    public static final String ANNOTATION = Keys.GROUP + "/servers";
    public static final Duration LIFETIME = Duration.ofSeconds(40);
    public static final Heartbeat EMPTY = new Heartbeat(Map.of());

    /** The API server allows an object 256 KiB of annotations. */
    private static final int MAX_LENGTH = 200_000;

    private static final ObjectMapper JSON =
            new ObjectMapper().setDefaultPropertyInclusion(JsonInclude.Include.NON_NULL);

    /** Damaged text gives an empty heartbeat, since anyone who may write Leases in that namespace can change it. */
    public static Heartbeat parse(String text) {
        try {
            Map<String, Map<String, List<ServerState>>> servers = new TreeMap<>();
            JSON.readTree(text)
                    .forEachEntry((gateway, hosts) -> hosts.forEachEntry((host, list) -> servers.computeIfAbsent(
                                    gateway, name -> new TreeMap<>())
                            .put(host, list.valueStream().map(Heartbeat::server).toList())));
            return new Heartbeat(servers);
        } catch (JsonProcessingException e) {
            return EMPTY;
        }
    }

    private static ServerState server(JsonNode json) {
        return new ServerState(
                json.path("name").asText(),
                json.path("address").asText(),
                json.path("pools").valueStream().map(JsonNode::asText).toList(),
                json.path("down").textValue(),
                json.path("connections").asInt());
    }

    /** If not every server fits, each host keeps those that stand out, and then the busiest. */
    public String text() {
        for (int most = 4096; ; most /= 2) {
            String text = JSON.valueToTree(limitedTo(most)).toString();
            if (text.getBytes(StandardCharsets.UTF_8).length <= MAX_LENGTH) {
                return text;
            }
            if (most == 0) {
                return "{}";
            }
        }
    }

    private Map<String, Map<String, List<ServerState>>> limitedTo(int most) {
        Comparator<ServerState> order = Comparator.comparing(ServerState::standsOut)
                .thenComparingInt(ServerState::connections)
                .reversed();
        Map<String, Map<String, List<ServerState>>> limited = new TreeMap<>();
        servers.forEach((gateway, hosts) -> hosts.forEach((host, list) -> limited.computeIfAbsent(
                        gateway, name -> new TreeMap<>())
                .put(
                        host,
                        list.size() <= most
                                ? list
                                : list.stream().sorted(order).limit(most).toList())));
        return limited;
    }

    public Optional<List<ServerState>> of(String gateway, String host) {
        return Optional.ofNullable(servers.getOrDefault(gateway, Map.of()).get(host));
    }
}
