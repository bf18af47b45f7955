package dev.edgegateway.status;

import dev.edgegateway.api.v1alpha1.Condition;
import dev.edgegateway.model.Notice;
import dev.edgegateway.view.ObjectRef;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * Remembers the last status that was worked out for one object, and derives Events from how its conditions change. The
 * Events depend on no write, so they also tell of a fault while the API server refuses the status.
 */
public final class StatusHistory<S> {
    /** A Warning that has lasted this long is recorded as lasting, since its first Event will expire. */
    static final Duration REMINDER = Duration.ofMinutes(10);

    private final Function<S, List<Condition>> conditions;
    private S watched;
    private S latest;

    /** The last reason of Ready other than Progressing and Pending. */
    private String settledReason;

    /** When each Warning that still holds was first seen, by its reason. */
    private Map<String, Instant> warnings = Map.of();

    /** @param watched the status that the object has. Its conditions count as announced. */
    public StatusHistory(S watched, Function<S, List<Condition>> conditions) {
        this.conditions = conditions;
        this.watched = watched;
        latest = watched;
        settledReason = settledReason(watched).orElse("");
    }

    /** The status to build the next one on: our latest, until the watch shows that the object's status has changed. */
    public S previous(S watchedNow) {
        return watchedNow.equals(watched) ? latest : watchedNow;
    }

    public S latest() {
        return latest;
    }

    /** Makes {@code next} the latest status, and gives the Events that are due. */
    public List<ObjectEvent> advance(ObjectRef object, S watchedNow, S next, Instant now) {
        List<ObjectEvent> events = new ArrayList<>();
        Map<String, Instant> holding = new HashMap<>();
        for (Condition condition : conditions.apply(next)) {
            Conditions.notice(condition).ifPresent(notice -> {
                // A fault that returns after a change is announced again, because the change did not mend it.
                if (hasNewReason(condition)
                        && (notice.warning() || !notice.reason().equals(settledReason))) {
                    events.add(ObjectEvent.happened(object, notice));
                }
                if (notice.warning()) {
                    Instant since = warnings.getOrDefault(notice.reason(), now);
                    holding.put(notice.reason(), since);
                    if (!now.isBefore(since.plus(REMINDER))) {
                        events.add(new ObjectEvent(object, notice, notice.reason(), Map.of()));
                    }
                }
            });
        }
        warnings = Map.copyOf(holding);
        settledReason = settledReason(next).orElse(settledReason);
        watched = watchedNow;
        // An object at rest shares its status with the watch, which saves a copy of each.
        latest = next.equals(watchedNow) ? watchedNow : next;
        return events;
    }

    private boolean hasNewReason(Condition condition) {
        return Condition.find(conditions.apply(latest), condition.type())
                .filter(before -> condition.reason().equals(before.reason()))
                .isEmpty();
    }

    private Optional<String> settledReason(S status) {
        return Condition.find(conditions.apply(status), Condition.READY)
                .flatMap(Conditions::notice)
                .map(Notice::reason);
    }
}
