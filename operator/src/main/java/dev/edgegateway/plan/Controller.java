package dev.edgegateway.plan;

import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Destination;
import dev.edgegateway.model.Destination.Kind;

/**
 * One way into the cluster, as the names that go there see it.
 *
 * @param name how the names of its backends begin
 * @param limit the clients that it may get at all
 * @param http whether it has a port for HTTP
 * @param redirects whether its names are redirected to HTTPS, unless they ask for plain HTTP
 * @param acmeFromAnywhere whether ACME challenges pass its limit
 */
public record Controller(String name, Audience limit, boolean http, boolean redirects, boolean acmeFromAnywhere) {
    static final Controller WORKERS = new Controller(Destination.WORKERS, Audience.EVERYONE, true, true, false);

    Destination destination(boolean solver, boolean plainHttp) {
        Kind kind = solver ? Kind.ACME : http && (plainHttp || !redirects) ? Kind.PLAIN : Kind.HTTPS;
        return new Destination(kind, name, limit.isEveryone() || acmeFromAnywhere ? name : "");
    }
}
