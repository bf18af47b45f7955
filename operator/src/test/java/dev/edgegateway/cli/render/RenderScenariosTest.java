package dev.edgegateway.cli.render;

import dev.edgegateway.Golden;
import dev.edgegateway.cli.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each folder with an input.yaml is a scenario, on the Nodes of nodes.yaml. */
public class RenderScenariosTest {
    public static final Path SCENARIOS = Path.of("src/test/resources/render");

    static List<Path> scenarios() throws IOException {
        try (Stream<Path> folders = Files.list(SCENARIOS)) {
            return folders.filter(folder -> Files.exists(folder.resolve("input.yaml")))
                    .sorted()
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("scenarios")
    void rendersTheCommittedFiles(Path scenario, @TempDir Path out) throws IOException {
        Run.of("render", "-f", scenario.resolve("input.yaml"), SCENARIOS.resolve("nodes.yaml"), "-o", out)
                .output();

        Map<String, String> files = new HashMap<>();
        try (Stream<Path> all = Files.walk(out)) {
            for (Path file : all.filter(Files::isRegularFile).toList()) {
                files.put(file.getFileName().toString(), Files.readString(file));
            }
        }
        Golden.assertFolder(scenario.resolve("expected"), files);
    }
}
