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
record Sight(
        @Nullable Observation observation,
        Map<Action.Document, String> documents,
        Instant observedAt,
        Instant checkedAt) {
    static final Sight NONE = new Sight(null, Map.of(), Instant.EPOCH, Instant.EPOCH);
    static final Duration CHECK_INTERVAL = Duration.ofSeconds(5);

    static Sight of(Observation observation, Instant now) {
        return new Sight(observation, Map.of(), now, now);
    }

    Sight checked(Observation updated, Instant now) {
        return new Sight(updated, documents, observedAt, now);
    }

    Sight assuming(Observation after) {
        return new Sight(after, Map.of(), observedAt, checkedAt);
    }

    Sight with(Action.Document document, String text) {
        Map<Action.Document, String> all = new HashMap<>(documents);
        all.put(document, text);
        return new Sight(observation, Map.copyOf(all), observedAt, checkedAt);
    }
}
