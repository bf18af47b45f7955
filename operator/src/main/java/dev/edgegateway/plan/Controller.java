package dev.edgegateway.plan;

import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Destination;
import dev.edgegateway.model.Destination.Kind;
import dev.edgegateway.model.Problem;
import org.jspecify.annotations.Nullable;

/**
 * One way into the cluster, as the names that go there see it.
 *
 * @param name how the names of its backends begin
 * @param limit the clients that it may get at all
 * @param http false if it has a port for HTTPS alone
 * @param https false if it has a port for HTTP alone
 * @param redirects whether its names are redirected to HTTPS, unless they ask for plain HTTP
 * @param acmeFromAnywhere whether ACME challenges pass its limit
 * @param fault why it can get no traffic at all, or null if it can
 */
public record Controller(
        String name,
        Audience limit,
        boolean http,
        boolean https,
        boolean redirects,
        boolean acmeFromAnywhere,
        @Nullable Problem fault) {
    static final Controller WORKERS =
            new Controller(Destination.WORKERS, Audience.EVERYONE, true, true, true, false, null);

    Destination destination(boolean solver, boolean plainHttp) {
        Kind kind = solver ? Kind.ACME : http && (plainHttp || !redirects) ? Kind.PLAIN : Kind.HTTPS;
        return new Destination(kind, name, limit.isEveryone() || acmeFromAnywhere ? name : "");
    }
}
