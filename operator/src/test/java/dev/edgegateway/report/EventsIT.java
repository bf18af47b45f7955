package dev.edgegateway.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.ApiServer;
import dev.edgegateway.cluster.client.FaultLog;
import dev.edgegateway.cluster.client.Write;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.Wait;
import dev.edgegateway.model.Notice;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import dev.edgegateway.status.ObjectEvent;
import dev.edgegateway.view.ObjectRef;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class EventsIT {
    private static final Notice FAULT = Notice.warning("NotPermitted", "It lasts.");

    private final Cluster cluster = Cluster.shared();
    private final String namespace = "events-" + Ports.reserve();
    private final ObjectRef object = new ObjectRef("v1", "Service", namespace, "shop", "uid", "");
    private volatile Instant now = Instant.now();

    @Test
    void aLastingFaultHasOneEventHoweverItsWritesFailAndWhenItExpires() {
        cluster.createNamespace(namespace);
        cluster.apply(
                "{apiVersion: v1, kind: ServiceAccount, metadata: {name: writer, namespace: %s}}".formatted(namespace));
        Config config =
                Config.fromKubeconfig(cluster.kubeconfigFor(namespace, "writer").toFile());
        try (KubernetesClient client =
                        new KubernetesClientBuilder().withConfig(config).build();
                Outbox outbox = new Outbox(new ApiServer(client), new FaultLog())) {
            outbox.start(new ThreadMonitor());
            Events events = new Events(outbox, () -> now);
            String queue = Outbox.Slot.of("Events", object).queue();

            events.record(ObjectEvent.lasting(object, FAULT));
            events.record(ObjectEvent.happened(object, Notice.normal("Happened", "Once.")));
            events.record(ObjectEvent.happened(object, Notice.normal("Happened", "Once.")));
            // A queue goes in order, so these have been refused once a write behind them has.
            CompletableFuture<ApiFailure> behind = new CompletableFuture<>();
            outbox.post(
                    new Outbox.Slot(queue, "behind"),
                    Write.create("/api/v1/namespaces/" + namespace + "/events", Map.of()),
                    failure -> !behind.complete(failure));
            Wait.until("a refusal", behind::isDone);
            assertThat(behind.join().isForbidden()).isTrue();
            cluster.kubectl(
                            "create",
                            "rolebinding",
                            "writer",
                            "--namespace=" + namespace,
                            "--clusterrole=cluster-admin",
                            "--serviceaccount=" + namespace + ":writer")
                    .output();
            Wait.until("the Events that were refused", () -> reasons().size() == 3);

            // Neither this process nor the next repeats it.
            events.record(ObjectEvent.lasting(object, FAULT));
            new Events(outbox, () -> now).record(ObjectEvent.lasting(object, FAULT));

            events.record(ObjectEvent.happened(object, Notice.normal("Witness", "After them.")));
            Wait.until("the witness", () -> reasons().contains("Witness"));
            assertThat(reasons()).containsExactlyInAnyOrder("NotPermitted", "Happened", "Happened", "Witness");

            cluster.client().v1().events().inNamespace(namespace).delete();
            now = now.plus(Events.AGAIN);
            events.record(ObjectEvent.lasting(object, FAULT));
            events.record(new ObjectEvent(object, Notice.warning("HostUnreachable", "It has a key."), "key", Map.of()));
            Wait.until(
                    "both to be sent again", () -> reasons().containsAll(List.of("NotPermitted", "HostUnreachable")));
        }
    }

    private List<String> reasons() {
        return cluster.client().v1().events().inNamespace(namespace).list().getItems().stream()
                .map(Event::getReason)
                .toList();
    }
}
