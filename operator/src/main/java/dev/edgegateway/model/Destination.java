package dev.edgegateway.model;

import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Where the edge sends the clients of a name.
 *
 * @param servers the controller or the route that gets them, as the names of its backends begin
 * @param challenges the same for ACME challenges, which pass from any client. If it is empty, a challenge is treated as
 *     any other request of its client.
 */
public record Destination(Kind kind, String servers, String challenges) {
    private static final Pattern NAME = Pattern.compile("[-\\w.]{0,400}");
    private static final String ROUTE = "route_";

    /** The controller of every name that has no other. */
    public static final String WORKERS = "workers";

    public enum Kind {
        /** A controller gets the HTTPS port, and the HTTP port redirects. */
        HTTPS,
        /** A controller gets both ports. */
        PLAIN,
        /** A controller gets only ACME challenges. */
        ACME,
        /** The servers of an item of {@code spec.routes} get the name. */
        ROUTE,
        /** Nothing gets the name, whatever wildcard covers it. */
        REFUSE
    }

    public Destination {
        InvalidValue.unless(NAME, servers + challenges, "is not the name of a controller or a route");
    }

    public static Destination of(Kind kind, String controller) {
        return new Destination(kind, controller, controller);
    }

    public static Destination route(Label name) {
        return of(Kind.ROUTE, ROUTE + name);
    }

    public Optional<String> routeName() {
        return kind == Kind.ROUTE ? Optional.of(servers.substring(ROUTE.length())) : Optional.empty();
    }

    public Destination withKind(Kind other) {
        return new Destination(other, servers, challenges);
    }

    public Destination withChallenges(String other) {
        return new Destination(kind, servers, other);
    }
}
