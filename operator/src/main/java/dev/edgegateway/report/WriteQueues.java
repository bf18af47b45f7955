package dev.edgegateway.report;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Decides which writes go out when. Each lane has one under way at a time, and the lanes take turns. A write that is slow
 * stops counting against the others, so no number of lanes that hang can hold up the rest for long. Times are in
 * nanoseconds, and callers take turns.
 */
final class WriteQueues<T> {
    static final int AT_ONCE = 8;
    static final Duration SLOW = Duration.ofMillis(500);
    static final Duration LONGEST_WAIT = Duration.ofSeconds(15);

    private static final Duration FIRST_WAIT = Duration.ofMillis(500);
    /** After a failure, whichever of its writes is next. */
    private static final Duration LANE_PAUSE = Duration.ofMillis(200);

    record Turn<T>(String lane, String key, T item, int failures) {}

    private record Waiting<T>(T item, int failures, long notBefore) {}

    private static final class Lane<T> {
        final Map<String, Waiting<T>> waiting = new LinkedHashMap<>();

        @Nullable
        Turn<T> underWay;

        boolean withdrawn;
        long notBefore;

        Lane(long now) {
            notBefore = now;
        }
    }

    private final Map<String, Lane<T>> lanes = new LinkedHashMap<>();
    /** When each write began that is under way, and counts against the others. */
    private final Map<String, Long> counted = new HashMap<>();

    /** It replaces what waits under this key, and keeps that one's place and back-off. */
    void add(String lane, String key, T item, long now) {
        lanes.computeIfAbsent(lane, name -> new Lane<>(now))
                .waiting
                .merge(
                        key,
                        new Waiting<>(item, 0, now),
                        (before, fresh) -> new Waiting<>(item, before.failures(), before.notBefore()));
    }

    /** One that is under way is not tried again. */
    void withdraw(String name, String key) {
        Lane<T> lane = lanes.get(name);
        if (lane != null) {
            lane.waiting.remove(key);
            lane.withdrawn |= underWay(name, key).isPresent();
        }
    }

    /** The one that is under way is the newest after all. */
    void confirm(String name, String key) {
        Lane<T> lane = lanes.get(name);
        if (lane != null) {
            lane.waiting.remove(key);
            lane.withdrawn = false;
        }
    }

    Optional<T> underWay(String name, String key) {
        return Optional.ofNullable(lanes.get(name))
                .map(lane -> lane.underWay)
                .filter(turn -> turn.key().equals(key))
                .map(Turn::item);
    }

    int waitingIn(String name) {
        Lane<T> lane = lanes.get(name);
        return lane == null ? 0 : lane.waiting.size();
    }

    boolean isEmpty() {
        return lanes.isEmpty();
    }

    /** The writes to begin now. Each must be {@link #finish finished}. */
    List<Turn<T>> begin(long now) {
        lanes.values().removeIf(lane -> lane.underWay == null && lane.waiting.isEmpty());
        counted.values().removeIf(began -> now - began >= SLOW.toNanos());
        List<Turn<T>> turns = new ArrayList<>();
        for (Map.Entry<String, Lane<T>> entry : lanes.entrySet()) {
            Lane<T> lane = entry.getValue();
            if (counted.size() < AT_ONCE && lane.underWay == null && now - lane.notBefore >= 0) {
                due(entry.getKey(), lane, now).ifPresent(turn -> {
                    lane.waiting.remove(turn.key());
                    lane.underWay = turn;
                    lane.withdrawn = false;
                    counted.put(turn.lane(), now);
                    turns.add(turn);
                });
            }
        }
        return turns;
    }

    private Optional<Turn<T>> due(String name, Lane<T> lane, long now) {
        return lane.waiting.entrySet().stream()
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
        Lane<T> lane = lanes.remove(turn.lane());
        if (lane == null) {
            return false;
        }
        lanes.put(turn.lane(), lane);
        counted.remove(turn.lane());
        lane.underWay = null;
        if (again) {
            lane.notBefore = now + LANE_PAUSE.toNanos();
            Waiting<T> newer = lane.waiting.remove(turn.key());
            long wait = Math.min(FIRST_WAIT.toNanos() << Math.min(turn.failures(), 10), LONGEST_WAIT.toNanos());
            if (newer != null || !lane.withdrawn) {
                lane.waiting.put(
                        turn.key(),
                        new Waiting<>(newer == null ? turn.item() : newer.item(), turn.failures() + 1, now + wait));
            }
        }
        return lane.waiting.containsKey(turn.key());
    }
}
