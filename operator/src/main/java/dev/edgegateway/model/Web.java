package dev.edgegateway.model;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The HTTP and HTTPS ports, which choose by name. Either may be off.
 *
 * @param healthPort where each worker says whether it runs the ingress controller, if there is such a port
 */
public record Web(
        @Nullable Listener http,
        @Nullable Listener https,
        boolean redirect,
        boolean forwardUnknown,
        List<Route> routes,
        Filter filter,
        @Nullable Port healthPort) {
    public record Listener(Port port, Target target) {}

    public record Route(
            Label name,
            List<Server> servers,
            @Nullable Target http,
            @Nullable Target https,
            boolean redirect,
            List<Cidr> allowedSources) {}

    /**
     * @param trustedProxies those whose X-Forwarded-For and X-Forwarded-Proto are believed on the HTTP port
     * @param acmeFromAnywhere whether challenges pass every list of allowed sources
     */
    public record Filter(
            List<Cidr> allowedSources,
            Denials denials,
            @Nullable Integer connectionsPerSecond,
            List<Cidr> trustedProxies,
            boolean acmeFromAnywhere) {
        public static final Filter NONE = new Filter(List.of(), Denials.NONE, null, List.of(), false);
    }

    public List<Listener> listeners() {
        return Stream.of(http, https).filter(Objects::nonNull).toList();
    }
}
