package dev.edgegateway.manifest;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.apiserver.ApiFailure;
import dev.edgegateway.apiserver.ApiServer;
import dev.edgegateway.apiserver.Discovery;
import dev.edgegateway.view.GatewayApiKind;
import dev.edgegateway.view.TraefikView;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Lists what decides a gateway's names, and no more, so that an account with few rights can do it. */
public final class LiveCluster {
    private static final String OURS = Keys.GROUP + "/" + Keys.VERSION;

    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private final ApiServer api;
    private final Inventory inventory = new Inventory();

    private LiveCluster(KubernetesClient client) {
        api = new ApiServer(client);
    }

    /** It holds no Nodes and no ConfigMaps. */
    public static Inventory read(KubernetesClient client) throws BadInput {
        return new LiveCluster(client).read();
    }

    private Inventory read() throws BadInput {
        if (!list(OURS, "EdgeGateway", "edgegateways") || !list(OURS, "AllowedDomain", "alloweddomains")) {
            throw new BadInput("the cluster at " + api.url() + " lacks the CRDs of " + Keys.GROUP);
        }
        list("networking.k8s.io/v1", "Ingress", "ingresses");
        List<EdgeGatewaySpec> specs =
                inventory.gateways().stream().map(EdgeGateway::getSpec).toList();
        boolean gatewayApi =
                specs.stream().anyMatch(spec -> !spec.gatewayApi().gateways().isEmpty());
        if (gatewayApi) {
            listGatewayApi();
        }
        if (specs.stream().anyMatch(spec -> !spec.ingress().classNames().isEmpty())) {
            listIfAllowed("networking.k8s.io/v1", "IngressClass", "ingressclasses");
        }
        for (String kind : TraefikView.KINDS) {
            String apiVersion = TraefikView.GROUP + "/" + TraefikView.VERSION;
            // For a gateway that leaves them out, they only help to say why a name is not admitted.
            if (specs.stream().anyMatch(spec -> spec.traefik().enabled())) {
                list(apiVersion, kind, TraefikView.plural(kind));
            } else {
                listIfAllowed(apiVersion, kind, TraefikView.plural(kind));
            }
        }
        if (gatewayApi || specs.stream().anyMatch(spec -> !spec.tenants().isEmpty())) {
            list("v1", "Namespace", "namespaces");
        }
        return inventory;
    }

    private void listGatewayApi() throws BadInput {
        Discovery discovery = new Discovery(api, PATIENCE);
        for (GatewayApiKind kind : GatewayApiKind.values()) {
            Optional<String> apiVersion;
            try {
                apiVersion = discovery.apiVersion(GatewayApiKind.GROUP, kind.plural());
            } catch (IOException e) {
                throw cannotList("API versions", e);
            }
            if (apiVersion.isPresent()) {
                list(apiVersion.get(), kind.kind(), kind.plural());
            }
        }
    }

    /** Gives whether the cluster serves the kind. */
    private boolean list(String apiVersion, String kind, String plural) throws BadInput {
        try {
            return add(apiVersion, kind, plural);
        } catch (IOException e) {
            throw cannotList(plural, e);
        }
    }

    private void listIfAllowed(String apiVersion, String kind, String plural) throws BadInput {
        try {
            add(apiVersion, kind, plural);
        } catch (IOException e) {
            if (!ApiFailure.of(e).isForbidden()) {
                throw cannotList(plural, e);
            }
        }
    }

    private boolean add(String apiVersion, String kind, String plural) throws BadInput, IOException {
        String path = ApiServer.root(apiVersion) + "/" + plural;
        Optional<String> body = api.get(path, PATIENCE);
        for (Element list : body.isPresent() ? JsonText.parse(path, body.get()) : List.<Element>of()) {
            for (Element item : list.get("items").items()) {
                inventory.add(apiVersion, kind, item);
            }
        }
        return body.isPresent();
    }

    private BadInput cannotList(String what, IOException e) {
        ApiFailure failure = ApiFailure.of(e);
        return new BadInput("cannot list " + what + " at " + api.url() + ": "
                + switch (failure.code()) {
                    case HttpURLConnection.HTTP_UNAUTHORIZED -> "it does not accept the kubeconfig's credentials";
                    case HttpURLConnection.HTTP_FORBIDDEN -> "this account may not list them in all namespaces";
                    default -> failure.isUnreachable() ? "it cannot be reached" : failure.getMessage();
                });
    }
}
