package dev.edgegateway.report;

import dev.edgegateway.api.v1alpha1.Condition;
import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.Write;
import dev.edgegateway.cluster.watch.StoredStatus;
import dev.edgegateway.model.Notice;
import dev.edgegateway.status.Told;
import dev.edgegateway.view.ObjectRef;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The one writer of a kind's status. It writes only what differs, and tells the news once the write is through. */
final class StatusWriter<S> {
    /** A watch that is current this long after a write has shown it, or something that came after it. */
    private static final Duration ECHO = Duration.ofSeconds(2);

    record Kind<S>(String plural, Function<S, List<Condition>> conditions, BiFunction<S, S, List<Notice>> news) {}

    private record Written<S>(S status, String resourceVersion, long at) {}

    private static final class Memory<S> {
        final Outbox.Slot slot;
        Told told = Told.NOTHING;
        boolean posted;
        boolean skipped;
        /** Our own write, until the watch is known to have got that far. */
        @Nullable
        Written<S> written;

        Memory(Outbox.Slot slot) {
            this.slot = slot;
        }
    }

    private final Kind<S> kind;
    private final Outbox outbox;
    private final Events events;
    private final BiConsumer<ObjectRef, Notice> log;
    private final Runnable again;
    private final Map<String, Memory<S>> memories = new HashMap<>();

    /** @param again asks for another pass over the objects */
    StatusWriter(Kind<S> kind, Outbox outbox, Events events, BiConsumer<ObjectRef, Notice> log, Runnable again) {
        this.again = again;
        this.kind = kind;
        this.outbox = outbox;
        this.events = events;
        this.log = log;
    }

    /**
     * Gives the status that the object is to have.
     *
     * @param provedAt when the watch was last known to be current, asked before {@code watched} was read
     */
    S update(StoredStatus<S> watched, long provedAt, UnaryOperator<S> next) {
        Memory<S> memory;
        S before;
        synchronized (this) {
            memory = memories.computeIfAbsent(
                    watched.ref().uid(), uid -> new Memory<>(Outbox.Slot.of("status", watched.ref())));
            before = current(memory, watched, provedAt);
            memory.told = memory.told.after(kind.conditions().apply(before));
        }
        S after = next.apply(before);
        post(memory, watched, provedAt, before, after);
        Told.lasting(kind.conditions().apply(after)).forEach(notice -> events.remind(watched.ref(), notice));
        return after;
    }

    /** Resource versions are never put in order, since they start again when etcd is restored. */
    private S current(Memory<S> memory, StoredStatus<S> watched, long provedAt) {
        Written<S> ours = memory.written;
        if (ours == null
                || ours.resourceVersion().equals(watched.resourceVersion())
                || provedAt - ours.at() > ECHO.toNanos()) {
            memory.written = null;
            return watched.status();
        }
        return ours.status();
    }

    private synchronized void post(Memory<S> memory, StoredStatus<S> watched, long provedAt, S before, S after) {
        // What follows a write must start from its result.
        if (outbox.isUnderWay(memory.slot)) {
            memory.skipped = true;
        } else if (!before.equals(current(memory, watched, provedAt))) {
            again.run();
        } else if (!after.equals(before)) {
            ObjectRef ref = watched.ref();
            memory.posted = true;
            outbox.post(
                    memory.slot,
                    Write.setIf(ref.path(kind.plural()) + "/status", "/metadata/uid", ref.uid(), "/status", after),
                    new Outbox.Receipt() {
                        @Override
                        public void written(String resourceVersion) {
                            tell(memory, ref, before, new Written<>(after, resourceVersion, System.nanoTime()));
                        }

                        @Override
                        public boolean failed(ApiFailure failure) {
                            // If the object is still there after all, the next pass finds that it differs.
                            return !failure.isNotFound();
                        }

                        @Override
                        public void ended() {
                            catchUp(memory);
                        }
                    });
        } else if (memory.posted) {
            memory.posted = false;
            outbox.withdraw(memory.slot);
        }
    }

    private synchronized void tell(Memory<S> memory, ObjectRef ref, S before, Written<S> written) {
        S replaced = memory.written == null ? before : memory.written.status();
        memory.written = written;
        for (Notice notice : kind.news().apply(replaced, written.status())) {
            if (memory.told.isNews(notice)) {
                events.record(ref, notice);
                log.accept(ref, notice);
            }
        }
        memory.told = memory.told.after(kind.conditions().apply(written.status()));
    }

    private synchronized void catchUp(Memory<S> memory) {
        if (memory.skipped) {
            memory.skipped = false;
            again.run();
        }
    }

    synchronized void forgetAllBut(Set<String> uids) {
        memories.values().stream()
                .filter(memory -> memory.posted && !uids.contains(memory.slot.key()))
                .forEach(memory -> outbox.withdraw(memory.slot));
        memories.keySet().retainAll(uids);
    }
}
