package dev.edgegateway.converge.state;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.observed.Observation;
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
public record ObservationCache(
        @Nullable Observation observation,
        Map<Action.Document, String> documents,
        Instant observedAt,
        Instant checkedAt) {
    public static final ObservationCache NONE = new ObservationCache(null, Map.of(), Instant.EPOCH, Instant.EPOCH);
    public static final Duration CHECK_INTERVAL = Duration.ofSeconds(5);

    public static ObservationCache of(Observation observation, Instant now) {
        return new ObservationCache(observation, Map.of(), now, now);
    }

    public ObservationCache checked(Observation updated, Instant now) {
        return new ObservationCache(updated, documents, observedAt, now);
    }

    public ObservationCache assuming(Observation after) {
        return new ObservationCache(after, Map.of(), observedAt, checkedAt);
    }

    public ObservationCache with(Action.Document document, String text) {
        Map<Action.Document, String> all = new HashMap<>(documents);
        all.put(document, text);
        return new ObservationCache(observation, Map.copyOf(all), observedAt, checkedAt);
    }
}
