package dev.edgegateway.model;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The part of a plan that is about Services. Each host gives out its own ports from it.
 *
 * @param requests the oldest first
 * @param reported the ports that each Service's status says are served. A host that has no grant for a port, such as a
 *     new one, goes by these before it goes by age, and so agrees with the other hosts.
 * @param severalHosts whether an address that one host lacks may be another's
 * @param keepsOthers whether a host keeps the Services that have no request, as it does under {@code push}
 */
public record ServicePlan(
        List<ServiceRequest> requests,
        Map<ServiceName, Set<ServicePort>> reported,
        boolean severalHosts,
        boolean keepsOthers) {
    public static final ServicePlan NONE = new ServicePlan(List.of(), Map.of(), false, false);

    /** The plan with a request for each of these Services that it keeps without one, so that they get an outcome too. */
    public ServicePlan withKept(List<ExposedService> granted) {
        if (!keepsOthers) {
            return this;
        }
        Map<ServiceName, ServiceRequest> all = new LinkedHashMap<>();
        requests.forEach(request -> all.put(request.name(), request));
        for (ExposedService service : granted) {
            Audience audience =
                    service.allowedSources().isEmpty() ? Audience.EVERYONE : Audience.of(service.allowedSources());
            all.putIfAbsent(
                    service.name(),
                    new ServiceRequest(service.name(), List.of(), List.of(), audience, service.routing(), null));
        }
        return new ServicePlan(List.copyOf(all.values()), reported, severalHosts, true);
    }
}
