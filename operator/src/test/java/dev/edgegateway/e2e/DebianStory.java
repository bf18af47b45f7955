package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.Story;
import dev.edgegateway.lab.SystemdHost;
import dev.edgegateway.lab.Wait;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

/** Tests that follow one Debian host through its life, in order, since a boot and an install for each would be slow. */
@Story
abstract class DebianStory {
    static final String SHOP = "shop.example.com";
    /** It passes {@code haproxy -c} and the check of ports, and fails only when a worker starts. */
    static final String FAILS_TO_START = "extraConfig: \"listen broken\\n  bind unix@/nowhere/broken.sock\"";

    final Debian release;
    SystemdHost host;
    DebianAdmin admin;
    Edge edge;

    DebianStory(Debian release) {
        this.release = release;
    }

    @BeforeAll
    void boot() {
        host = SystemdHost.start(release);
        admin = new DebianAdmin(host);
    }

    @AfterAll
    void shutDown() {
        if (edge != null) {
            edge.close();
        } else if (host != null) {
            host.close();
        }
    }

    void withNoFailedRequest(Runnable steps) {
        try (Load load = edge.load(SHOP)) {
            steps.run();
            assertThat(load.stop().failures()).isEqualTo(Map.of());
        }
    }

    /** Admits a new name, and waits until it is served. */
    void admit(String label) {
        edge.ingress(label, label + ".example.com");
        edge.awaitServed(label + ".example.com");
    }

    /** Changes the config, and so needs a reload. */
    void reconfigure(int seconds) {
        edge.patch("timeouts: {client: %ds}".formatted(seconds));
        edge.awaitReady();
        assertThat(admin.run("cat " + DebianAdmin.CONFIG)).contains("timeout client " + seconds + "s");
    }

    void logInAs(String user) {
        host.logInAs(user);
        edge.patch("hosts: [" + host.entry() + "]");
    }

    void awaitRepair(String finding) {
        Wait.until(
                "an Event that says: " + finding,
                () -> edge.events().stream()
                        .anyMatch(event -> event.getReason().equals("DriftRepaired")
                                && event.getMessage().contains(finding)),
                () -> edge.status() + "\n"
                        + edge.events().stream()
                                .map(event -> event.getMessage())
                                .toList());
        edge.awaitReady();
        edge.awaitServed(SHOP);
    }

    /** Deletes the gateway with deletionPolicy Restore, and gives the message of its Event of this reason. */
    String deleteWithRestore(String reason) {
        edge.patch("deletionPolicy: Restore");
        String uid = edge.gateway()
                .await(
                        "have a finalizer",
                        gateway -> !gateway.at("/metadata/finalizers").isEmpty())
                .at("/metadata/uid")
                .asText();
        edge.gateway().delete();
        var events = edge.cluster()
                .client()
                .v1()
                .events()
                .inAnyNamespace()
                .withField("involvedObject.uid", uid)
                .withField("reason", reason);
        Wait.until("a " + reason + " Event", () -> !events.list().getItems().isEmpty());
        return events.list().getItems().get(0).getMessage();
    }
}
