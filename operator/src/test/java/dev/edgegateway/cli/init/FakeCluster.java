package dev.edgegateway.cli.init;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.lab.Yaml;
import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.manifest.Manifests;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.plan.Planning;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** A cluster made of manifests, whose controllers answer as a test says. */
final class FakeCluster implements InitChecks {
    private static final String HOST = """
            hostname pve
            systemd
            apt
            host-key ssh-ed25519 AAAAhost
            config none
            toward 172.16.16.1
            """;

    /** What each controller does with a PROXY header, by the name of its Service. The others do not answer. */
    final Map<String, ProxySupport> proxies = new HashMap<>();

    Optional<String> leak = Optional.empty();
    private final List<String> documents;

    FakeCluster(String... documents) {
        this.documents =
                Stream.of(documents).filter(document -> !document.isEmpty()).toList();
    }

    /** The plan for a fresh host. */
    InitPlan init(String... options) throws BadInput {
        List<JsonNode> objects = documents.stream().<JsonNode>map(Yaml::parse).toList();
        return InitPlanner.plan(
                InitInputsTest.request(
                        Stream.concat(Stream.of("pve"), Stream.of(options)).toArray(String[]::new)),
                HostSurvey.parse(HOST),
                new ClusterSurvey("uid", "edgegateway", List.of(), List.of(), List.of(), objects),
                this,
                Optional.empty(),
                OperatorKey.generate());
    }

    /** The spec that init would create, without its hosts. */
    JsonNode spec(String... options) throws BadInput {
        return init(options).steps().stream()
                .flatMap(step ->
                        step instanceof Step.CreateGateway create ? Stream.of(create.gateway()) : Stream.empty())
                .map(gateway -> gateway.withObjectProperty("spec").<JsonNode>without("hosts"))
                .findFirst()
                .orElseThrow();
    }

    @Override
    public Inventory objectsFor(JsonNode gateway) throws BadInput {
        Manifests manifests = new Manifests(warning -> {});
        manifests.read("gateway", gateway.toString());
        documents.forEach(document -> manifests.read("cluster", document));
        return manifests.inventory();
    }

    @Override
    public ProxySupport proxySupport(Entrance entrance) {
        return proxies.getOrDefault(ClusterSurvey.nameOf(entrance.controller().object()), ProxySupport.UNKNOWN);
    }

    @Override
    public Optional<String> leak(Planning planning) {
        return leak;
    }

    /** @param key the namespace and the name, or the name alone */
    static String object(String apiVersion, String kind, String key, String metadata, String spec) {
        return "{apiVersion: %s, kind: %s, metadata: {%s%s}, spec: %s}"
                .formatted(
                        apiVersion,
                        kind,
                        key.contains("/") ? "namespace: " + key.replace("/", ", name: ") : "name: " + key,
                        metadata.isEmpty() ? "" : ", " + metadata,
                        spec);
    }

    /** Its port 443 has the NodePort after that of its port 80. */
    static String service(String key, String labels, int nodePort) {
        return object(
                "v1",
                "Service",
                key,
                "labels: {" + labels + "}",
                "{selector: {app: %s}, ports: [{port: 80, nodePort: %d}, {port: 443, nodePort: %d}]}"
                        .formatted(key.replaceFirst(".*/", ""), nodePort, nodePort + 1));
    }

    static String controller(String key, String product, int nodePort) {
        return service(key, "app.kubernetes.io/name: " + product, nodePort);
    }

    /** The Pods of the Service that has this namespace and name. */
    static String pods(String key, String arguments) {
        return object(
                "apps/v1",
                "Deployment",
                key,
                "",
                "{template: {metadata: {labels: {app: %s}}, spec: {containers: [{args: [%s]}]}}}"
                        .formatted(key.replaceFirst(".*/", ""), arguments));
    }

    static String ingressClass(String name, String controller, boolean isDefault) {
        return object(
                "networking.k8s.io/v1",
                "IngressClass",
                name,
                "annotations: {ingressclass.kubernetes.io/is-default-class: '" + isDefault + "'}",
                "{controller: " + controller + "}");
    }

    static String ingress(String name, String annotations, String spec) {
        return object("networking.k8s.io/v1", "Ingress", "apps/" + name, "annotations: {" + annotations + "}", spec);
    }

    static String gateway(String key, String className) {
        return object(
                "gateway.networking.k8s.io/v1",
                "Gateway",
                key,
                "",
                "{gatewayClassName: %s, listeners: [{name: a, port: 443, protocol: HTTPS, allowedRoutes: {namespaces: {from: All}}}]}"
                        .formatted(className));
    }
}
