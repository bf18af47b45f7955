package dev.edgegateway.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Yaml;
import dev.edgegateway.model.BadInput;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.http.HttpRequest;
import io.fabric8.kubernetes.client.http.HttpResponse;
import java.net.URI;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Gives the same objects to the commands' check and to the API server. {@code -Dspecs.seed} gives other ones. */
class ApiServerAgreementIT {
    private static final long SEED = Long.getLong("specs.seed", 1);
    private static final ObjectMapper JSON = new ObjectMapper();

    @ParameterizedTest
    @CsvSource({
        "EdgeGateway, edgegateways, edgegateways, 500",
        "AllowedDomain, alloweddomains, namespaces/default/alloweddomains, 15"
    })
    void bothAcceptAndRefuseTheSameObjects(String kind, String plural, String path, int many) throws Exception {
        JsonNode schema = Yaml.parse(
                        Folders.read(Folders.REPOSITORY.resolve("crds/" + plural + ".edgegateway.dev.yaml")))
                .at("/spec/versions/0/schema/openAPIV3Schema");
        SpecGenerator generator = new SpecGenerator(schema.at("/properties/spec"), SEED);
        Set<String> rulesNotHit = new TreeSet<>(rules("", schema));
        generator.sites().forEach(site -> rulesNotHit.addAll(rules(site.path(), site.schema())));
        List<String> rules = List.copyOf(rulesNotHit);
        List<String> differences = new ArrayList<>();
        int accepted = 0;
        int refused = 0;

        List<ObjectNode> objects = objects(kind, generator);
        List<JsonNode> refusals = dryRuns(path, objects);
        for (int i = 0; i < objects.size(); i++) {
            ObjectNode object = objects.get(i);
            JsonNode refusal = refusals.get(i);
            List<String> faults = faults(object);
            if (faults.isEmpty() != refusal.isMissingNode()) {
                differences.add("\n%.600s\n  theirs: %.300s\n  ours: %.300s"
                        .formatted(object, refusal.path("message").asText("accepted"), faults));
            }
            accepted += refusal.isMissingNode() ? 1 : 0;
            refused += refusal.isMissingNode() ? 0 : 1;
            // A rule counts only where it is the one cause, so that a check which lacked it would have differed.
            JsonNode causes = refusal.at("/details/causes");
            if (causes.size() == 1) {
                String field = causes.at("/0/field")
                        .asText()
                        .replaceAll("\\[[^]]*]", "[]")
                        .replace("<nil>", "");
                String message = causes.at("/0/message").asText();
                rulesNotHit.removeIf(
                        rule -> rule.startsWith(field + ": ") && message.endsWith(rule.substring(field.length())));
            }
        }
        System.out.printf(
                "%s, seed %d: %d accepted, %d refused, %d rules%n", kind, SEED, accepted, refused, rules.size());

        differences.sort(Comparator.comparing(String::length));
        assertThat(differences.stream().limit(20))
                .as("the shortest of %d differences with seed %d", differences.size(), SEED)
                .isEmpty();
        assertThat(accepted).as("accepted").isGreaterThan(many);
        assertThat(refused).as("refused").isGreaterThan(many);
        assertThat(rules).isNotEmpty();
        assertThat(rulesNotHit).as("CEL rules that nothing broke").isEmpty();
    }

    private static List<String> rules(String path, JsonNode schema) {
        return schema.path("x-kubernetes-validations")
                .valueStream()
                .map(rule -> path + ": " + rule.path("message").asText())
                .toList();
    }

    /** Each spec, three for each rule that break only it, and a good one under metadata at and past its bounds. */
    private static List<ObjectNode> objects(String kind, SpecGenerator generator) {
        List<ObjectNode> objects = new ArrayList<>();
        generator.specs().forEach(spec -> objects.add(object(kind, "generated", spec)));
        for (SpecGenerator.Site site : generator.sites()) {
            for (JsonNode rule : site.schema().path("x-kubernetes-validations")) {
                generator
                        .variations(site)
                        .limit(5000)
                        .map(spec -> object(kind, "generated", spec))
                        .filter(object -> isOnlyFault(rule.path("message").asText(), faults(object)))
                        // We stop at a section's fault, and the API server goes on to the rules around it. So some of
                        // these have two causes there.
                        .limit(site.steps().size() == 1 ? 25 : 14)
                        .forEach(objects::add);
            }
        }
        JsonNode good = objects.stream()
                .filter(object -> faults(object).isEmpty())
                .findFirst()
                .orElseThrow()
                .get("spec");
        for (int length : List.of(63, 64, 253, 254)) {
            objects.add(object(kind, "a".repeat(length), good));
        }
        List.of("", "A", "a.b", "a..b", "a.-b", "a_b", "a\n").forEach(name -> objects.add(object(kind, name, good)));
        for (int bytes : List.of(256 << 10, (256 << 10) + 1)) {
            ObjectNode object = object(kind, "generated", good);
            object.withObject("/metadata/annotations").put("a", "é" + "a".repeat(bytes - 3));
            objects.add(object);
        }
        return objects;
    }

    private static boolean isOnlyFault(String message, List<String> faults) {
        return faults.size() == 1 && faults.get(0).contains(message);
    }

    private static ObjectNode object(String kind, String name, JsonNode spec) {
        ObjectNode object = JSON.createObjectNode()
                .put("apiVersion", "edgegateway.dev/v1alpha1")
                .put("kind", kind);
        object.putObject("metadata").put("name", name);
        return object.set("spec", spec);
    }

    private static List<String> faults(JsonNode object) {
        Manifests manifests = new Manifests(warning -> {});
        manifests.read("generated.json", object.toString());
        try {
            manifests.inventory();
            return List.of();
        } catch (BadInput e) {
            return e.faults();
        }
    }

    private static List<JsonNode> dryRuns(String path, List<ObjectNode> objects) throws Exception {
        ExecutorService threads = Executors.newFixedThreadPool(12);
        try {
            List<Future<JsonNode>> answers = objects.stream()
                    .map(object -> threads.submit(() -> dryRun(path, object)))
                    .toList();
            List<JsonNode> refusals = new ArrayList<>();
            for (Future<JsonNode> answer : answers) {
                refusals.add(answer.get());
            }
            return refusals;
        } finally {
            threads.shutdownNow();
        }
    }

    /** The server's refusal, or a missing node. It is as strict about unknown fields as kubectl asks it to be. */
    private static JsonNode dryRun(String path, JsonNode object) throws Exception {
        KubernetesClient client = Cluster.shared().client();
        URI uri = client.getMasterUrl()
                .toURI()
                .resolve("/apis/edgegateway.dev/v1alpha1/" + path + "?dryRun=All&fieldValidation=Strict");
        HttpRequest request = client.getHttpClient()
                .newHttpRequestBuilder()
                .uri(uri.toString())
                .post("application/json", object.toString().getBytes(UTF_8))
                .build();
        HttpResponse<byte[]> response =
                client.getHttpClient().sendAsync(request, byte[].class).get();
        assertThat(response.code()).as(new String(response.body(), UTF_8)).isIn(201, 400, 422);
        return response.isSuccessful() ? JSON.missingNode() : JSON.readTree(response.body());
    }
}
