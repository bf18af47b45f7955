package dev.edgegateway.model;

import java.util.List;

/** Servers whose health is reported together. One is healthy if it passes the checks on all of these ports. */
public record Pool(String name, List<Server> servers, List<Port> ports) {
    public static final String WORKERS = "workers";
    public static final String CONTROL_PLANES = "control-planes";

    /** The pool of {@link NodePools#reserve}. */
    public static final String RESERVE = "excluded";

    /** The name of the pool of a controller or a route, from how the names of its backends begin. */
    public static String nameOf(String destination) {
        return destination.replace('_', '/');
    }

    /** How the names of its backends begin, if it is the pool of a controller or a route. */
    public String destination() {
        return name.replace('/', '_');
    }

    /** Whether it is the pool of a controller that the spec names. Such a pool has no ports while its Service is missing. */
    public boolean isOfAController() {
        return destination().startsWith(Web.Controller.PREFIX);
    }

    /** @param down the servers that fail a check */
    public record Health(String name, int healthy, int total, List<Down> down) {
        public Health(String name, int healthy, int total) {
            this(name, healthy, total, List.of());
        }
    }

    /** @param cause the port, and what HAProxy says of its last check there */
    public record Down(String server, String cause) {}
}
