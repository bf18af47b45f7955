package dev.edgegateway.lab;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.Namespace;
import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServiceAccount;
import io.fabric8.kubernetes.api.model.Taint;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A real API server with RBAC and our CRDs. It has no kubelet, so its Nodes are only objects. */
public final class Cluster implements AutoCloseable {
    private static Cluster shared;

    private final ControlPlane controlPlane;
    private final KubernetesClient client;
    private final Path folder = Folders.temporary();

    private Cluster(ControlPlane controlPlane) {
        this.controlPlane = controlPlane;
        Config config = Config.fromKubeconfig(controlPlane.kubeconfig().toFile());
        // A test should see a failure as it happens, and not after a minute of retries.
        config.setRequestRetryBackoffLimit(0);
        client = new KubernetesClientBuilder().withConfig(config).build();
        // The benchmark's client is the jar's, which has no list of kinds. Discovery finds all but the core ones.
        Stream.of(Namespace.class, Node.class, Secret.class, Service.class, ServiceAccount.class)
                .forEach(client.getKubernetesSerialization()::registerKubernetesResource);
        awaitReady();
        if (Files.isDirectory(Folders.REPOSITORY.resolve("crds"))) {
            kubectl("apply", "--server-side", "--filename=crds").output();
            Wait.until("the CRDs to be established", this::crdsAreEstablished);
        }
    }

    /** The one that tests have in common, which ends with the JVM. EDGEGATEWAY_CLUSTER forces k3s or local. */
    public static synchronized Cluster shared() {
        if (shared == null) {
            String kind = System.getenv().getOrDefault("EDGEGATEWAY_CLUSTER", "");
            shared = new Cluster(
                    switch (kind) {
                        case "k3s" -> new K3sControlPlane();
                        case "local" -> new LocalControlPlane();
                        case "" -> K3sControlPlane.dockerAnswers() ? new K3sControlPlane() : new LocalControlPlane();
                        default -> throw new IllegalStateException("EDGEGATEWAY_CLUSTER is k3s or local, not " + kind);
                    });
        }
        return shared;
    }

    /** One for a single test. It is always local, since a container would come back from a stop on another port. */
    public static Cluster startPrivate() {
        return new Cluster(new LocalControlPlane());
    }

    public KubernetesClient client() {
        return client;
    }

    public Path kubeconfig() {
        return controlPlane.kubeconfig();
    }

    /** A kubeconfig with the rights of a ServiceAccount that exists. */
    public Path kubeconfigFor(String namespace, String serviceAccount) {
        String token = kubectl("create", "token", serviceAccount, "--namespace", namespace, "--duration=6h")
                .output();
        ObjectNode config = Yaml.parse(Folders.read(kubeconfig()));
        ((ObjectNode) config.at("/users/0")).putObject("user").put("token", token.strip());
        return Folders.write(folder.resolve(namespace + "." + serviceAccount), config.toString());
    }

    /** A bad network in front of the API server. */
    public Relay relay() {
        return Relay.start("127.0.0.1", client.getMasterUrl().getPort());
    }

    /** A copy of the kubeconfig that leads through the relay. */
    public Path kubeconfigThrough(Relay relay, Path kubeconfig) {
        ObjectNode config = Yaml.parse(Folders.read(kubeconfig));
        ((ObjectNode) config.at("/clusters/0/cluster")).put("server", "https://127.0.0.1:" + relay.port());
        return Folders.write(folder.resolve("through-" + relay.port()), config.toString());
    }

    public Command.Result kubectl(Object... arguments) {
        return command("kubectl", arguments).run();
    }

    /** A program such as kubectl or helm, pointed at this cluster. */
    public Command command(String program, Object... arguments) {
        return Command.of(program, arguments)
                .environment("KUBECONFIG", kubeconfig())
                .environment("KUBECACHEDIR", folder.resolve("cache"));
    }

    /** Applies each document on the server's side. A refusal, or an unknown field, is a KubernetesClientException. */
    public void apply(String yaml) {
        for (ObjectNode document : Yaml.documents(yaml)) {
            client.resource(Yaml.convert(document, GenericKubernetesResource.class))
                    .fieldManager("lab")
                    .forceConflicts()
                    .serverSideApply();
        }
    }

    /** What the API has at a path such as /api/v1/nodes/a, or a missing node. */
    public JsonNode get(String path) {
        String json = client.raw(path);
        return json == null
                ? MissingNode.getInstance()
                : client.getKubernetesSerialization().unmarshal(json, JsonNode.class);
    }

    public void createNamespace(String name) {
        apply("{apiVersion: v1, kind: Namespace, metadata: {name: %s}}".formatted(Yaml.inline(name)));
    }

    /** A Node with this InternalIP. It has the address from its first moment, as the API keeps a new Node's status. */
    public void createNode(String name, String address, Map<String, String> labels, Taint... taints) {
        client.raw("/api/v1/nodes", "POST", Yaml.parse("""
                apiVersion: v1
                kind: Node
                metadata: {name: %s, labels: %s}
                spec: {taints: %s}
                status: {addresses: [{type: InternalIP, address: %s}]}
                """.formatted(
                        Yaml.inline(name), Yaml.inline(labels), Yaml.inline(List.of(taints)), Yaml.inline(address))));
    }

    /** Ends the API server as a crash would. Its objects are kept. */
    public void stop() {
        privateControlPlane().apiServer().kill();
    }

    /** Brings the API server back, on the same port and with the same credentials. */
    public void start() {
        privateControlPlane().apiServer().start();
        awaitReady();
    }

    /** Copies etcd's data, for one {@link #restore}. */
    public void backUp() {
        privateControlPlane().backUp();
        awaitReady();
    }

    /** Puts etcd's backup in its place, with the API server down meanwhile. Resource versions go back with it. */
    public void restore() {
        stop();
        privateControlPlane().restore();
        start();
    }

    @Override
    public void close() {
        privateControlPlane().close();
        client.close();
    }

    private LocalControlPlane privateControlPlane() {
        if (this == shared) {
            throw new IllegalStateException("Other tests use the shared cluster. Take Cluster.startPrivate().");
        }
        return (LocalControlPlane) controlPlane;
    }

    private void awaitReady() {
        Wait.until("the API server to be ready", this::isReady, controlPlane::logTail);
    }

    private boolean isReady() {
        try {
            return "ok".equals(client.raw("/readyz")) && client.raw("/api/v1/namespaces/default") != null;
        } catch (KubernetesClientException notYet) {
            return false;
        }
    }

    private boolean crdsAreEstablished() {
        List<String> served = get("/apis/edgegateway.dev/v1alpha1").findValuesAsText("name");
        return served.containsAll(List.of("edgegateways", "alloweddomains"));
    }
}
