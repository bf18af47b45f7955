package dev.edgegateway.plan;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.WorkersSpec;
import dev.edgegateway.model.AddressSet;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.ServicePort;
import dev.edgegateway.view.LoadBalancerView;
import dev.edgegateway.view.ServiceView;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Tells which Services lead to a gateway's own controllers, whose web traffic only the gateway's listeners may carry. */
final class ControllerTraffic {
    static final int HTTP = 80;
    static final int HTTPS = 443;

    private final EdgeGatewaySpec spec;
    /** The Services of the controllers, each with the clients that its controller may get. */
    private final Map<ServiceView, Audience> services = new HashMap<>();

    ControllerTraffic(EdgeGatewaySpec spec, List<ServiceView> all, Controllers controllers) {
        this.spec = spec;
        WorkersSpec.Service named = spec.workers().service();
        for (ServiceView service : all) {
            LoadBalancerView balancer = service.loadBalancer();
            if (named != null
                    && named.namespace().equals(service.namespace())
                    && named.name().equals(service.name())) {
                services.put(service, controllers.choice().standard().limit());
            } else if (balancer == null || !balancer.assumed()) {
                controllers.limitAt(service.http(), service.https()).ifPresent(limit -> services.put(service, limit));
            }
        }
    }

    /** Whether the gateway's HTTP or HTTPS listener already serves this port of the Service. */
    boolean isWeb(ServiceView service, ServicePort port) {
        int number = port.port().number();
        return port.isTcp()
                && ((spec.http().enabled() && number == HTTP) || (spec.https().enabled() && number == HTTPS))
                && services.containsKey(service);
    }

    /**
     * The clients that may use this port, if it is HTTP/3 to the Pods of a controller. A chart often has a second
     * Service for that, so the selectors count too.
     */
    Optional<Audience> http3Clients(ServiceView service, ServicePort port) {
        int number = port.port().number();
        if (port.isTcp()
                || !spec.https().enabled()
                || (number != HTTPS && number != spec.https().port())) {
            return Optional.empty();
        }
        List<Problem> reportedByTheConfig = new ArrayList<>();
        Audience allowed = SpecSources.audience("", spec.allowedSources(), reportedByTheConfig);
        // With denyOnAllPorts the kernel's table has the denials already.
        Audience undenied = spec.denyOnAllPorts() || spec.deniedSources().isEmpty()
                ? Audience.EVERYONE
                : Audience.of(
                        AddressSet.ALL.minus(SpecSources.audience("", spec.deniedSources(), reportedByTheConfig)
                                .anywhere()),
                        AddressSet.NONE);
        return services.entrySet().stream()
                .filter(controller -> controller.getKey().sharesPodsWith(service))
                .map(Map.Entry::getValue)
                .reduce(Audience::intersection)
                .map(limit -> limit.intersection(allowed).intersection(undenied));
    }
}
