package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Wait;
import io.fabric8.kubernetes.api.model.Event;
import org.junit.jupiter.api.Test;

/** What the owner learns about a reload, in the cluster and on the host. */
class ChangesIT {
    @Test
    void aReloadIsToldInWordsAndTheHostShowsItsLines() {
        try (Edge edge = Edge.builder().workers(1).start()) {
            String first = revision(edge);
            assertThat(command(edge, "diff").stderr()).contains("no release from before " + first);

            Backend worker = edge.nodes().addWorker();
            String added = "worker " + worker.name() + " added";
            awaitReloaded(edge, ": " + added + ". HAProxy runs release ");
            assertThat(edge.operator().log()).containsPattern("reload in \\d+ ms: " + added + " \\(");
            String second = revision(edge);

            edge.patch("timeouts: {client: 44s}");
            awaitReloaded(edge, ": timeout client changed in defaults. ");
            edge.ingress("shop", "shop.test");
            edge.awaitServed("shop.test");

            String times = "( +\\d{4}-\\d\\d-\\d\\d \\d\\d:\\d\\d:\\d\\d)";
            assertThat(command(edge, "list").output().lines().skip(1))
                    .satisfiesExactly(
                            line -> assertThat(line)
                                    .matches("\\* \\S+" + times + " +1" + times
                                            + "  timeout client changed in defaults"),
                            line -> assertThat(line).contains(second).endsWith(added),
                            line -> assertThat(line).contains(first).endsWith("first config"));
            assertThat(command(edge, "diff").output())
                    .contains("--- " + second + "/haproxy.cfg", "+    timeout client 44s", "+shop.test https")
                    .doesNotContain("+    server");
            assertThat(command(edge, "diff " + second.substring(0, 8)).output())
                    .contains("--- " + first, "+    server " + worker.name())
                    .doesNotContain("44s", "shop.test");
            assertThat(command(edge, "diff zzz").stderr()).contains("no release begins with zzz");

            // The second config goes live again, so the third now follows a release that is newer than itself.
            String third = revision(edge);
            edge.patch("timeouts: null");
            edge.awaitReady();
            assertThat(command(edge, "diff").output()).contains("-    timeout client 44s");
            assertThat(command(edge, "diff " + third).output())
                    .contains("+    timeout client 44s")
                    .doesNotContain("+    server");

            edge.patch("{http: {enabled: false}, https: {enabled: false}}");
            edge.awaitReady();
            assertThat(command(edge, "top").stderr()).contains("has no table", "built-in template");
        }
    }

    private static void awaitReloaded(Edge edge, String words) {
        Wait.until(
                "a Reloaded Event with " + words,
                () -> edge.events().stream()
                        .anyMatch(event -> event.getReason().equals("Reloaded")
                                && event.getMessage().contains(words)),
                () -> edge.events().stream().map(Event::getMessage).toList().toString());
    }

    private static String revision(Edge edge) {
        return edge.host()
                .exec("basename $(readlink etc/edgegateway/current)")
                .output()
                .strip();
    }

    private static Command.Result command(Edge edge, String arguments) {
        return edge.host().exec("perl etc/edgegateway/host.pl " + arguments);
    }
}
