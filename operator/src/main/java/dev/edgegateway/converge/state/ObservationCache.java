package dev.edgegateway.converge.state;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.observed.Observation;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The latest observation of the host, and how old it is.
 *
 * @param observation null if the host has to be observed before anything else
 * @param takenFor the assignment at the time when the observation was asked for
 * @param documents those that have been read since that observation
 * @param checkedAt when the host's HAProxy was last looked at
 */
public record ObservationCache(
        @Nullable Observation observation,
        @Nullable Assignment takenFor,
        Map<Action.Document, String> documents,
        Instant observedAt,
        Instant checkedAt) {
    public static final Duration CHECK_INTERVAL = Duration.ofSeconds(5);
    static final ObservationCache NONE = new ObservationCache(null, null, Map.of(), Instant.EPOCH, Instant.EPOCH);

    public static ObservationCache of(Observation observation, Assignment takenFor, Instant now) {
        return new ObservationCache(observation, takenFor, Map.of(), now, now);
    }

    public boolean isOutdatedBy(Assignment job) {
        return takenFor != null && job.needsANewLookAfter(takenFor);
    }

    public ObservationCache checked(Observation updated, Instant now) {
        return new ObservationCache(updated, takenFor, documents, observedAt, now);
    }

    /** Takes the host to be as a confirmed write left it. */
    public ObservationCache assuming(Observation after) {
        return new ObservationCache(after, takenFor, Map.of(), observedAt, checkedAt);
    }

    public ObservationCache with(Action.Document document, String text) {
        Map<Action.Document, String> all = new HashMap<>(documents);
        all.put(document, text);
        return new ObservationCache(observation, takenFor, Map.copyOf(all), observedAt, checkedAt);
    }
}
