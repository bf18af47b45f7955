package dev.edgegateway.report;

import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.Write;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Sha256;
import dev.edgegateway.status.ObjectEvent;
import dev.edgegateway.view.ObjectRef;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/** Writes every Event. One that cannot be written is tried for ten minutes, and each namespace has a bounded queue. */
final class Events {
    /** The API server forgets an Event after an hour by default. Sending one that it still has changes nothing. */
    static final Duration AGAIN = Duration.ofMinutes(10);

    private static final int MAX_WAITING = 2000;
    private static final int MAX_MESSAGE = 1000;

    private final Outbox outbox;
    private final Supplier<Instant> clock;
    /** When each Event with a key last reached the API server, by the suffix of its name. */
    private final Map<String, Instant> sent = new HashMap<>();

    private final Set<String> waiting = new HashSet<>();
    private Instant swept;
    private int count;

    Events(Outbox outbox, Supplier<Instant> clock) {
        this.outbox = outbox;
        this.clock = clock;
        swept = clock.get();
    }

    synchronized void record(ObjectEvent event) {
        if (event.isAlwaysNew()) {
            post(event, Long.toHexString(clock.get().toEpochMilli()) + Integer.toHexString(count++));
        } else {
            // The name follows from the key, so the API server drops the Event if it still has one from any process.
            postIfDue(event, Sha256.abbreviate(Sha256.of(event.object().uid() + event.key())));
        }
    }

    private void postIfDue(ObjectEvent event, String suffix) {
        Instant now = clock.get();
        Instant last = sent.get(suffix);
        if ((last == null || !now.isBefore(last.plus(AGAIN))) && !waiting.contains(suffix) && post(event, suffix)) {
            waiting.add(suffix);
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

    private boolean post(ObjectEvent event, String suffix) {
        String queue = Outbox.Slot.of("Events", event.object()).queue();
        if (outbox.waitingIn(queue) >= MAX_WAITING) {
            return false;
        }
        Instant at = clock.get();
        outbox.post(new Outbox.Slot(queue, suffix), write(event, suffix, at), new Outbox.Receipt() {
            @Override
            public void written(String resourceVersion) {
                settle(suffix, true);
            }

            @Override
            public boolean failed(ApiFailure failure) {
                // The Event exists already, or its namespace is gone.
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

    private static Write write(ObjectEvent event, String suffix, Instant at) {
        ObjectRef object = event.object();
        Notice notice = event.notice();
        String time = at.truncatedTo(ChronoUnit.SECONDS).toString();
        String message = notice.message();
        String name = object.name()
                .substring(0, Math.min(object.name().length(), 200))
                .replaceFirst("[-.]+$", "");
        return Write.create(
                "/api/v1/namespaces/" + (object.namespace().isEmpty() ? "default" : object.namespace()) + "/events",
                Map.of(
                        "metadata",
                        Map.of("name", name + "." + suffix, "annotations", event.annotations()),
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
