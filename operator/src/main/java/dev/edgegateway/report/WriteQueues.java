package dev.edgegateway.report;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Decides which writes go out when. Each queue has one write under way at a time, and the queues take turns. A slow write
 * stops counting towards the limit, so queues that hang delay the others only briefly. Times are in nanoseconds. It is not
 * thread-safe.
 */
final class WriteQueues<T> {
    static final int AT_ONCE = 8;
    static final Duration SLOW = Duration.ofMillis(500);
    static final Duration LONGEST_WAIT = Duration.ofSeconds(15);

    private static final Duration FIRST_WAIT = Duration.ofMillis(500);
    /** After a failure, a queue waits this long before any of its writes. */
    private static final Duration QUEUE_PAUSE = Duration.ofMillis(200);

    record Turn<T>(String queue, String key, T item, int failures) {}

    private record Waiting<T>(T item, int failures, long notBefore) {}

    private static final class Queue<T> {
        final Map<String, Waiting<T>> waiting = new LinkedHashMap<>();

        @Nullable
        Turn<T> underWay;

        boolean withdrawn;
        long notBefore;

        Queue(long now) {
            notBefore = now;
        }
    }

    private final Map<String, Queue<T>> queues = new LinkedHashMap<>();
    /** The start of each write that counts towards {@link #AT_ONCE}, by queue. */
    private final Map<String, Long> counted = new HashMap<>();

    private OptionalLong pausedUntil = OptionalLong.empty();

    /** Holds back all queues for this long, unless an earlier pause lasts longer. */
    void pause(Duration wait, long now) {
        long until = now + wait.toNanos();
        if (pausedUntil.isEmpty() || until - pausedUntil.getAsLong() > 0) {
            pausedUntil = OptionalLong.of(until);
        }
    }

    /** The item replaces one that waits under this key, and keeps that one's place and back-off. */
    void add(String queue, String key, T item, long now) {
        queues.computeIfAbsent(queue, name -> new Queue<>(now))
                .waiting
                .merge(
                        key,
                        new Waiting<>(item, 0, now),
                        (before, fresh) -> new Waiting<>(item, before.failures(), before.notBefore()));
    }

    /** Drops what waits under this key. If that write is under way, it is not tried again. */
    void withdraw(String name, String key) {
        Queue<T> queue = queues.get(name);
        if (queue != null) {
            queue.waiting.remove(key);
            queue.withdrawn |= underWay(name, key).isPresent();
        }
    }

    /** Makes the write that is under way the wanted one again, in place of a newer one or a withdrawal. */
    void confirm(String name, String key) {
        Queue<T> queue = queues.get(name);
        if (queue != null) {
            queue.waiting.remove(key);
            queue.withdrawn = false;
        }
    }

    Optional<T> underWay(String name, String key) {
        return Optional.ofNullable(queues.get(name))
                .map(queue -> queue.underWay)
                .filter(turn -> turn.key().equals(key))
                .map(Turn::item);
    }

    int waitingIn(String name) {
        Queue<T> queue = queues.get(name);
        return queue == null ? 0 : queue.waiting.size();
    }

    boolean isEmpty() {
        return queues.isEmpty();
    }

    /** The writes to begin now. Each must be {@link #finish finished}. */
    List<Turn<T>> begin(long now) {
        queues.values().removeIf(queue -> queue.underWay == null && queue.waiting.isEmpty());
        counted.values().removeIf(began -> now - began >= SLOW.toNanos());
        List<Turn<T>> turns = new ArrayList<>();
        if (pausedUntil.isPresent() && now - pausedUntil.getAsLong() < 0) {
            return turns;
        }
        for (Map.Entry<String, Queue<T>> entry : queues.entrySet()) {
            Queue<T> queue = entry.getValue();
            if (counted.size() < AT_ONCE && queue.underWay == null && now - queue.notBefore >= 0) {
                due(entry.getKey(), queue, now).ifPresent(turn -> {
                    queue.waiting.remove(turn.key());
                    queue.underWay = turn;
                    queue.withdrawn = false;
                    counted.put(turn.queue(), now);
                    turns.add(turn);
                });
            }
        }
        return turns;
    }

    private Optional<Turn<T>> due(String name, Queue<T> queue, long now) {
        return queue.waiting.entrySet().stream()
                .filter(one -> now - one.getValue().notBefore() >= 0)
                .findFirst()
                .map(one -> new Turn<>(
                        name,
                        one.getKey(),
                        one.getValue().item(),
                        one.getValue().failures()));
    }

    /** Gives whether something still waits under the turn's key. */
    boolean finish(Turn<T> turn, boolean again, long now) {
        Queue<T> queue = queues.remove(turn.queue());
        if (queue == null) {
            return false;
        }
        queues.put(turn.queue(), queue);
        counted.remove(turn.queue());
        queue.underWay = null;
        if (again) {
            queue.notBefore = now + QUEUE_PAUSE.toNanos();
            Waiting<T> newer = queue.waiting.remove(turn.key());
            long wait = Math.min(FIRST_WAIT.toNanos() << Math.min(turn.failures(), 10), LONGEST_WAIT.toNanos());
            if (newer != null || !queue.withdrawn) {
                queue.waiting.put(
                        turn.key(),
                        new Waiting<>(newer == null ? turn.item() : newer.item(), turn.failures() + 1, now + wait));
            }
        }
        return queue.waiting.containsKey(turn.key());
    }
}
