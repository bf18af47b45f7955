package dev.edgegateway.runtime;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.ApiServer;
import dev.edgegateway.cluster.client.Write;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The requests that one candidate makes for the Lease. Each write is refused if another candidate wrote first. */
final class ElectionLease {
    static final String NAME = "edgegateway";

    /** A request on a new connection takes several round trips, so this is well above one slow answer. */
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private static final String HOLDER = "/spec/holderIdentity";
    private static final DateTimeFormatter MICRO_TIME = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSSSSSX", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    private final ApiServer api;
    private final String collection;
    private final String path;
    private final String identity;
    private final Duration duration;

    /** The Lease as it was read. It is a missing node if there is none. */
    record Seen(JsonNode lease) {
        /** Gives the process that holds it, or an empty text if it is missing, released or expired. */
        String holderAt(Instant now) {
            JsonNode renewed = lease.at("/spec/renewTime");
            long seconds = lease.at("/spec/leaseDurationSeconds").asLong();
            return renewed.isTextual()
                            && !now.isAfter(Instant.parse(renewed.asText()).plusSeconds(seconds))
                    ? lease.at(HOLDER).asText("")
                    : "";
        }
    }

    ElectionLease(ApiServer api, String namespace, String identity, Duration duration) {
        this.api = api;
        this.identity = identity;
        this.duration = duration;
        collection = "/apis/coordination.k8s.io/v1/namespaces/" + namespace + "/leases";
        path = collection + "/" + NAME;
    }

    Seen read() throws IOException {
        return new Seen(api.get(path, PATIENCE).map(ApiServer::parse).orElse(MissingNode.getInstance()));
    }

    /** Makes this candidate the holder, unless the Lease has changed since it was seen. */
    CompletableFuture<?> take(Seen seen) {
        JsonNode lease = seen.lease();
        if (lease.isMissingNode()) {
            return create();
        }
        int transitions = lease.at("/spec/leaseTransitions").asInt()
                + (identity.equals(lease.at(HOLDER).asText()) ? 0 : 1);
        Map<String, String> unchanged =
                Map.of("resourceVersion", lease.at("/metadata/resourceVersion").asText());
        return api.send(Write.merge(path, Map.of("metadata", unchanged, "spec", spec(transitions))), PATIENCE);
    }

    /** Checks the holder and renews in one request. A Lease that someone deleted is created again. */
    CompletableFuture<?> renew() {
        return setIfHeld("/spec/renewTime", MICRO_TIME.format(Instant.now()))
                .exceptionallyCompose(failure ->
                        ApiFailure.of(failure).isNotFound() ? create() : CompletableFuture.failedFuture(failure));
    }

    CompletableFuture<?> release() {
        return setIfHeld(HOLDER, "");
    }

    /** Whether a renewal or a release failed because the Lease names another holder. */
    static boolean isHeldByAnother(ApiFailure failure) {
        return failure.code() == 422;
    }

    private CompletableFuture<String> setIfHeld(String field, String value) {
        return api.send(Write.setIf(path, HOLDER, identity, field, value), PATIENCE);
    }

    private CompletableFuture<String> create() {
        return api.send(Write.create(collection, Map.of("metadata", Map.of("name", NAME), "spec", spec(0))), PATIENCE);
    }

    private Map<String, Object> spec(int transitions) {
        String now = MICRO_TIME.format(Instant.now());
        return Map.of(
                "holderIdentity", identity,
                "leaseDurationSeconds", duration.toSeconds(),
                "acquireTime", now,
                "renewTime", now,
                "leaseTransitions", transitions);
    }
}
