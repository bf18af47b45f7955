package dev.edgegateway.cli.init;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.model.BadInput;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import java.net.URLEncoder;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The requests that init makes of the cluster. */
final class InitApi {
    private static final String GATEWAYS = "/apis/" + Keys.GROUP + "/" + Keys.VERSION + "/edgegateways";
    private static final String CRD =
            "/apis/apiextensions.k8s.io/v1/customresourcedefinitions/edgegateways." + Keys.GROUP;

    private final KubernetesClient client;

    enum Mode {
        /** The API server checks the change, and keeps nothing. */
        REHEARSE,
        WRITE
    }

    InitApi(KubernetesClient client) {
        this.client = client;
    }

    String server() {
        return client.getMasterUrl().toString();
    }

    ClusterSurvey survey(@Nullable String askedNamespace) throws BadInput {
        String namespace = ClusterSurvey.namespaceOf(
                list("ServiceAccount", "/api/v1/serviceaccounts" + labelled("app.kubernetes.io/name=edgegateway")),
                askedNamespace);
        if (get("read the CRD of EdgeGateway", CRD).isEmpty()) {
            throw new BadInput("the cluster has the chart, but not its CRDs. Upgrade it with --set crds.install=true.");
        }
        String controllers = labelled(IngressController.SELECTOR);
        return new ClusterSurvey(
                get("read the namespace kube-system", "/api/v1/namespaces/kube-system")
                        .map(system -> system.at("/metadata/uid").asText())
                        .orElse(""),
                namespace,
                list("EdgeGateway", GATEWAYS),
                list("Secret", secretsIn(namespace)),
                list("Node", "/api/v1/nodes"),
                Stream.concat(
                                list("Service", "/api/v1/services" + controllers).stream(),
                                list("DaemonSet", "/apis/apps/v1/daemonsets" + controllers).stream())
                        .toList());
    }

    JsonNode gateway(String name) throws BadInput {
        return get("read the gateway " + name, GATEWAYS + "/" + name)
                .orElseThrow(() -> new BadInput("someone has deleted the gateway " + name));
    }

    /** Does nothing for a step that is not the cluster's. */
    void take(Step step, Mode mode) throws BadInput {
        String query =
                "?fieldManager=edgegateway-init&fieldValidation=Strict" + (mode == Mode.REHEARSE ? "&dryRun=All" : "");
        if (step instanceof Step.PutSecret put) {
            JsonNode metadata = put.secret().path("metadata");
            String secrets = secretsIn(metadata.path("namespace").asText());
            String name = metadata.path("name").asText();
            boolean exists = metadata.has("resourceVersion");
            send(
                    "write the Secret " + name,
                    exists ? "PUT" : "POST",
                    secrets + (exists ? "/" + name : "") + query,
                    put.secret());
        } else if (step instanceof Step.CreateGateway create) {
            send("create the gateway", "POST", GATEWAYS + query, create.gateway());
        } else if (step instanceof Step.PatchGateway patch) {
            patch(patch.name(), PatchType.JSON, patch.patch(), mode);
        }
    }

    /** Has the operator look at the gateway's hosts now, and end any back-off. */
    void askForResync(String name, String value) throws BadInput {
        ObjectNode patch = JsonNodeFactory.instance.objectNode();
        patch.withObject("/metadata/annotations").put(Keys.RECONCILE_AT, value);
        patch(name, PatchType.JSON_MERGE, patch, Mode.WRITE);
    }

    private void patch(String name, PatchType type, JsonNode patch, Mode mode) throws BadInput {
        PatchContext context = PatchContext.of(type);
        context.setDryRun(mode == Mode.REHEARSE ? List.of("All") : null);
        request(
                "change the gateway " + name,
                () -> client.resources(EdgeGateway.class).withName(name).patch(context, patch.toString()));
    }

    private void send(String what, String method, String path, JsonNode body) throws BadInput {
        if (request(what, () -> client.raw(path, method, body)).isEmpty()) {
            throw new BadInput("cannot " + what + " at " + server() + ": it is gone. Run this again.");
        }
    }

    /** The items of a list do not say their kind. */
    private List<JsonNode> list(String kind, String path) throws BadInput {
        return get("list " + kind + "s", path).stream()
                .flatMap(list -> list.path("items")
                        .valueStream()
                        .<JsonNode>map(item -> ((ObjectNode) item)
                                .put("apiVersion", list.path("apiVersion").asText())
                                .put("kind", kind)))
                .toList();
    }

    private Optional<JsonNode> get(String what, String path) throws BadInput {
        return request(what, () -> client.raw(path))
                .map(body -> client.getKubernetesSerialization().unmarshal(body, JsonNode.class));
    }

    private <T> Optional<T> request(String what, Supplier<T> request) throws BadInput {
        try {
            return Optional.ofNullable(request.get());
        } catch (KubernetesClientException e) {
            throw new BadInput("cannot " + what + " at " + server() + ": "
                    + ApiFailure.of(e).getMessage());
        }
    }

    private static String secretsIn(String namespace) {
        return "/api/v1/namespaces/" + namespace + "/secrets";
    }

    private static String labelled(String selector) {
        return "?labelSelector=" + URLEncoder.encode(selector, UTF_8);
    }
}
