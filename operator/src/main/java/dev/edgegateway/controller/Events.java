package dev.edgegateway.controller;

import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Sha256;
import dev.edgegateway.view.ObjectRef;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.EventBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes Events in the background. They are best effort: with the API server down, the oldest are dropped. */
final class Events implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Events.class);
    private static final int MAX_WAITING = 2000;
    private static final int MAX_REMEMBERED = 20_000;
    private static final int MAX_MESSAGE = 1000;

    private record Waiting(ObjectRef object, Notice notice, String suffix, Instant at) {}

    private final KubernetesClient client;
    private final Loop loop = new Loop("events", Duration.ofMillis(50));
    private final Deque<Waiting> waiting = new ArrayDeque<>();
    private final Set<String> recorded = new LinkedHashSet<>();

    Events(KubernetesClient client) {
        this.client = client;
    }

    void start() {
        loop.start(this::flush);
    }

    void record(ObjectRef object, Notice notice) {
        add(object, notice, Long.toHexString(System.currentTimeMillis()) + Integer.toHexString(notice.hashCode()));
    }

    /** For a state that lasts. The Event's name follows from its text, so a restart does not repeat it either. */
    synchronized void recordOnce(ObjectRef object, Notice notice) {
        String suffix = Sha256.abbreviate(Sha256.of(object.uid() + notice));
        if (recorded.add(suffix)) {
            if (recorded.size() > MAX_REMEMBERED) {
                recorded.remove(recorded.iterator().next());
            }
            add(object, notice, suffix);
        }
    }

    private synchronized void add(ObjectRef object, Notice notice, String suffix) {
        if (waiting.size() == MAX_WAITING) {
            waiting.removeFirst();
        }
        waiting.addLast(new Waiting(object, notice, suffix, Instant.now()));
        loop.request();
    }

    private synchronized @Nullable Waiting first() {
        return waiting.peekFirst();
    }

    private synchronized void done(Waiting sent) {
        waiting.remove(sent);
    }

    private void flush() {
        for (Waiting next = first(); next != null; next = first()) {
            try {
                client.resource(event(next)).create();
            } catch (KubernetesClientException e) {
                if (e.getCode() <= 0 || e.getCode() >= 500) {
                    throw e;
                }
                LOG.atLevel(e.getCode() == 409 ? org.slf4j.event.Level.DEBUG : org.slf4j.event.Level.WARN)
                        .log("An Event for {} was refused: {}", next.object(), e.getMessage());
            }
            done(next);
        }
    }

    private static Event event(Waiting event) {
        ObjectRef object = event.object();
        String time = event.at().truncatedTo(ChronoUnit.SECONDS).toString();
        String message = event.notice().message();
        return new EventBuilder()
                .withNewMetadata()
                .withName(object.name()
                                .substring(0, Math.min(object.name().length(), 200))
                                .replaceFirst("[-.]+$", "") + "." + event.suffix())
                .withNamespace(object.namespace().isEmpty() ? "default" : object.namespace())
                .endMetadata()
                .withNewInvolvedObject()
                .withApiVersion(object.apiVersion())
                .withKind(object.kind())
                .withNamespace(object.namespace().isEmpty() ? null : object.namespace())
                .withName(object.name())
                .withUid(object.uid())
                .endInvolvedObject()
                .withType(event.notice().warning() ? "Warning" : "Normal")
                .withReason(event.notice().reason())
                .withMessage(message.length() > MAX_MESSAGE ? message.substring(0, MAX_MESSAGE) + "..." : message)
                .withNewSource()
                .withComponent("edgegateway")
                .endSource()
                .withFirstTimestamp(time)
                .withLastTimestamp(time)
                .withCount(1)
                .build();
    }

    @Override
    public void close() {
        loop.close();
    }
}
