package dev.edgegateway.cluster.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.ApiServer;
import dev.edgegateway.view.ObjectRef;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The list and watch requests for one kind in one version. Objects are parsed one at a time as they arrive, so a page of
 * huge ones takes no more memory than one of them.
 *
 * @param namespace empty for all
 */
record KindRequests(ApiServer api, String apiVersion, String plural, String namespace) {

    private static final int PAGE = 500;
    private static final String NOTHING = "none,!none";

    /** @param type ADDED, MODIFIED, DELETED or BOOKMARK */
    record Change(String type, JsonNode object) {}

    /** Lists all objects, and gives the resource version from which to watch. */
    String list(Duration patience, Consumer<JsonNode> each) throws IOException {
        String token = "";
        while (true) {
            JsonNode metadata = page(path(namespace) + "?limit=" + PAGE + "&continue=" + encode(token), patience, each);
            token = metadata.path("continue").asText("");
            if (token.isEmpty()) {
                return metadata.path("resourceVersion").asText();
            }
        }
    }

    /** Reads one object by a list, since the operator has no right to get. */
    void fetch(ObjectRef object, Duration patience, Consumer<JsonNode> found) throws IOException {
        page(path(object.namespace()) + "?fieldSelector=" + encode("metadata.name=" + object.name()), patience, found);
    }

    /** Throws if a watch would be refused. It costs next to nothing, unlike the list that comes before a watch. */
    void probe(Duration patience) throws IOException {
        api.open(path(namespace) + "?watch=true&timeoutSeconds=1&labelSelector=" + encode(NOTHING), patience)
                .close();
    }

    /** Returns once the API server has accepted the watch, which it will end after {@code length}. */
    Changes watch(String from, Duration length, Duration patience) throws IOException {
        return new Changes(api.open(
                path(namespace) + "?watch=true&allowWatchBookmarks=true&timeoutSeconds=" + length.toSeconds()
                        + "&resourceVersion=" + encode(from),
                patience));
    }

    static final class Changes implements AutoCloseable {
        private final InputStream body;
        private @Nullable JsonParser parser;

        private Changes(InputStream body) {
            this.body = body;
        }

        /** Waits for the next change, and gives null when the API server ends the watch in order. */
        @Nullable
        Change next() throws IOException {
            if (parser == null) {
                // This waits for the first bytes.
                parser = ApiJson.MAPPER.createParser(body);
            }
            if (parser.nextToken() == null) {
                return null;
            }
            JsonNode event = ApiJson.MAPPER.readTree(parser);
            Change change = new Change(event.path("type").asText(), event.path("object"));
            if (change.type().equals("ERROR")) {
                throw ApiFailure.answered(change.object().path("code").asInt(), change.object());
            }
            return change;
        }

        @Override
        public void close() throws IOException {
            try (body) {
                if (parser != null) {
                    parser.close();
                }
            }
        }
    }

    /** Gives the list's metadata. */
    private JsonNode page(String path, Duration patience, Consumer<JsonNode> each) throws IOException {
        JsonNode metadata = null;
        try (InputStream body = api.open(path, patience);
                JsonParser parser = ApiJson.MAPPER.createParser(body)) {
            parser.nextToken();
            for (String field = parser.nextFieldName(); field != null; field = parser.nextFieldName()) {
                if (parser.nextToken() == JsonToken.START_ARRAY && field.equals("items")) {
                    while (parser.nextToken() == JsonToken.START_OBJECT) {
                        each.accept(ApiJson.MAPPER.readTree(parser));
                    }
                } else if (field.equals("metadata")) {
                    metadata = ApiJson.MAPPER.readTree(parser);
                } else {
                    parser.skipChildren();
                }
            }
            // Reading on to the end keeps the connection for the next request.
            parser.nextToken();
        }
        // An answer that is not a list would read as an empty one, and take every name away.
        if (metadata == null || !metadata.hasNonNull("resourceVersion")) {
            throw ApiFailure.because("the answer is not a list");
        }
        return metadata;
    }

    private String path(String in) {
        return ApiServer.root(apiVersion) + (in.isEmpty() ? "" : "/namespaces/" + in) + "/" + plural;
    }

    private static String encode(String text) {
        return URLEncoder.encode(text, UTF_8);
    }
}
