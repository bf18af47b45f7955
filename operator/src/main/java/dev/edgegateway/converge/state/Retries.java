package dev.edgegateway.converge.state;

import dev.edgegateway.model.Problem;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The tasks that have failed lately, and when each may be tried again. */
public record Retries(Map<Task, Retry> byTask) {
    public static final Retries NONE = new Retries(Map.of());

    /** A try can come to nothing through no fault, as when the host changed just before it. So a few are free. */
    private static final int FREE_TRIES = 2;

    /** A failure that has not come back this long after its wait is forgotten. */
    private static final Duration MEMORY = Duration.ofMinutes(10);

    /** @param problem null while only free tries have been used */
    public record Retry(
            int freeTriesUsed, int failures, @Nullable Problem problem, Instant due) {}

    public Retries failed(Task task, Problem problem, RetryPolicy policy, Instant now) {
        Retry last = last(task, now);
        int failures = last.failures() + 1;
        return with(task, new Retry(last.freeTriesUsed(), failures, problem, now.plus(policy.after(failures))), now);
    }

    /** Counts a try that has not been seen to work. Unless the task is cleared meanwhile, a run of these counts as failing. */
    public Retries inconclusive(Task task, Problem problem, RetryPolicy policy, Instant now) {
        Retry last = last(task, now);
        return last.freeTriesUsed() >= FREE_TRIES
                ? failed(task, problem, policy, now)
                : with(task, new Retry(last.freeTriesUsed() + 1, last.failures(), last.problem(), now), now);
    }

    public Retries cleared(Task task) {
        if (!byTask.containsKey(task)) {
            return this;
        }
        Map<Task, Retry> rest = new HashMap<>(byTask);
        rest.remove(task);
        return new Retries(Map.copyOf(rest));
    }

    /** Why it failed last, whether or not its wait is over. */
    public Optional<Problem> problem(Task task) {
        return Optional.ofNullable(byTask.get(task)).map(Retry::problem);
    }

    /** The end of its wait, if that is still to come. */
    public Optional<Instant> waitsUntil(Task task, Instant now) {
        return Optional.ofNullable(byTask.get(task)).map(Retry::due).filter(now::isBefore);
    }

    /** When each task may be tried again. */
    public Stream<Instant> dueTimes() {
        return byTask.values().stream().map(Retry::due);
    }

    private Retry last(Task task, Instant now) {
        Retry last = byTask.get(task);
        return last == null || isForgotten(last, now) ? new Retry(0, 0, null, now) : last;
    }

    private Retries with(Task task, Retry retry, Instant now) {
        Map<Task, Retry> all = new HashMap<>(byTask);
        all.values().removeIf(old -> isForgotten(old, now));
        all.put(task, retry);
        return new Retries(Map.copyOf(all));
    }

    private static boolean isForgotten(Retry retry, Instant now) {
        return retry.due().plus(MEMORY).isBefore(now);
    }
}
