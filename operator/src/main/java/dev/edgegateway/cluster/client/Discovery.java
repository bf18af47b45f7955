package dev.edgegateway.cluster.client;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Finds whether a cluster serves a kind, and in which version. Any account may ask, so it takes no right on CRDs. */
public record Discovery(ApiServer api, Duration patience) {
    /** The kind's most stable apiVersion, or nothing if it is not listed. It throws rather than guess. */
    public Optional<String> apiVersion(String group, String plural) throws IOException {
        Optional<JsonNode> described = describe("/apis/" + group, "versions");
        if (described.isEmpty()) {
            return Optional.empty();
        }
        // The API server lists the most stable version first.
        for (JsonNode version : described.get()) {
            String apiVersion = version.path("groupVersion").asText();
            JsonNode resources = describe(ApiServer.root(apiVersion), "resources")
                    .orElseThrow(() ->
                            ApiFailure.because("the API server lists " + apiVersion + " but does not describe it"));
            if (resources.findValuesAsText("name").contains(plural)) {
                return Optional.of(apiVersion);
            }
        }
        return Optional.empty();
    }

    /**
     * Throws if the kind answers in one of these versions after all: discovery is filled in the background, and can lag
     * behind the CRDs. Unlike discovery, this takes the right to list the kind.
     */
    public void confirmAbsent(String group, List<String> versions, String plural) throws IOException {
        for (String version : versions) {
            if (api.get("/apis/" + group + "/" + version + "/" + plural + "?limit=1", patience)
                    .isPresent()) {
                throw ApiFailure.because("the API server serves " + plural + " but does not list them yet");
            }
        }
    }

    private Optional<JsonNode> describe(String path, String field) throws IOException {
        Optional<JsonNode> items =
                api.get(path, patience).map(text -> ApiServer.parse(text).path(field));
        if (items.isPresent() && !items.get().isArray()) {
            throw ApiFailure.because("the answer for " + path + " has no " + field);
        }
        return items;
    }
}
