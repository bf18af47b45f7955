package dev.edgegateway.model;

import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The HTTP and HTTPS ports, which choose by name. Either may be off.
 *
 * @param controllers the ways into the cluster, with the default one first
 */
public record Web(
        @Nullable Port http,
        @Nullable Port https,
        boolean redirect,
        boolean forwardUnknown,
        List<Controller> controllers,
        List<Route> routes,
        Filter filter) {

    /**
     * Where one ingress controller or Gateway listens on the workers. A target is null where it has no such port.
     *
     * @param name how the names of its backends begin
     * @param healthPort where each worker says whether it runs the controller, if there is such a port
     * @param aliases for the default controller, the names of the controllers in the spec that turn out to be this one
     */
    public record Controller(
            String name,
            @Nullable Target http,
            @Nullable Target https,
            @Nullable Port healthPort,
            List<String> aliases) {
        /** The name of every controller but the default one starts with this. */
        public static final String PREFIX = "controller_";

        public static String ofService(String namespace, String name) {
            return PREFIX + namespace + "_" + name;
        }

        /** A controller that is a Gateway's own Service is named after the Gateway, since that Service may come and go. */
        public static String ofGateway(String namespace, String name) {
            // A longer name fits in no label, so that Gateway can have no Service of its own.
            return PREFIX + "gateway_" + namespace + "_" + name.substring(0, Math.min(63, name.length()));
        }

        public List<Port> ports() {
            return Stream.of(http, https)
                    .filter(Objects::nonNull)
                    .map(Target::port)
                    .toList();
        }
    }

    public record Route(
            Label name,
            List<Server> servers,
            @Nullable Target http,
            @Nullable Target https,
            boolean redirect,
            Audience allowedSources) {}

    /**
     * @param trustedProxies those whose X-Forwarded-For and X-Forwarded-Proto are believed on the HTTP port
     * @param acmeFromAnywhere whether challenges pass every list of allowed sources
     */
    public record Filter(
            Audience allowedSources,
            Denials denials,
            @Nullable Integer connectionsPerSecond,
            List<Cidr> trustedProxies,
            boolean acmeFromAnywhere) {
        public static final Filter NONE = new Filter(Audience.EVERYONE, Denials.NONE, null, List.of(), false);
    }

    public boolean isOff() {
        return http == null && https == null;
    }

    /** The controller of every name that has no other. */
    public Controller standard() {
        return controllers.get(0);
    }

    /** Its controllers and routes, as {@link Destination#servers} names them. */
    public Set<String> destinations() {
        return Stream.concat(
                        controllers.stream().map(Controller::name),
                        routes.stream()
                                .map(route -> Destination.route(route.name()).servers()))
                .collect(Collectors.toSet());
    }
}
