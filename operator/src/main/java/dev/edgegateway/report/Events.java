package dev.edgegateway.report;

import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.Write;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Sha256;
import dev.edgegateway.view.ObjectRef;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/** Writes Events. One that cannot be written is tried for ten minutes, and a namespace has only so many waiting. */
public final class Events {
    /** The API server forgets an Event after an hour by default. Sending one that it still has changes nothing. */
    static final Duration AGAIN = Duration.ofMinutes(10);

    private static final int MAX_WAITING = 2000;
    private static final int MAX_MESSAGE = 1000;

    private final Outbox outbox;
    private final Supplier<Instant> clock;
    /** By the suffix of the Event's name. */
    private final Map<String, Instant> sent = new HashMap<>();

    private final Set<String> waiting = new HashSet<>();
    private Instant swept;
    private int count;

    Events(Outbox outbox, Supplier<Instant> clock) {
        this.outbox = outbox;
        this.clock = clock;
        swept = clock.get();
    }

    /** For something that happened. */
    public synchronized void record(ObjectRef object, Notice notice) {
        post(object, notice, Long.toHexString(clock.get().toEpochMilli()) + Integer.toHexString(count++));
    }

    /** For something that happens once for each key. The API server drops a second Event, such as one after a restart. */
    synchronized void recordOnce(ObjectRef object, Notice notice, String key) {
        post(object, notice, suffix(object, key));
    }

    /**
     * For a state, to be called for as long as it lasts. The Event's name follows from its text, so a restart does not
     * repeat it either.
     */
    public synchronized void recordLasting(ObjectRef object, Notice notice) {
        postIfDue(object, notice, suffix(object, notice.toString()));
    }

    /** For a state whose beginning was {@link #record recorded}, so that it still has an Event after that one expires. */
    synchronized void remind(ObjectRef object, Notice notice) {
        String suffix = suffix(object, notice.reason());
        sent.putIfAbsent(suffix, clock.get());
        postIfDue(object, notice, suffix);
    }

    private void postIfDue(ObjectRef object, Notice notice, String suffix) {
        Instant now = clock.get();
        Instant last = sent.get(suffix);
        if ((last == null || !now.isBefore(last.plus(AGAIN))) && !waiting.contains(suffix)) {
            if (post(object, notice, suffix)) {
                waiting.add(suffix);
            }
        }
        if (now.isAfter(swept.plus(AGAIN))) {
            swept = now;
            sent.values().removeIf(at -> now.isAfter(at.plus(AGAIN.multipliedBy(3))));
        }
    }

    private synchronized void settle(String suffix, boolean arrived) {
        if (waiting.remove(suffix) && arrived) {
            sent.put(suffix, clock.get());
        }
    }

    private boolean post(ObjectRef object, Notice notice, String suffix) {
        String lane = Outbox.Slot.of("Events", object).lane();
        if (outbox.waitingIn(lane) >= MAX_WAITING) {
            return false;
        }
        Instant at = clock.get();
        outbox.post(new Outbox.Slot(lane, suffix), event(object, notice, suffix, at), new Outbox.Receipt() {
            @Override
            public void written(String resourceVersion) {
                settle(suffix, true);
            }

            @Override
            public boolean failed(ApiFailure failure) {
                // It is there already, or its namespace is not.
                boolean needless = failure.isConflict() || failure.isNotFound();
                boolean again = !needless && clock.get().isBefore(at.plus(AGAIN));
                if (!again) {
                    settle(suffix, needless);
                }
                return again;
            }
        });
        return true;
    }

    private static String suffix(ObjectRef object, String text) {
        return Sha256.abbreviate(Sha256.of(object.uid() + text));
    }

    private static Write event(ObjectRef object, Notice notice, String suffix, Instant at) {
        String time = at.truncatedTo(ChronoUnit.SECONDS).toString();
        String message = notice.message();
        String name = object.name()
                .substring(0, Math.min(object.name().length(), 200))
                .replaceFirst("[-.]+$", "");
        return Write.create(
                "/api/v1/namespaces/" + (object.namespace().isEmpty() ? "default" : object.namespace()) + "/events",
                Map.of(
                        "metadata",
                        Map.of("name", name + "." + suffix),
                        "involvedObject",
                        Map.of(
                                "apiVersion", object.apiVersion(),
                                "kind", object.kind(),
                                "namespace", object.namespace(),
                                "name", object.name(),
                                "uid", object.uid()),
                        "type",
                        notice.warning() ? "Warning" : "Normal",
                        "reason",
                        notice.reason(),
                        "message",
                        message.length() > MAX_MESSAGE ? message.substring(0, MAX_MESSAGE) + "..." : message,
                        "source",
                        Map.of("component", "edgegateway"),
                        "firstTimestamp",
                        time,
                        "lastTimestamp",
                        time,
                        "count",
                        1));
    }
}
