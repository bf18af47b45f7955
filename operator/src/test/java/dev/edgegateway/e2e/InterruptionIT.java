package dev.edgegateway.e2e;

import static dev.edgegateway.e2e.HostChecks.assertNoFailure;
import static dev.edgegateway.e2e.HostChecks.assertWhole;
import static dev.edgegateway.e2e.HostChecks.fingerprint;
import static dev.edgegateway.e2e.HostChecks.resync;
import static dev.edgegateway.e2e.HostChecks.serving;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.Wait;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The connection, the operator or the API server goes away at the worst moment. */
class InterruptionIT {
    private static final String COMMENT = "extraConfig: \"# %s\"";

    @ParameterizedTest
    @EnumSource(Debian.class)
    void aCutConnectionAtAnyStepLeavesAWholeRelease(Debian release, @TempDir Path folder) throws IOException {
        LoopbackHost host = pausable(release, folder);
        try (Edge edge = serving(Edge.builder().host(host).spec("resyncSeconds: 3"), "shop.test")) {
            Load load = edge.load("shop.test");
            atEachStep(edge, host, folder, host.relay()::refuse, host.relay()::resume);

            for (int bytes : new int[] {300, 2000, 5000, 60_000}) {
                host.relay().cutAfter(bytes);
                edge.allowedDomain(
                        "cut-" + bytes,
                        IntStream.range(0, bytes / 20)
                                .mapToObj(i -> "n" + i + ".cut-" + bytes + ".test")
                                .toArray(String[]::new));
                Wait.until("the cut", () -> !host.relay().cutIsPending());
                assertWhole(host);
                edge.awaitServed("n0.cut-" + bytes + ".test");
            }
            assertNoFailure(load);
        }
    }

    @Test
    void theEdgeOutlivesTheOperatorAndTheApiServer(@TempDir Path folder) throws IOException {
        LoopbackHost host = pausable(Debian.BOOKWORM, folder);
        try (Cluster cluster = Cluster.startPrivate();
                Operator operator = Operator.start(cluster);
                Edge edge =
                        serving(Edge.builder().operator(operator).host(host).spec("resyncSeconds: 3"), "shop.test")) {
            Load load = edge.load("shop.test");
            atEachStep(edge, host, folder, operator::kill, operator::restart);

            // A restart, even with the host out of reach, flips nothing that was live and writes nothing to the host.
            Resource domains = edge.allowedDomain("live", "live.test");
            domains.awaitReady();
            JsonNode version = domains.get().at("/metadata/resourceVersion");
            resync(edge);
            String files = fingerprint(host);
            long worker = host.workerPid();
            host.relay().refuse();
            operator.restart();
            edge.awaitReason("HostUnreachable");
            host.relay().resume();
            edge.awaitReady();
            assertThat(domains.get().at("/metadata/resourceVersion")).isEqualTo(version);
            assertThat(fingerprint(host)).isEqualTo(files);

            cluster.stop();
            host.runtime("del map domains.map live.test");
            edge.awaitServed("live.test");
            operator.kill();
            Command.Result blind = Operator.command("run", "--namespace", Operator.NAMESPACE)
                    .environment("KUBECONFIG", cluster.kubeconfig())
                    .run();
            assertThat(blind.stderr() + blind.stdout()).contains("Cannot watch the cluster");
            assertThat(blind.exitCode()).isEqualTo(1);
            cluster.start();
            operator.restart();
            cluster.stop();
            cluster.start();
            edge.ingress("after", "after.test");
            edge.awaitServed("after.test");
            edge.awaitReady();
            assertThat(host.workerPid()).isEqualTo(worker);
            assertNoFailure(load);
        }
    }

    /** Interrupts during the upload, during the check, and between the switch and the confirmed reload. */
    private static void atEachStep(Edge edge, LoopbackHost host, Path folder, Runnable interrupt, Runnable recover)
            throws IOException {
        String before = assertWhole(host);
        host.relay().cutAfter(20_000);
        edge.patch(COMMENT.formatted("upload\\n#".repeat(5000)));
        Wait.until("the cut", () -> !host.relay().cutIsPending());
        interrupt.run();
        assertWhole(host);
        recover.run();
        edge.awaitReady();
        assertThat(assertWhole(host)).isNotEqualTo(before);

        Files.createFile(folder.resolve("pause"));
        edge.patch(COMMENT.formatted("check"));
        Wait.until("the check", () -> Files.exists(folder.resolve("paused")));
        interrupt.run();
        Files.delete(folder.resolve("pause"));
        assertFinishedAlone(host, "# check");
        recover.run();
        edge.awaitReady();

        String master = host.exec("cat run/haproxy.pid").output().strip();
        host.exec("kill -STOP " + master).output();
        edge.patch(COMMENT.formatted("reload"));
        Wait.until(
                "the switch",
                () -> host.exec("grep -q '# reload' etc/haproxy.cfg").succeeded());
        interrupt.run();
        host.exec("kill -CONT " + master).output();
        assertFinishedAlone(host, "# reload");
        recover.run();
        edge.awaitReady();
    }

    private static void assertFinishedAlone(LoopbackHost host, String marker) {
        assertWhole(host);
        assertThat(host.exec("cat etc/haproxy.cfg").output()).contains(marker);
    }

    /** Its HAProxy waits before a check for as long as the file "pause" exists. */
    private static LoopbackHost pausable(Debian release, Path folder) throws IOException {
        Path real = release.haproxyVersion().startsWith("2.") ? Command.find("haproxy") : release.haproxy();
        Path wrapper = Files.writeString(folder.resolve("haproxy"), """
                #!/bin/sh
                while [ "$1" = -c ] && [ -e %1$s/pause ]; do touch %1$s/paused; sleep 0.05; done
                exec %2$s "$@"
                """.formatted(folder, real));
        assertThat(wrapper.toFile().setExecutable(true)).isTrue();
        return LoopbackHost.builder().haproxy(wrapper).behindRelay().start();
    }
}
