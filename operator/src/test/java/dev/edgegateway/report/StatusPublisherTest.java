package dev.edgegateway.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.cluster.client.FaultLog;
import dev.edgegateway.cluster.client.Write;
import dev.edgegateway.lab.Wait;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class StatusPublisherTest {
    private static final Outbox.Slot SLOT = new Outbox.Slot("status", "uid");

    /** It is not started, so what is posted stays in its queue. */
    private final Outbox outbox = new Outbox(null, new FaultLog());

    private final StatusPublisher publisher = new StatusPublisher(outbox, Map::of);
    private volatile List<StatusWrite> wanted =
            List.of(new StatusWrite(SLOT, Write.merge("/path", "status"), "1", failure -> true));

    @Test
    void aSourceThatIsAlwaysBusyOrAlwaysThrowsHoldsUpNoOther() {
        StatusPublisher.Source busy = (gateways, now) -> {
            publisher.requestPass();
            return List.of();
        };
        StatusPublisher.Source broken = (gateways, now) -> {
            throw new IllegalStateException("on purpose");
        };
        try (publisher) {
            publisher.start(new ThreadMonitor(), busy, List.of(broken, (gateways, now) -> wanted));
            Wait.until("the write to be posted", () -> outbox.waitingIn(SLOT.queue()) > 0);
            assertThat(outbox.waitingIn(SLOT.queue())).isOne();

            wanted = List.of();

            Wait.until("the write to be withdrawn", () -> outbox.waitingIn(SLOT.queue()) == 0);
        }
    }
}
