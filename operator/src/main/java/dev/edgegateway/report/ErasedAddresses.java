package dev.edgegateway.report;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/** Notices an Ingress whose addresses another controller keeps erasing, and spaces out the writes to it. */
final class ErasedAddresses {
    private static final int TOLERATED = 3;
    private static final Duration PAUSE = Duration.ofMinutes(5);

    /** @param count the writes that each found the status empty, with less than two pauses between them */
    private record Writes(int count, String resourceVersion, Instant last) {}

    private final Map<String, Writes> byUid = new HashMap<>();

    /** A write that is repeated before the watch has shown it gives the same version, and counts once. */
    synchronized void filled(String uid, String resourceVersion, Instant now) {
        byUid.values()
                .removeIf(writes -> writes.last().plus(PAUSE.multipliedBy(2)).isBefore(now));
        Writes before = byUid.get(uid);
        if (before == null || !before.resourceVersion().equals(resourceVersion)) {
            byUid.put(uid, new Writes(before == null ? 1 : before.count() + 1, resourceVersion, now));
        }
    }

    /** The operator has taken the addresses back itself. */
    synchronized void withdrawn(String uid) {
        byUid.remove(uid);
    }

    synchronized boolean mustWait(String uid, Instant now) {
        Writes writes = byUid.get(uid);
        return writes != null
                && writes.count() >= TOLERATED
                && now.isBefore(writes.last().plus(PAUSE));
    }
}
