package dev.edgegateway.cli.init;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Problem;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The objects that init looks at, as the API gave them.
 *
 * @param id the UID of kube-system
 * @param namespace the operator's
 * @param secrets those in that namespace
 * @param others the Services, and the objects that tell of ingress controllers and Gateways, each with its kind
 */
record ClusterSurvey(
        String id,
        String namespace,
        List<JsonNode> gateways,
        List<JsonNode> secrets,
        List<JsonNode> nodes,
        List<JsonNode> others) {

    /** @param accounts the ServiceAccounts that the chart made */
    public static String chartNamespace(List<JsonNode> accounts, @Nullable String asked) throws BadInput {
        List<String> found = accounts.stream()
                .map(account -> account.at("/metadata/namespace").asText())
                .distinct()
                .sorted()
                .toList();
        String where = String.join(" and ", found);
        if (found.isEmpty()) {
            throw new BadInput("the cluster lacks the chart edgegateway. Install it first:"
                    + " helm install edgegateway helm/edgegateway -n edgegateway --create-namespace");
        }
        if (asked != null && !found.contains(asked)) {
            throw new BadInput("the chart is not in the namespace " + Problem.quote(asked) + " but in " + where
                    + ". Give that as --namespace, or leave the option out.");
        }
        if (asked == null && found.size() > 1) {
            throw new BadInput("the chart is in the namespaces " + where + ". Choose one with --namespace.");
        }
        return asked == null ? found.get(0) : asked;
    }

    /** Gives the internal address that the operator would pick for each Node. */
    public List<String> nodeAddresses() {
        return nodes.stream()
                .flatMap(node -> node
                        .at("/status/addresses")
                        .valueStream()
                        .filter(address -> address.path("type").asText().equals("InternalIP"))
                        .flatMap(address ->
                                IpAddress.parse(address.path("address").asText()).stream())
                        .min(Comparator.comparing(IpAddress::isV6))
                        .stream())
                .map(IpAddress::text)
                .toList();
    }

    List<JsonNode> all(String kind) {
        return others.stream()
                .filter(object -> object.path("kind").asText().equals(kind))
                .toList();
    }

    Optional<JsonNode> gateway(String name) {
        return gateways.stream().filter(gateway -> nameOf(gateway).equals(name)).findFirst();
    }

    Optional<JsonNode> secret(String name) {
        return secrets.stream().filter(secret -> nameOf(secret).equals(name)).findFirst();
    }

    /** How many hosts, of all gateways, log in with this Secret. */
    long usersOf(String secretName) {
        return gateways.stream()
                .flatMap(gateway -> gateway.at("/spec/hosts").valueStream())
                .filter(host -> host.path("secretName").asText().equals(secretName))
                .count();
    }

    /** What a host records as its owner when this gateway takes it. */
    String ownerIdOf(String gatewayName) {
        return gateway(gatewayName)
                .map(gateway -> gateway.at("/spec/ownerId").textValue())
                .orElse(id + "/" + gatewayName);
    }

    static String namespaceOf(JsonNode object) {
        return object.at("/metadata/namespace").asText();
    }

    static String labelOf(JsonNode object, String key) {
        return object.at("/metadata/labels").path(key).asText();
    }

    static String keyOf(JsonNode object) {
        return namespaceOf(object) + "/" + nameOf(object);
    }

    static String nameOf(JsonNode object) {
        return object.at("/metadata/name").asText();
    }
}
