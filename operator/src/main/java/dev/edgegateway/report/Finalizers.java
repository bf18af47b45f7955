package dev.edgegateway.report;

import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.Write;
import dev.edgegateway.cluster.watch.WatchedGateway;
import dev.edgegateway.model.Notice;
import dev.edgegateway.status.ObjectEvent;
import dev.edgegateway.view.ObjectRef;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Puts our finalizer on a gateway, and takes it off. */
public final class Finalizers {
    private final Outbox outbox;
    private final Events events;

    Finalizers(Outbox outbox, Events events) {
        this.outbox = outbox;
        this.events = events;
    }

    /**
     * Returns at once. Call it for each version of the gateway, since a patch is for one version alone.
     *
     * @param afterwards the Events to record once the patch is through
     */
    public void set(WatchedGateway gateway, boolean wanted, List<Notice> afterwards) {
        ObjectRef ref = gateway.ref();
        if (gateway.finalizers().contains(Keys.RESTORE_FINALIZER) == wanted) {
            forget(ref);
            return;
        }
        List<String> finalizers = new ArrayList<>(gateway.finalizers());
        finalizers.remove(Keys.RESTORE_FINALIZER);
        if (wanted) {
            finalizers.add(Keys.RESTORE_FINALIZER);
        }
        Map<String, Object> metadata =
                Map.of("resourceVersion", gateway.stored().resourceVersion(), "finalizers", finalizers);
        outbox.post(
                slot(ref), Write.merge(ref.path("edgegateways"), Map.of("metadata", metadata)), new Outbox.Receipt() {
                    @Override
                    public void written(String resourceVersion) {
                        afterwards.forEach(notice -> events.record(ObjectEvent.lasting(ref, notice)));
                    }

                    @Override
                    public boolean failed(ApiFailure failure) {
                        return UNLESS_OVERTAKEN.failed(failure);
                    }
                });
    }

    void forget(ObjectRef gateway) {
        outbox.withdraw(slot(gateway));
    }

    private static Outbox.Slot slot(ObjectRef gateway) {
        return Outbox.Slot.of("the finalizers", gateway);
    }
}
