package dev.edgegateway.cli.init;

import static dev.edgegateway.cli.init.ClusterSurvey.keyOf;
import static dev.edgegateway.cli.init.ClusterSurvey.labelOf;
import static dev.edgegateway.cli.init.ClusterSurvey.nameOf;
import static dev.edgegateway.cli.init.ClusterSurvey.namespaceOf;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgegateway.api.v1alpha1.HttpsSpec;
import dev.edgegateway.cli.init.Entrance.Purpose;
import dev.edgegateway.cli.init.IngressController.Product;
import dev.edgegateway.view.ServiceView;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Finds a cluster's ingress classes and Gateways, and the controller of each. */
final class EntranceSearch {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String CLASS_FLAGS = "ingress[-.]class(-name)?|providers\\.kubernetesingress\\.ingressclass";
    private static final String INSTANCE = "app.kubernetes.io/instance";
    private static final String MERGED_GATEWAYS = "gateway.envoyproxy.io/owning-gatewayclass";

    private final ClusterSurvey cluster;
    private final List<IngressController> controllers = new ArrayList<>();
    private final List<Entrance> entrances = new ArrayList<>();
    private final List<String> unreachable = new ArrayList<>();

    EntranceSearch(ClusterSurvey cluster) {
        this.cluster = cluster;
        findControllers();
        cluster.all("Gateway").forEach(this::addGateway);
        if (controllers.isEmpty() && cluster.all("Gateway").isEmpty()) {
            controllers.add(IngressController.ASSUMED);
        }
        cluster.all("IngressClass").forEach(this::addClass);
        controllers.forEach(this::addUsualClass);
    }

    /** The ingress controllers, the likeliest public one first. The Services of single Gateways are not among them. */
    List<IngressController> controllers() {
        return controllers;
    }

    List<Entrance> entrances() {
        return entrances;
    }

    /** The Gateways that the edge cannot send to. */
    List<String> unreachable() {
        return unreachable;
    }

    boolean hasDefaultClass() {
        return cluster.all("IngressClass").stream().anyMatch(EntranceSearch::isDefault);
    }

    private void findControllers() {
        Stream.concat(cluster.all("Service").stream(), cluster.all("DaemonSet").stream())
                .filter(object -> gatewayOf(object).isEmpty()
                        && labelOf(object, MERGED_GATEWAYS).isEmpty())
                .map(object -> IngressController.of(object, cluster))
                .filter(one -> one.product().equals(Product.UNKNOWN)
                        ? one.httpsPort() == HttpsSpec.TARGET_PORT
                        : one.httpsPort() != 0)
                .sorted(Comparator.comparing((IngressController one) -> !one.isService())
                        .thenComparing(one -> Purpose.of(keyOf(one.object())))
                        .thenComparing(one -> one.httpsPort() != HttpsSpec.TARGET_PORT)
                        .thenComparing(IngressController::toString))
                .forEachOrdered(one -> {
                    if (controllers.stream().noneMatch(one::sharesPodsWith)) {
                        controllers.add(one);
                    }
                });
    }

    /** A Gateway has a Service of its own, or shares one with the Gateways of its class, or with its implementation. */
    private void addGateway(JsonNode gateway) {
        String className = gateway.at("/spec/gatewayClassName").asText();
        String implementation = cluster.all("GatewayClass").stream()
                .filter(gatewayClass -> nameOf(gatewayClass).equals(className))
                .map(gatewayClass -> gatewayClass.at("/spec/controllerName").asText())
                .findFirst()
                .orElse(className);
        List<IngressController> own = cluster.all("Service").stream()
                .filter(service -> isMadeFor(gateway, service))
                .map(service -> IngressController.of(service, cluster))
                .toList();
        Stream<IngressController> candidates = own.isEmpty()
                ? controllers.stream()
                        .filter(one -> implementation.contains(one.product().mark()))
                : own.stream().filter(one -> one.httpPort() != 0 || one.httpsPort() != 0);
        candidates
                .max(Comparator.comparing(
                                (IngressController one) -> !one.product().equals(Product.UNKNOWN))
                        .thenComparing(one -> namespaceOf(one.object()).equals(namespaceOf(gateway)))
                        .thenComparing(one -> isAlike(keyOf(gateway), one)))
                .ifPresentOrElse(
                        one -> entrances.add(Entrance.ofGateway(gateway, one)), () -> unreachable.add(keyOf(gateway)));
    }

    /** Anyone can label a Service, so one in another namespace counts only if it stands beside Envoy Gateway. */
    private boolean isMadeFor(JsonNode gateway, JsonNode service) {
        String owner = gatewayOf(service);
        String className = gateway.at("/spec/gatewayClassName").asText();
        String namespace = namespaceOf(service);
        return (owner.isEmpty() ? labelOf(service, MERGED_GATEWAYS).equals(className) : owner.equals(keyOf(gateway)))
                && (namespace.equals(namespaceOf(gateway))
                        || namespace.equals("envoy-gateway-system")
                        || cluster.all("Deployment").stream()
                                .anyMatch(one -> keyOf(one).equals(namespace + "/envoy-gateway")));
    }

    private static String gatewayOf(JsonNode service) {
        return ServiceView.of(JSON.convertValue(service, GenericKubernetesResource.class))
                .gateway();
    }

    private void addClass(JsonNode ingressClass) {
        controllers.stream()
                .filter(one -> evidence(ingressClass, one) > 0)
                .max(Comparator.comparing(one -> evidence(ingressClass, one)))
                .ifPresent(one -> entrances.add(Entrance.ofClass(nameOf(ingressClass), one, isDefault(ingressClass))));
    }

    /** How much speaks for this controller serving the class, where 0 is nothing. */
    private int evidence(JsonNode ingressClass, IngressController one) {
        String name = nameOf(ingressClass);
        String wanted = ingressClass.at("/spec/controller").asText().toLowerCase(Locale.ROOT);
        List<String> told = Stream.concat(one.valuesOf(CLASS_FLAGS).stream(), one.valuesOf("controller-class").stream())
                .toList();
        if (!told.isEmpty()) {
            return told.contains(name) ? 6 : told.contains(wanted) ? 5 : 0;
        }
        if (one.product().equals(Product.UNKNOWN)) {
            return isDefault(ingressClass) || !hasDefaultClass() ? 1 : 0;
        }
        String instance = labelOf(ingressClass, INSTANCE);
        if (name.equals(nameOf(one.object()))
                || (!instance.isEmpty() && instance.equals(labelOf(one.object(), INSTANCE)))) {
            return 4;
        }
        return !wanted.contains(one.product().mark()) ? 0 : isAlike(name, one) ? 3 : 2;
    }

    /** A controller that has no IngressClass still serves the Ingresses that name its class. */
    private void addUsualClass(IngressController one) {
        String name = one.valuesOf(CLASS_FLAGS).stream()
                .findFirst()
                .orElse(one.product().usualClass());
        if (!name.isEmpty()
                && entrances.stream()
                        .noneMatch(other ->
                                other.controller().equals(one) || other.name().equals(name))) {
            entrances.add(Entrance.ofClass(name, one, false));
        }
    }

    private static boolean isAlike(String name, IngressController one) {
        return (Purpose.of(name) == Purpose.PRIVATE) == (Purpose.of(keyOf(one.object())) == Purpose.PRIVATE);
    }

    private static boolean isDefault(JsonNode ingressClass) {
        return ingressClass
                .at("/metadata/annotations")
                .path("ingressclass.kubernetes.io/is-default-class")
                .asText()
                .equals("true");
    }
}
