package dev.edgegateway.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one host made of a Service's request.
 *
 * @param open the ports that answer
 * @param addresses those that clients use, and at which all of these ports answer
 * @param warnings what its owner should know although it is served
 * @param settled whether the host serves the Service exactly as it was granted
 * @param elsewhere whether the Service asks only for addresses that this host lacks
 */
public record ServiceOutcome(
        ServiceRequest request,
        List<ServicePort> open,
        List<IpAddress> addresses,
        List<Refusal> refusals,
        List<Notice> warnings,
        boolean settled,
        boolean elsewhere) {

    /** @param port null if it is about the whole Service */
    public record Refusal(@Nullable ServicePort port, Problem problem) {}
}
