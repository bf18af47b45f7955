package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Desk;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Manual;
import dev.edgegateway.lab.RealCluster;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;

/** Someone who follows the manual at a real cluster's desk, in a copy of the repository. */
final class Reader {
    private final RealCluster cluster;
    private final Desk desk;

    Reader(RealCluster cluster) {
        this.cluster = cluster;
        this.desk = cluster.desk();
        // A copy, since a build here would replace the jar under the other tests.
        Command.of("sh", "-ec", "mkdir \"$0\"; tar -c --exclude=target --exclude=.git . | tar -x -C \"$0\"", file(""))
                .output();
    }

    Path file(String path) {
        return desk.home().resolve("edgegateway").resolve(path);
    }

    /** Types all shell blocks under a heading. */
    String follow(String page, String heading) {
        List<String> blocks = Manual.blocks(page, heading, "sh");
        assertThat(blocks).as("the blocks under %s", heading).isNotEmpty();
        return blocks.stream().map(this::type).collect(Collectors.joining());
    }

    String follow(String page, String heading, int block) {
        return type(Manual.blocks(page, heading, "sh").get(block));
    }

    /** Types these lines, says yes to any question, and returns what they print. They must succeed. */
    String type(String lines) {
        Command.Result result =
                desk.shell("cd edgegateway\n" + lines).input("y\n").run();
        Path log = Folders.LOGS.resolve(cluster.machineName() + "-desk.log");
        String transcript = lines + "\n" + result.stdout() + result.stderr();
        Folders.write(log, (Files.exists(log) ? Folders.read(log) : "") + "$ " + transcript);
        assertThat(result.exitCode()).as(() -> transcript + cluster.describe()).isZero();
        return result.stdout();
    }

    JsonNode gateway(String name) {
        return cluster.get("edgegateway", name);
    }

    /** Merges YAML that begins with "spec:" into a gateway, and waits until the gateway is Ready with it. */
    void change(String name, String yaml) {
        cluster.kubectl("patch", "edgegateway", name, "--type=merge", "--patch", yaml)
                .output();
        awaitReason(name, "Serving");
    }

    void awaitReason(String name, String reason) {
        cluster.await("the gateway " + name + " to report " + reason, () -> {
            JsonNode now = gateway(name);
            return now.at("/status/observedGeneration").equals(now.at("/metadata/generation"))
                    && now.at("/status/conditions")
                            .valueStream()
                            .anyMatch(
                                    condition -> condition.path("type").asText().equals("Ready")
                                            && condition.path("reason").asText().equals(reason));
        });
    }
}
