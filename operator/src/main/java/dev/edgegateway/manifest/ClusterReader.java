package dev.edgegateway.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.cluster.client.ApiFailure;
import dev.edgegateway.cluster.client.ApiServer;
import dev.edgegateway.cluster.client.Discovery;
import dev.edgegateway.model.BadInput;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads from a cluster, and puts its refusals into words. */
public final class ClusterReader {
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private final ApiServer api;

    public ClusterReader(KubernetesClient client) {
        api = new ApiServer(client);
    }

    String url() {
        return api.url();
    }

    /**
     * The objects of a kind, or nothing if the cluster does not serve it.
     *
     * @param namespace null for all
     * @param selector a field selector, or empty
     */
    Optional<List<Element>> list(String apiVersion, String plural, @Nullable String namespace, String selector)
            throws BadInput {
        String path = ApiServer.root(apiVersion)
                + (namespace == null ? "" : "/namespaces/" + URLEncoder.encode(namespace, UTF_8)) + "/" + plural
                + (selector.isEmpty() ? "" : "?fieldSelector=" + URLEncoder.encode(selector, UTF_8));
        return get(path, plural, namespace == null ? "all namespaces" : "namespace " + namespace)
                .map(list -> list.get("items").items());
    }

    /** As {@link #list}, for a caller that reads a few fields. A kind that is not served has no objects. */
    public List<JsonNode> items(String apiVersion, String plural, @Nullable String namespace, String selector)
            throws BadInput {
        return list(apiVersion, plural, namespace, selector).orElse(List.of()).stream()
                .map(Element::json)
                .toList();
    }

    Optional<Element> get(String path, String what, String where) throws BadInput {
        try {
            Optional<String> body = api.get(path, PATIENCE);
            return body.isEmpty()
                    ? Optional.empty()
                    : JsonText.parse(path, body.get()).stream().findFirst();
        } catch (IOException e) {
            throw cannotList(what, where, e);
        }
    }

    Optional<String> apiVersion(String group, String plural) throws BadInput {
        try {
            return new Discovery(api, PATIENCE).apiVersion(group, plural);
        } catch (IOException e) {
            throw cannotList("API versions", "this cluster", e);
        }
    }

    private BadInput cannotList(String what, String where, IOException e) {
        ApiFailure failure = ApiFailure.of(e);
        String start = "cannot list " + what + " at " + api.url() + ": ";
        if (failure.isForbidden()) {
            return new Forbidden(start + "this account may not list them in " + where);
        }
        return new BadInput(start
                + (failure.code() == HttpURLConnection.HTTP_UNAUTHORIZED
                        ? "it does not accept the kubeconfig's credentials, which may have expired (401 Unauthorized)"
                        : failure.isUnreachable() ? "it cannot be reached" : failure.getMessage()));
    }
}
