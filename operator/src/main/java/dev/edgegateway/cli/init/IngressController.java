package dev.edgegateway.cli.init;

import static dev.edgegateway.cli.init.ClusterSurvey.keyOf;
import static dev.edgegateway.cli.init.ClusterSurvey.labelOf;
import static dev.edgegateway.cli.init.ClusterSurvey.nameOf;
import static dev.edgegateway.cli.init.ClusterSurvey.namespaceOf;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.api.v1alpha1.HttpSpec;
import dev.edgegateway.api.v1alpha1.HttpsSpec;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * A controller that the edge can send to, by a Service's NodePorts or by a DaemonSet's ports on the Nodes.
 *
 * @param object that Service or DaemonSet
 * @param arguments the command line of its Pods in lower case, or nothing if they were not found
 * @param httpPort 0 if it has none, as httpsPort may be
 */
record IngressController(JsonNode object, Product product, List<String> arguments, int httpPort, int httpsPort) {
    /** What init assumes in a cluster that has no controller yet. */
    static final IngressController ASSUMED = new IngressController(
            MissingNode.getInstance(), Product.UNKNOWN, List.of(), HttpSpec.TARGET_PORT, HttpsSpec.TARGET_PORT);

    /**
     * @param label how the label app.kubernetes.io/name of its objects begins
     * @param mark a part of the controller's name in its IngressClasses and GatewayClasses
     * @param usualClass the ingress class that it takes unless it is told another
     */
    record Product(String label, String mark, String usualClass) {
        static final Product UNKNOWN = new Product("", "", "");
        static final List<Product> KNOWN = List.of(
                new Product("traefik", "traefik", "traefik"),
                new Product("ingress-nginx", "ingress-nginx", "nginx"),
                new Product("nginx-ingress", "nginx.org/ingress", "nginx"),
                new Product("nginx-gateway", "gateway.nginx.org", ""),
                new Product("kubernetes-ingress", "haproxy.org", "haproxy"),
                new Product("haproxy-ingress", "haproxy-ingress", "haproxy"),
                new Product("envoy", "contour", "contour"),
                new Product("contour", "contour", "contour"),
                new Product("kong", "kong", "kong"),
                new Product("apisix", "apisix", "apisix"),
                new Product("emissary-ingress", "ambassador", "ambassador"),
                new Product("istio-ingressgateway", "istio", "istio"),
                new Product("cilium-ingress", "cilium.io/ingress", "cilium"),
                new Product("caddy-ingress-controller", "caddy", "caddy"));

        static Product of(JsonNode object) {
            String name = labelOf(object, "app.kubernetes.io/name").replaceFirst("^rke2-", "") + "-";
            return KNOWN.stream()
                    .filter(known -> name.startsWith(known.label + "-"))
                    .findFirst()
                    .orElse(UNKNOWN);
        }
    }

    static IngressController of(JsonNode object, ClusterSurvey cluster) {
        List<String> arguments = Stream.concat(cluster.all("DaemonSet").stream(), cluster.all("Deployment").stream())
                .filter(workload -> workload.equals(object) || selects(object, workload))
                .flatMap(workload ->
                        workload.at("/spec/template/spec/containers").valueStream())
                .flatMap(container -> Stream.concat(
                        container.path("command").valueStream(),
                        container.path("args").valueStream()))
                .map(word -> word.asText().toLowerCase(Locale.ROOT))
                .toList();
        return new IngressController(
                object, Product.of(object), arguments, portOnNodes(object, 80), portOnNodes(object, 443));
    }

    /** Whether both lead to the same Pods, as a chart's second Service does, or a DaemonSet that also has a Service. */
    boolean sharesPodsWith(IngressController other) {
        JsonNode selector = object.at("/spec/selector");
        return namespaceOf(object).equals(namespaceOf(other.object))
                && (nameOf(object).equals(nameOf(other.object))
                        || (!selector.isEmpty() && selector.equals(other.object.at("/spec/selector")))
                        || selects(other.object, object));
    }

    boolean isService() {
        return object.path("kind").asText().equals("Service");
    }

    /** The values of the flags whose names match. */
    List<String> valuesOf(String flags) {
        return arguments.stream()
                .filter(word -> word.matches("--?(" + flags + ")=.+"))
                .map(word -> word.substring(word.indexOf('=') + 1))
                .toList();
    }

    /** Traefik writes an address into Ingresses only when it is told one, and the others do unless they are told not to. */
    boolean writesIngressStatus() {
        if (product.label().equals("traefik")) {
            return !valuesOf("providers\\.kubernetesingress\\.ingressendpoint\\.\\w+")
                    .isEmpty();
        }
        return !arguments.isEmpty()
                && !valuesOf("update-status|report-ingress-status").contains("false")
                && !arguments.contains("--disable-ingress-status-update");
    }

    /** Whether Traefik's flags say that it takes a PROXY header on HTTPS. */
    boolean declaresProxyProtocol() {
        return !valuesOf("entrypoints\\.(websecure|https)\\.proxyprotocol\\.(trustedips|insecure)").stream()
                .allMatch("false"::equals);
    }

    /** Whether its Pods see the edge's own address, by which they decide whether to believe a header. */
    boolean seesTheEdge() {
        return !isService() || object.at("/spec/externalTrafficPolicy").asText().equals("Local");
    }

    void writeServiceTo(ObjectNode owner) {
        owner.putObject("service").put("namespace", namespaceOf(object)).put("name", nameOf(object));
    }

    @Override
    public String toString() {
        return object.isMissingNode()
                ? "the NodePorts " + httpPort + " and " + httpsPort
                : "the " + object.path("kind").asText() + " " + keyOf(object);
    }

    private static boolean selects(JsonNode service, JsonNode workload) {
        JsonNode selector = service.at("/spec/selector");
        JsonNode labels = workload.at("/spec/template/metadata/labels");
        return namespaceOf(service).equals(namespaceOf(workload))
                && !selector.isEmpty()
                && selector.propertyStream().allMatch(label -> label.getValue().equals(labels.get(label.getKey())));
    }

    private static int portOnNodes(JsonNode object, int port) {
        Stream<JsonNode> ofService = object.at("/spec/ports")
                .valueStream()
                .filter(entry -> isTcp(entry) && entry.path("port").asInt() == port)
                .map(entry -> entry.path("nodePort"));
        JsonNode pod = object.at("/spec/template/spec");
        Stream<JsonNode> ofPods = pod.path("containers")
                .valueStream()
                .flatMap(container -> container.path("ports").valueStream())
                .filter(IngressController::isTcp)
                .map(entry -> entry.path(pod.path("hostNetwork").asBoolean() ? "containerPort" : "hostPort"))
                .filter(number -> number.asInt() == port);
        return Stream.concat(ofService, ofPods).mapToInt(JsonNode::asInt).max().orElse(0);
    }

    private static boolean isTcp(JsonNode port) {
        return port.path("protocol").asText("TCP").equals("TCP");
    }
}
