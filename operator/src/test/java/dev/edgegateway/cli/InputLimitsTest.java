package dev.edgegateway.cli;

import static dev.edgegateway.cli.render.RenderCommandTest.GATEWAY;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each limit in docs/reference/commands.md ends in a refusal that names it. */
class InputLimitsTest {
    private static final String INGRESS = "{apiVersion: networking.k8s.io/v1, kind: Ingress, metadata: {name: i%d}, "
            + "spec: {rules: [{host: %s}]}}";

    static Stream<Arguments> manifests() {
        return Stream.of(
                row(
                        "one huge value",
                        () -> RefusedSpec.gateway("hosts: [{HOST}], extraConfig: " + "a".repeat(50_000_000)),
                        "stdin:1: this EdgeGateway is larger than 3 MiB"),
                row(
                        "one huge value in JSON",
                        () -> "{\"apiVersion\": \"v1\", \"kind\": \"ConfigMap\", \"data\": {\"a\": \""
                                + "a".repeat(21_000_000) + "\"}}",
                        "stdin:1: this ConfigMap is larger than 3 MiB"),
                row("more names than a gateway holds", () -> GATEWAY + domains(50), "which holds 200000 entries"),
                row("far more names", () -> GATEWAY + domains(101), "the limit of 500000 names"),
                row("one huge name", () -> INGRESS.formatted(0, "ü.".repeat(500_000)), "the limit of 253 characters"),
                row(
                        "many objects",
                        () -> many(
                                50_001, i -> "---\n{apiVersion: v1, kind: Namespace, metadata: {name: n" + i + "}}\n"),
                        "the limit of 50000 objects"),
                row("many gateways", () -> ("---\n" + GATEWAY).repeat(1001), "the limit of 1000 EdgeGateways"),
                row("many values", () -> "[" + "[],".repeat(1_000_000) + "[]]", "the limit of 1000000 values"),
                row(
                        "aliases that double",
                        () -> "a0: &a0 [x]\n" + many(60, i -> "a%d: &a%<d [*a%d, *a%<d]\n".formatted(i + 1, i)),
                        "the limit of 1000000 values"),
                row(
                        "aliases of a long text",
                        () -> "a: &a " + "a".repeat(1 << 20) + "\nb: [" + "*a, ".repeat(100) + "]",
                        "stdin:2: the input passes the limit of 100 MiB"),
                row(
                        "aliases that nest",
                        () -> "a0: &a0 [x]\n" + many(300, i -> "a%d: &a%<d [*a%d]\n".formatted(i + 1, i)),
                        "the limit of 200 levels"),
                row("deep nesting", () -> "a: " + "[".repeat(100_000), "the limit of 200 levels"),
                row("many faults", () -> "---\nkind: EdgeGateway\n".repeat(5000), "the limit of 1000 faults"));
    }

    @ParameterizedTest
    @MethodSource("manifests")
    void renderNamesTheLimit(Supplier<String> manifests, String limit) {
        assertThat(Run.withInput(manifests.get(), "render", "-f", "-").refusal())
                .contains(limit)
                .hasSizeLessThan(20_000);
    }

    @Test
    void tenThousandIngressesAreWithinEveryLimit() {
        String list = "---\nkind: List\nitems:\n" + many(10_000, i -> "- " + INGRESS.formatted(i, i + ".test") + "\n");

        assertThat(Run.withInput(GATEWAY + list, "render", "-f", "-", "--only", "domains.map")
                        .output())
                .hasLineCount(10_000);
    }

    @Test
    void theBytesOfAllFilesCountTogether(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("a.yaml"), GATEWAY);
        try (RandomAccessFile file =
                new RandomAccessFile(folder.resolve("b.yaml").toFile(), "rw")) {
            file.setLength(100 << 20);
        }

        assertThat(Run.of("render", "-f", folder).refusal()).contains("b.yaml: the input passes the limit of 100 MiB");
    }

    @Test
    void filesAreCounted(@TempDir Path folder) throws IOException {
        for (int i = 0; i < 100; i++) {
            Files.createFile(folder.resolve(i + ".yaml"));
        }
        Stream<Object> folders = Stream.<Object>generate(() -> folder).limit(301);

        assertThat(Run.of(Stream.concat(Stream.of("render", "-f"), folders).toArray())
                        .refusal())
                .contains("the limit of 30000 files");
    }

    @Test
    void explainAsksForOneGatewayWhenAllWouldTakeTooLong() {
        String manifests = many(500, i -> "---\n" + GATEWAY.replace("proxmox", "g" + i)) + domains(1);

        assertThat(Run.withInput(manifests, "explain", "1.d0.test", "-f", "-").refusal())
                .contains("the limit of 2000000", "--gateway");
        assertThat(Run.withInput(manifests, "explain", "1.d0.test", "-f", "-", "-g", "g7")
                        .output())
                .contains("is admitted");
    }

    @Test
    void importNamesItsLimits() {
        assertThat(imported("a.test\n".repeat(500_001)).refusal()).contains("the limit of 500000 names");
        assertThat(imported("\n".repeat(2_000_001)).refusal()).contains("the limit of 2000000 lines");
        assertThat(imported("ü.".repeat(500_000)).refusal()).contains("the limit of 253 characters");
        assertThat(imported(many(200_001, i -> i + ".test:80\n")).err())
                .contains("200001 entries, and a gateway holds 200000", "more than 1000 warnings")
                .hasLineCount(1001);
    }

    @Test
    void templateNamesTheLimitOfItsVariables(@TempDir Path folder) throws IOException {
        Path template = Files.writeString(folder.resolve("t.tftpl"), "${length(a)}");

        assertThat(Run.withInput("{\"a\": [" + "[],".repeat(1_000_000) + "[]]}", "template", template, "--vars", "-")
                        .refusal())
                .contains("the limit of 1000000 values");
        assertThat(Run.withInput("{\"a\": \"" + "a".repeat(21_000_000) + "\"}", "template", template, "--vars", "-")
                        .refusal())
                .contains("the limit of 20000000 characters");
    }

    private static Run imported(String list) {
        return Run.withInput(list, "import", "-");
    }

    private static String domains(int objects) {
        return many(
                objects,
                i -> "---\napiVersion: edgegateway.dev/v1alpha1\nkind: AllowedDomain\nmetadata: {name: d" + i
                        + "}\nspec:\n  domains:\n" + many(5000, j -> "  - " + j + ".d" + i + ".test\n"));
    }

    private static String many(int count, IntFunction<String> each) {
        return IntStream.range(0, count).mapToObj(each).collect(joining());
    }

    private static Arguments row(String name, Supplier<String> manifests, String limit) {
        return argumentSet(name, manifests, limit);
    }
}
