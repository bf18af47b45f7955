package dev.edgegateway.report;

import dev.edgegateway.cluster.client.Write;
import dev.edgegateway.cluster.watch.StoredStatus;
import dev.edgegateway.cluster.watch.WatchedIngress;
import dev.edgegateway.view.ObjectRef;
import java.util.Map;
import java.util.Optional;

/**
 * A write that would give an object the status that it should have.
 *
 * @param seenVersion the resource version at which the status was seen to differ, or empty if the watch keeps none
 */
record StatusWrite(Outbox.Slot slot, Write write, String seenVersion, Outbox.Receipt receipt) {
    /** Replaces the whole status of one of our own kinds. It is empty if the object has that status already. */
    static <S> Optional<StatusWrite> replace(StoredStatus<S> stored, String plural, S status, Outbox.Receipt receipt) {
        ObjectRef ref = stored.ref();
        return status.equals(stored.status())
                ? Optional.empty()
                : Optional.of(new StatusWrite(
                        Outbox.Slot.of("status", ref),
                        Write.setIf(ref.path(plural) + "/status", "/metadata/uid", ref.uid(), "/status", status),
                        stored.resourceVersion(),
                        receipt));
    }

    /** Sets our fields in a status that other controllers share. Fields that we set before and leave out here are removed. */
    static StatusWrite apply(ObjectRef ref, String plural, Map<String, Object> fields, Outbox.Receipt receipt) {
        Map<String, Object> object = Map.of(
                "apiVersion", ref.apiVersion(),
                "kind", ref.kind(),
                "metadata", Map.of("name", ref.name(), "namespace", ref.namespace(), "uid", ref.uid()),
                "status", fields);
        return new StatusWrite(
                Outbox.Slot.of(ref.kind() + " status", ref),
                Write.apply(ref.path(plural) + "/status", WatchedIngress.FIELD_MANAGER, object),
                "",
                receipt);
    }

    /** Whether this is the earlier write again, only because the watch has not yet shown its effect. */
    boolean repeats(StatusWrite earlier) {
        return !seenVersion.isEmpty() && seenVersion.equals(earlier.seenVersion) && write.equals(earlier.write);
    }
}
