package dev.edgegateway.cli.init;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.ApiServer;
import dev.edgegateway.cluster.client.Write;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.view.Kinds;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.io.IOException;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** The requests that init makes of the cluster. */
final class InitApi {
    private static final String GATEWAYS = "/apis/" + Keys.GROUP + "/" + Keys.VERSION + "/edgegateways";
    private static final String CRD =
            "/apis/apiextensions.k8s.io/v1/customresourcedefinitions/edgegateways." + Keys.GROUP;

    private static final Map<String, String> OTHER_KINDS = Map.of(
            "Service", "/api/v1/services",
            "DaemonSet", "/apis/apps/v1/daemonsets",
            "Deployment", "/apis/apps/v1/deployments",
            "Ingress", "/apis/networking.k8s.io/v1/ingresses",
            "IngressClass", "/apis/networking.k8s.io/v1/ingressclasses",
            "Gateway", "/apis/" + Kinds.GATEWAY_API + "/v1/gateways",
            "GatewayClass", "/apis/" + Kinds.GATEWAY_API + "/v1/gatewayclasses");
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final ApiServer api;

    enum Mode {
        /** The API server checks the change, and keeps nothing. */
        REHEARSE("&dryRun=All"),
        WRITE("");

        private final String query;

        Mode(String dryRun) {
            query = "?fieldManager=edgegateway-init&fieldValidation=Strict" + dryRun;
        }
    }

    InitApi(KubernetesClient client) {
        api = new ApiServer(client);
    }

    String server() {
        return api.url();
    }

    ClusterSurvey survey(@Nullable String askedNamespace) throws BadInput {
        String namespace = ClusterSurvey.chartNamespace(
                list("ServiceAccount", "/api/v1/serviceaccounts" + labelled("app.kubernetes.io/name=edgegateway")),
                askedNamespace);
        if (get("read the CRD of EdgeGateway", CRD).isEmpty()) {
            throw new BadInput("the cluster has the chart, but not its CRDs. Upgrade it with --set crds.install=true.");
        }
        List<JsonNode> others = new ArrayList<>();
        for (Map.Entry<String, String> kind : OTHER_KINDS.entrySet()) {
            others.addAll(list(kind.getKey(), kind.getValue()));
        }
        return new ClusterSurvey(
                get("read the namespace kube-system", "/api/v1/namespaces/kube-system")
                        .map(system -> system.at("/metadata/uid").asText())
                        .orElse(""),
                namespace,
                list("EdgeGateway", GATEWAYS),
                list("Secret", secretsIn(namespace)),
                list("Node", "/api/v1/nodes"),
                others);
    }

    JsonNode gateway(String name) throws BadInput {
        return get("read the gateway " + name, GATEWAYS + "/" + name)
                .orElseThrow(() -> new BadInput("someone has deleted the gateway " + name));
    }

    /** Does nothing for a step that is not the cluster's. */
    void take(Step step, Mode mode) throws BadInput {
        if (step instanceof Step.PutSecret put) {
            JsonNode metadata = put.secret().path("metadata");
            String secrets = secretsIn(metadata.path("namespace").asText());
            String name = metadata.path("name").asText();
            Write write = metadata.has("resourceVersion")
                    ? new Write("PUT", secrets + "/" + name + mode.query, "application/json", put.secret())
                    : Write.create(secrets + mode.query, put.secret());
            send("write the Secret " + name, write);
        } else if (step instanceof Step.CreateGateway create) {
            send("create the gateway", Write.create(GATEWAYS + mode.query, create.gateway()));
        } else if (step instanceof Step.PatchGateway patch) {
            String path = GATEWAYS + "/" + patch.name() + mode.query;
            send(
                    "change the gateway " + patch.name(),
                    new Write("PATCH", path, "application/json-patch+json", patch.patch()));
        }
    }

    /** Has the operator look at the gateway's hosts now, and end any back-off. */
    void askForResync(String name, String value) throws BadInput {
        Object patch = Map.of("metadata", Map.of("annotations", Map.of(Keys.RECONCILE_AT, value)));
        send("change the gateway " + name, Write.merge(GATEWAYS + "/" + name + Mode.WRITE.query, patch));
    }

    private void send(String what, Write write) throws BadInput {
        try {
            api.send(write, PATIENCE).join();
        } catch (CompletionException e) {
            throw cannot(what, e);
        }
    }

    /** The items of a list do not say their kind. */
    private List<JsonNode> list(String kind, String path) throws BadInput {
        return get("list the kind " + kind, path).stream()
                .flatMap(list -> list.path("items")
                        .valueStream()
                        .<JsonNode>map(item -> ((ObjectNode) item)
                                .put("apiVersion", list.path("apiVersion").asText())
                                .put("kind", kind)))
                .toList();
    }

    private Optional<JsonNode> get(String what, String path) throws BadInput {
        try {
            return api.get(path, PATIENCE).map(ApiServer::parse);
        } catch (IOException e) {
            throw cannot(what, e);
        }
    }

    private BadInput cannot(String what, Exception e) {
        ApiFailure failure = ApiFailure.of(e);
        return new BadInput("cannot " + what + " at " + server() + ": "
                + (failure.isNotFound() ? "it is gone. Run this again." : failure.getMessage()));
    }

    private static String secretsIn(String namespace) {
        return "/api/v1/namespaces/" + namespace + "/secrets";
    }

    private static String labelled(String selector) {
        return "?labelSelector=" + URLEncoder.encode(selector, UTF_8);
    }
}
