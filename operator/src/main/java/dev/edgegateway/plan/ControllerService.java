package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Web;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a controller listens on the workers. Each port is 0 where it has none.
 *
 * @param name how the names of its backends begin, unless it is the default controller
 * @param health the port on which each Node says whether it has one of the controller's Pods
 * @param httpProxy the PROXY header that it gets on its HTTP port, as the spec writes it
 * @param fault why it can get no traffic at all, or null if it can
 * @param aliases for the default controller, the names of the controllers in the spec that turn out to be this one
 */
record ControllerService(
        String name,
        int http,
        int https,
        int health,
        String httpProxy,
        String httpsProxy,
        @Nullable Problem fault,
        List<String> aliases) {

    boolean lacksHttp() {
        return http == 0 && https != 0;
    }

    boolean lacksHttps() {
        return https == 0 && http != 0;
    }

    ControllerService withAliases(List<String> others) {
        return new ControllerService(name, http, https, health, httpProxy, httpsProxy, fault, others);
    }

    boolean isSameAs(ControllerService other) {
        boolean samePorts = fault == null && other.fault == null && http == other.http && https == other.https;
        return name.equals(other.name) || (samePorts && httpsProxy.equals(other.httpsProxy));
    }

    Web.Controller parse(EdgeGatewaySpec spec, String backendName) {
        return new Web.Controller(
                backendName,
                http == 0 || !spec.http().enabled() ? null : SpecFields.target("spec.http", http, httpProxy),
                https == 0 || !spec.https().enabled() ? null : SpecFields.target("spec.https", https, httpsProxy),
                health == 0 ? null : SpecFields.port("healthCheckNodePort", health),
                aliases);
    }
}
