package dev.edgegateway.cli.init;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** An ingress controller that the edge can send to: by a Service's NodePorts, or by a DaemonSet's ports on the Nodes. */
record IngressController(String kind, String namespace, String name, int httpPort, int httpsPort) {
    /** A label selector for the objects of the controllers that init knows. */
    public static final String SELECTOR = "app.kubernetes.io/name in (traefik, rke2-traefik, ingress-nginx,"
            + " rke2-ingress-nginx, nginx-ingress, kubernetes-ingress, haproxy-ingress, envoy, contour, kong, apisix,"
            + " emissary-ingress, istio-ingressgateway, cilium-ingress, caddy-ingress-controller)";

    private static final int DEFAULT_HTTP_PORT = 30080;
    private static final int DEFAULT_HTTPS_PORT = 30443;

    /** Gives the controllers, the likeliest public one first. A controller whose name looks private comes last. */
    static List<IngressController> among(List<JsonNode> workloads) {
        List<IngressController> found = workloads.stream()
                .filter(object -> List.of(SELECTOR.split("[(), ]+"))
                        .contains(object.at("/metadata/labels/app.kubernetes.io~1name")
                                .asText("traefik")))
                .flatMap(object -> of(object).stream())
                .toList();
        return found.stream()
                .filter(one -> one.isService() || found.stream().noneMatch(one::isBehind))
                .sorted(Comparator.comparing(IngressController::looksPrivate)
                        .thenComparing(one -> one.httpsPort != DEFAULT_HTTPS_PORT)
                        .thenComparing(IngressController::toString))
                .toList();
    }

    /** Says what init assumed, unless the cluster has exactly one controller. */
    static Optional<String> assumption(List<IngressController> found) {
        if (found.isEmpty()) {
            return Optional.of("Found no ingress controller, so assumed one that will have the NodePorts "
                    + DEFAULT_HTTP_PORT + " and " + DEFAULT_HTTPS_PORT
                    + ". For other ports, set workers.service in the gateway.");
        }
        return found.size() == 1
                ? Optional.empty()
                : Optional.of("Found several ingress controllers, and assumed that " + found.get(0)
                        + " is the public one, not "
                        + found.stream().skip(1).map(String::valueOf).collect(joining(" or "))
                        + ". To change that, set workers.service in the gateway.");
    }

    /** Points a new gateway at this controller. */
    void writeTo(ObjectNode spec) {
        if (isService()) {
            spec.withObject("/workers/service").put("namespace", namespace).put("name", name);
        } else {
            spec.withObjectProperty("http").put("targetPort", httpPort);
            spec.withObjectProperty("https").put("targetPort", httpsPort);
        }
    }

    @Override
    public String toString() {
        return "the " + kind + " " + namespace + "/" + name;
    }

    private boolean isService() {
        return kind.equals("Service");
    }

    private boolean isBehind(IngressController other) {
        return other.isService() && other.namespace.equals(namespace) && other.name.equals(name);
    }

    private boolean looksPrivate() {
        return (namespace + "/" + name).matches(".*\\b(internal|private|lan)\\b.*");
    }

    private static Optional<IngressController> of(JsonNode object) {
        String kind = object.path("kind").asText();
        return portOnNodes(object, 80)
                .flatMap(http -> portOnNodes(object, 443)
                        .map(https -> new IngressController(
                                kind,
                                object.at("/metadata/namespace").asText(),
                                ClusterSurvey.nameOf(object),
                                http,
                                https)));
    }

    private static Optional<Integer> portOnNodes(JsonNode object, int port) {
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
        return Stream.concat(ofService, ofPods)
                .map(JsonNode::asInt)
                .filter(number -> number > 0)
                .findFirst();
    }

    private static boolean isTcp(JsonNode port) {
        return port.path("protocol").asText("TCP").equals("TCP");
    }
}
