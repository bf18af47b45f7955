package dev.edgegateway.allocation;

import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.ServiceName;
import dev.edgegateway.model.ServiceOutcome;
import java.util.List;
import java.util.Map;

/**
 * What a host gives the Services of a plan, and what it refuses them.
 *
 * @param services those that hold a grant, in the order of their names
 */
public record Allocation(List<ExposedService> services, Map<ServiceName, List<ServiceOutcome.Refusal>> refusals) {
    public static final Allocation NONE = new Allocation(List.of(), Map.of());

    public List<ServiceOutcome.Refusal> refusalsOf(ServiceName service) {
        return refusals.getOrDefault(service, List.of());
    }
}
