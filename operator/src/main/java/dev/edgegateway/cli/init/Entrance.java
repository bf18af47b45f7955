package dev.edgegateway.cli.init;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/**
 * An ingress class or a Gateway, with the controller that serves it.
 *
 * @param name that of the class, or the Gateway's namespace and name
 * @param main whether it is the cluster's default class, or has the usual name of its controller's class
 * @param sampleName a name for which its controller answers a TLS handshake
 */
record Entrance(boolean isGateway, String name, IngressController controller, boolean main, String sampleName) {
    private static final String ANY_NAME = "edgegateway.invalid";

    /** Whom an entrance is for, as far as names can tell. */
    enum Purpose {
        PUBLIC,
        UNCLEAR,
        PRIVATE;

        static Purpose of(String name) {
            if (name.matches(".*\\b(internal|intern|int|intranet|private|lan|local|vpn|tailscale)\\b.*")) {
                return PRIVATE;
            }
            return name.matches(".*\\b(external|extern|ext|internet|public|wan)\\b.*") ? PUBLIC : UNCLEAR;
        }
    }

    static Entrance ofClass(String name, IngressController controller, boolean isDefault) {
        return new Entrance(
                false,
                name,
                controller,
                isDefault || name.equals(controller.product().usualClass()),
                ANY_NAME);
    }

    static Entrance ofGateway(JsonNode gateway, IngressController controller) {
        String sample = gateway.at("/spec/listeners")
                .valueStream()
                .filter(listener -> listener.has("tls") && listener.has("hostname"))
                .map(listener -> listener.path("hostname").asText().replace("*", "edgegateway"))
                .findFirst()
                .orElse(ANY_NAME);
        return new Entrance(true, ClusterSurvey.keyOf(gateway), controller, false, sample);
    }

    /**
     * An entrance whose names tell nothing is public only if no other could be the public one. A controller's Ingresses
     * and its Gateways are no rivals, and neither are the other classes of its main one.
     */
    Purpose purposeAmong(List<Entrance> all) {
        boolean hasRival = all.stream()
                .filter(other -> !other.equals(this) && other.purpose() != Purpose.PRIVATE)
                .anyMatch(other -> !other.controller.equals(controller)
                        || (other.isGateway == isGateway && (!main || other.purpose() == Purpose.PUBLIC)));
        return purpose() == Purpose.UNCLEAR && !hasRival ? Purpose.PUBLIC : purpose();
    }

    private Purpose purpose() {
        Purpose own = Purpose.of(name);
        return own == Purpose.UNCLEAR ? Purpose.of(ClusterSurvey.keyOf(controller.object())) : own;
    }

    @Override
    public String toString() {
        return (isGateway ? "Gateway " : "ingress class ") + name;
    }
}
