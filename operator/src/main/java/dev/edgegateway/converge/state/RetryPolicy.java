package dev.edgegateway.converge.state;

import dev.edgegateway.converge.Action;
import dev.edgegateway.model.Reason;
import java.time.Duration;
import java.util.Collections;
import java.util.List;

/** How long to wait after a failure. The first wait doubles with each further failure, up to the longest. */
public record RetryPolicy(Duration first, Duration longest) {
    private static final Duration SOON = Duration.ofSeconds(2);

    /** The last line covers every failure that has no line of its own, so a new kind is paced from the start. */
    public static RetryPolicy of(Task task, Reason reason, Duration resync, boolean haproxyRuns) {
        if (reason == Reason.HOST_UNREACHABLE) {
            return new RetryPolicy(Duration.ofMillis(500), resync);
        }
        if (task.equals(Task.LOG_IN) && !reason.mayPass()) {
            // By default that is four refused logins in ten minutes, one fewer than fail2ban allows.
            return new RetryPolicy(resync.multipliedBy(2), least(resync.multipliedBy(30), Duration.ofMinutes(15)));
        }
        if (task.equals(Task.repair(Action.Remedy.RELOAD)) || task.equals(Task.repair(Action.Remedy.RESTART))) {
            return new RetryPolicy(Duration.ofSeconds(10), Duration.ofMinutes(15));
        }
        if (reason == Reason.RELOAD_FAILED && haproxyRuns) {
            // Each such try may close the ports for a moment.
            return new RetryPolicy(resync.multipliedBy(10), Duration.ofDays(1));
        }
        if (task.equals(Task.INSTALL) || task.equals(Task.INTEGRATE)) {
            return new RetryPolicy(least(resync, Duration.ofSeconds(30)), Duration.ofMinutes(10));
        }
        if (task.isRecheck()) {
            return new RetryPolicy(Duration.ofMillis(200), Duration.ofMinutes(1));
        }
        if (task.equals(Task.LOOK)) {
            return new RetryPolicy(SOON, ObservationCache.CHECK_INTERVAL);
        }
        return new RetryPolicy(SOON, Collections.max(List.of(resync, Duration.ofSeconds(10))));
    }

    public Duration after(int failures) {
        return least(first.multipliedBy(1L << Math.min(failures - 1, 20)), longest);
    }

    private static Duration least(Duration one, Duration other) {
        return one.compareTo(other) < 0 ? one : other;
    }
}
