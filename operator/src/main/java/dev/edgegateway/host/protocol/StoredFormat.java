package dev.edgegateway.host.protocol;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.converge.observed.PushMark;
import dev.edgegateway.converge.observed.ReleaseIndex;
import dev.edgegateway.converge.observed.StoredState;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Part;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Server;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The JSON files on the host. The host's program edits "hold" and "formerOwners" in place, so both are always written. */
final class StoredFormat {
    private static final ObjectMapper JSON = new ObjectMapper()
            .enable(SerializationFeature.INDENT_OUTPUT, SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS);

    private StoredFormat() {}

    static String write(StoredState state) {
        ObjectNode fields = JSON.createObjectNode();
        fields.put("format", state.format());
        fields.put("owner", state.owner());
        state.formerOwners().forEach(fields.putArray("formerOwners")::add);
        fields.put("hold", state.hold());
        fields.put("runDir", state.runDir());
        fields.put("haproxy", state.haproxy());
        PushMark push = state.push();
        if (push != null) {
            fields.put("pushedAt", push.at().toString());
            fields.put("pushedOver", push.over());
            fields.put("pushedOverHash", push.specHash());
        }
        return toJson(fields);
    }

    /** Empty if it is missing or damaged. Of a newer format only the number is understood. */
    static Optional<StoredState> state(String text) {
        return read(text)
                .map(json -> new StoredState(
                        json.path("format").asInt(StoredState.FORMAT),
                        json.path("owner").isTextual() ? json.path("owner").asText() : "",
                        list(json.path("formerOwners"), JsonNode::asText),
                        json.path("hold").textValue(),
                        json.path("runDir").asText(""),
                        json.path("haproxy").asText(""),
                        push(json)))
                .filter(state -> !state.owner().isEmpty() || state.format() > StoredState.FORMAT);
    }

    /** A time that is damaged still tells of a push. */
    private static @Nullable PushMark push(JsonNode state) {
        if (!state.path("pushedAt").isTextual()) {
            return null;
        }
        String over = state.path("pushedOver").asText("");
        String hash = state.path("pushedOverHash").asText("");
        try {
            return new PushMark(Instant.parse(state.path("pushedAt").asText()), over, hash);
        } catch (DateTimeParseException e) {
            return new PushMark(Instant.MAX, over, hash);
        }
    }

    static String write(ReleaseIndex manifest, List<Bind> binds) {
        Map<String, Object> fields = new HashMap<>(Map.of(
                "format",
                StoredState.FORMAT,
                "revision",
                manifest.revision(),
                "hashes",
                manifest.hashes(),
                "lists",
                manifest.lists(),
                "binds",
                binds.stream().map(Bind::toString).toList(),
                "pools",
                manifest.pools().stream().map(StoredFormat::fieldsOf).toList(),
                "routes",
                manifest.routes()));
        if (!manifest.services().isEmpty()) {
            fields.put(
                    "services",
                    manifest.services().stream().map(StoredServices::fieldsOf).toList());
        }
        if (!manifest.denials().equals(Denials.NONE)) {
            fields.put(
                    "deniedSources",
                    manifest.denials().sources().stream().map(Cidr::toString).toList());
            fields.put("denyOnAllPorts", manifest.denials().allPorts());
        }
        return toJson(fields);
    }

    private static Map<String, Object> fieldsOf(Pool pool) {
        return Map.of(
                "name", pool.name(),
                "ports", pool.ports().stream().map(Port::number).toList(),
                "servers",
                        pool.servers().stream()
                                .map(server -> Map.of(
                                        "name",
                                        server.name(),
                                        "ip",
                                        server.address().text()))
                                .toList());
    }

    /** Empty if it is missing or damaged. Its servers may go into a new config, so they are parsed like any input. */
    static Optional<ReleaseIndex> manifest(String text) {
        try {
            return read(text)
                    .filter(json -> json.path("revision").asText().matches("\\w+(-\\w+)+"))
                    .map(json -> {
                        Map<String, String> hashes = new TreeMap<>();
                        json.path("hashes").forEachEntry((name, hash) -> hashes.put(name, hash.asText()));
                        hashes.keySet().retainAll(Part.allFiles());
                        return new ReleaseIndex(
                                json.path("revision").asText(),
                                hashes,
                                list(json.path("lists"), JsonNode::asText),
                                list(json.path("pools"), StoredFormat::pool),
                                list(json.path("routes"), JsonNode::asText),
                                list(json.path("services"), StoredServices::service),
                                new Denials(
                                        list(json.path("deniedSources"), source -> Cidr.parse(source.asText())),
                                        json.path("denyOnAllPorts").asBoolean()));
                    });
        } catch (InvalidValue | IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    private static Pool pool(JsonNode pool) {
        return new Pool(
                pool.path("name").asText(),
                list(
                        pool.path("servers"),
                        server -> new Server(
                                server.path("name").asText(),
                                new IpAddress(server.path("ip").asText()))),
                list(pool.path("ports"), port -> new Port(port.asInt())));
    }

    private static String toJson(Object value) {
        try {
            return JSON.writeValueAsString(value) + "\n";
        } catch (JsonProcessingException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Optional<JsonNode> read(String text) {
        try {
            return Optional.of(JSON.readTree(text)).filter(JsonNode::isObject);
        } catch (JsonProcessingException e) {
            return Optional.empty();
        }
    }

    private static <T> List<T> list(JsonNode array, Function<JsonNode, T> item) {
        return array.valueStream().map(item).toList();
    }
}
