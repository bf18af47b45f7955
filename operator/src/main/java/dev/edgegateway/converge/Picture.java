package dev.edgegateway.converge;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What is known of the host, and when to look again.
 *
 * @param observation null if it has to be observed before anything else
 * @param documents those that have been read since that observation
 * @param checkedAt when its HAProxy was last looked at
 */
record Picture(
        @Nullable Observation observation,
        Map<Action.Document, String> documents,
        Instant observedAt,
        Instant checkedAt) {
    static final Picture NONE = new Picture(null, Map.of(), Instant.EPOCH, Instant.EPOCH);
    static final Duration CHECK_INTERVAL = Duration.ofSeconds(5);

    static Picture of(Observation observation, Instant now) {
        return new Picture(observation, Map.of(), now, now);
    }

    Picture checked(Observation updated, Instant now) {
        return new Picture(updated, documents, observedAt, now);
    }

    Picture assuming(Observation after) {
        return new Picture(after, Map.of(), observedAt, checkedAt);
    }

    Picture with(Action.Document document, String text) {
        Map<Action.Document, String> all = new HashMap<>(documents);
        all.put(document, text);
        return new Picture(observation, Map.copyOf(all), observedAt, checkedAt);
    }
}
