package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.lab.Chart;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Yaml;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ExamplesIT {
    private static final Path EXAMPLES = Folders.REPOSITORY.resolve("examples");
    private static final String UIDS = "--output=jsonpath={..uid}";
    private static final Set<String> THIRD_PARTY = Set.of(
            "cert-manager.io",
            "argoproj.io",
            "source.toolkit.fluxcd.io",
            "helm.toolkit.fluxcd.io",
            "kustomize.toolkit.fluxcd.io",
            "gateway.networking.k8s.io");

    /** The cluster has no operator, so nothing connects to an example's addresses. */
    @Test
    void everyExampleAppliesAndThenShowsNoDiff() throws IOException {
        try (Cluster cluster = Cluster.startPrivate()) {
            cluster.createNamespace("edgegateway");
            Set<String> applied = new TreeSet<>();
            for (Path file : yamlFiles(EXAMPLES)) {
                if (file.endsWith("values.yaml")) {
                    continue;
                }
                List<ObjectNode> documents = Yaml.documents(Folders.read(file));
                assertThat(documents).as("%s", file).isNotEmpty().allMatch(object -> object.has("kind"));
                List<ObjectNode> objects = documents.stream()
                        .filter(object -> !THIRD_PARTY.contains(
                                object.path("apiVersion").asText().split("/")[0]))
                        .toList();
                if (!objects.isEmpty()) {
                    applyTwice(cluster, file, objects, "--server-side=false");
                    applyTwice(cluster, file, objects, "--server-side=true");
                    objects.forEach(object -> applied.add(object.get("kind").asText()));
                }
            }
            assertThat(applied).contains("EdgeGateway", "AllowedDomain", "Ingress", "Deployment", "Service");
        }
    }

    @Test
    void gitOpsExamplesPointAtWhatTheRepositoryHas() throws IOException {
        List<JsonNode> objects = Stream.concat(
                        yamlFiles(EXAMPLES.resolve("argocd")).stream(), yamlFiles(EXAMPLES.resolve("flux")).stream())
                .<JsonNode>flatMap(file -> Yaml.documents(Folders.read(file)).stream())
                .toList();
        Stream<String> paths = objects.stream()
                .flatMap(object -> Stream.of(
                        object.at("/spec/source/path"),
                        object.at("/spec/sources/0/helm/valueFiles/0"),
                        object.at("/spec/path"),
                        object.at("/spec/chart/spec/chart")))
                .filter(JsonNode::isTextual)
                .map(path -> path.asText().replace("$values/", ""));
        assertThat(paths)
                .isNotEmpty()
                .allSatisfy(path -> assertThat(Folders.REPOSITORY.resolve(path)).exists());

        Stream<JsonNode> values = objects.stream()
                .flatMap(object -> Stream.of(object.at("/spec/source/helm/valuesObject"), object.at("/spec/values")))
                .filter(found -> found.has("image"));
        assertThat(values)
                .hasSize(2)
                .allSatisfy(found -> assertThat(Chart.template("--values=-")
                                .input(found.toString())
                                .output())
                        .contains(found.at("/image/repository").asText() + ":"));
    }

    /** Examples reuse names, so each is deleted before the next. */
    private static void applyTwice(Cluster cluster, Path file, List<ObjectNode> objects, String side) {
        objects.stream()
                .map(object -> object.at("/metadata/namespace"))
                .filter(JsonNode::isTextual)
                .forEach(namespace -> cluster.createNamespace(namespace.asText()));
        String manifests = objects.stream().map(JsonNode::toString).collect(Collectors.joining("\n"));
        Function<String, Command> kubectl =
                verb -> cluster.command("kubectl", verb, side, "--filename=-").input(manifests);
        // Without the objects there is a diff, so the one at the end is able to see them.
        Command.Result before = kubectl.apply("diff").run();
        assertThat(before.stdout())
                .as("kubectl diff %s before %s:%n%s", side, file, before.stderr())
                .contains(objects.stream()
                        .filter(object -> !object.path("kind").asText().equals("Namespace"))
                        .map(object -> "+kind: " + object.get("kind").asText())
                        .toArray(String[]::new));
        String stored = kubectl.apply("apply").arguments(UIDS).output();
        assertThat(stored.split(" ")).as("objects of %s", file).hasSize(objects.size());
        kubectl.apply("apply").output();
        Command.Result after = kubectl.apply("diff").run();
        assertThat(after.exitCode())
                .as("kubectl diff %s of %s:%n%s%s", side, file, after.stdout(), after.stderr())
                .isZero();
        // No controller would finish deleting a namespace.
        String deletable = objects.stream()
                .filter(object -> !object.path("kind").asText().equals("Namespace"))
                .map(JsonNode::toString)
                .collect(Collectors.joining("\n"));
        if (!deletable.isEmpty()) {
            cluster.command("kubectl", "delete", "--wait=false", "--filename=-")
                    .input(deletable)
                    .output();
        }
    }

    private static List<Path> yamlFiles(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(file -> file.toString().matches(".*\\.ya?ml"))
                    .filter(file -> !file.endsWith("kustomization.yaml"))
                    .sorted()
                    .toList();
        }
    }
}
