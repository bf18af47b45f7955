package dev.edgegateway.manifest;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.view.GatewayApiKind;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.net.ConnectException;
import java.net.HttpURLConnection;
import java.util.List;
import java.util.Optional;

/** Lists what decides a gateway's names, and no more, so that an account with few rights can do it. */
public final class LiveCluster {
    private static final String OURS = Keys.GROUP + "/" + Keys.VERSION;

    private final KubernetesClient client;
    private final Inventory inventory = new Inventory();

    private LiveCluster(KubernetesClient client) {
        this.client = client;
    }

    /** It holds no Nodes and no ConfigMaps. */
    public static Inventory read(KubernetesClient client) throws BadInput {
        return new LiveCluster(client).read();
    }

    private Inventory read() throws BadInput {
        if (!list(OURS, "EdgeGateway", "edgegateways") || !list(OURS, "AllowedDomain", "alloweddomains")) {
            throw new BadInput("the cluster at " + client.getMasterUrl() + " lacks the CRDs of " + Keys.GROUP);
        }
        list("networking.k8s.io/v1", "Ingress", "ingresses");
        List<EdgeGatewaySpec> specs =
                inventory.gateways().stream().map(EdgeGateway::getSpec).toList();
        boolean gatewayApi =
                specs.stream().anyMatch(spec -> !spec.gatewayApi().gateways().isEmpty());
        if (gatewayApi) {
            listGatewayApi();
        }
        if (gatewayApi || specs.stream().anyMatch(spec -> !spec.tenants().isEmpty())) {
            list("v1", "Namespace", "namespaces");
        }
        return inventory;
    }

    /** Each kind is in some of the group's versions, or in none. */
    private void listGatewayApi() throws BadInput {
        List<Element> versions = get("/apis/" + GatewayApiKind.GROUP, "API versions")
                .map(group -> group.get("versions").items())
                .orElse(List.of());
        for (GatewayApiKind kind : GatewayApiKind.values()) {
            for (Element version : versions) {
                if (list(version.get("groupVersion").text(), kind.kind(), kind.plural())) {
                    break;
                }
            }
        }
    }

    /** Gives whether the cluster serves the kind. */
    private boolean list(String apiVersion, String kind, String plural) throws BadInput {
        Optional<Element> list =
                get((apiVersion.contains("/") ? "/apis/" : "/api/") + apiVersion + "/" + plural, plural);
        for (Element item : list.map(found -> found.get("items").items()).orElse(List.of())) {
            inventory.add(apiVersion, kind, item);
        }
        return list.isPresent();
    }

    private Optional<Element> get(String path, String what) throws BadInput {
        String failed = "cannot list " + what + " at " + client.getMasterUrl() + ": ";
        try {
            String body = client.raw(path);
            return body == null
                    ? Optional.empty()
                    : JsonText.parse(path, body).stream().findFirst();
        } catch (KubernetesClientException e) {
            throw new BadInput(failed
                    + switch (e.getCode()) {
                        case HttpURLConnection.HTTP_UNAUTHORIZED -> "it does not accept the kubeconfig's credentials";
                        case HttpURLConnection.HTTP_FORBIDDEN -> "this account may not list them in all namespaces";
                        default -> causeOf(e);
                    });
        }
    }

    private static String causeOf(Throwable e) {
        Throwable cause = e.getCause();
        if (e instanceof ConnectException) {
            return "it cannot be reached";
        }
        return cause != null ? causeOf(cause) : String.valueOf(e.getMessage());
    }
}
