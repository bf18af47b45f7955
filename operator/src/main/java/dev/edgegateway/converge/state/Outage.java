package dev.edgegateway.converge.state;

import static java.util.stream.Collectors.toSet;

import dev.edgegateway.converge.Action;
import dev.edgegateway.model.Problem;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A time during which the host's clients may not be served.
 *
 * @param since when that was first seen, or the last remedy ended
 * @param confirmed whether a second look has shown it too. One alone may fall into somebody else's reload.
 * @param tried the remedies that have been used on it
 * @param failure why the last of them failed, if it did
 * @param unverified the last repair that the host carried out, until a look shows whether HAProxy answers after it
 */
public record Outage(
        Instant since,
        boolean confirmed,
        Set<Action.Remedy> tried,
        @Nullable Problem failure,
        Action.@Nullable Repair unverified) {
    private static final Duration SECOND_LOOK = Duration.ofSeconds(1);

    public static Outage suspected(Instant now) {
        return new Outage(now, false, Set.of(), null, null);
    }

    /** A look from this time on counts as the second look. */
    public Instant settledAt() {
        return since.plus(SECOND_LOOK);
    }

    public Outage confirm() {
        return new Outage(since, true, tried, failure, unverified);
    }

    public Outage after(Action.Repair repair, @Nullable Problem problem, Instant now) {
        Set<Action.Remedy> all =
                Stream.concat(tried.stream(), Stream.of(repair.remedy())).collect(toSet());
        return new Outage(now, confirmed, all, problem, problem == null ? repair : null);
    }

    public Outage verified(@Nullable Problem problem) {
        return new Outage(since, confirmed, tried, problem, null);
    }
}
