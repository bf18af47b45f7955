package dev.edgegateway.allocation;

import dev.edgegateway.model.Carrier;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.Grant;
import dev.edgegateway.model.HelperReport;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.KernelForward;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Server;
import dev.edgegateway.model.ServiceName;
import dev.edgegateway.model.ServiceOutcome;
import dev.edgegateway.model.ServicePlan;
import dev.edgegateway.model.ServicePort;
import dev.edgegateway.model.ServiceRequest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Which ports of a host's release answer.
 *
 * @param stored the Services of that release
 * @param forwards those that the kernel was last given
 * @param configRuns whether HAProxy says that it runs the release's config
 * @param tableIsIntact whether the kernel still has those forwards. If not, they are about to be loaded again.
 */
public record OpenPorts(
        List<ExposedService> stored,
        List<Server> workers,
        HostPorts host,
        List<KernelForward> forwards,
        boolean configRuns,
        boolean tableIsIntact) {

    /** @param wanted what the host is to serve */
    public Map<ServiceName, ServiceOutcome> outcomes(ServicePlan plan, Allocation wanted) {
        Map<ServiceName, List<ExposedService>> has =
                stored.stream().collect(Collectors.groupingBy(ExposedService::name));
        Map<ServiceName, List<ExposedService>> granted =
                wanted.services().stream().collect(Collectors.groupingBy(ExposedService::name));
        Map<ServicePort, List<KernelForward>> loaded =
                forwards.stream().collect(Collectors.groupingBy(KernelForward::port));
        Map<ServiceName, ServiceOutcome> outcomes = new HashMap<>();
        for (ServiceRequest request : plan.requests()) {
            List<ExposedService> entries = has.getOrDefault(request.name(), List.of());
            List<Grant> open = new ArrayList<>();
            List<ServiceOutcome.Refusal> refusals = new ArrayList<>(wanted.refusalsOf(request.name()));
            boolean settled = !entries.isEmpty() && entries.equals(granted.get(request.name()));
            for (ExposedService service : entries) {
                for (Grant grant : service.grants()) {
                    List<KernelForward> onPort = loaded.getOrDefault(grant.port(), List.of());
                    boolean answers = !grant.blocked() && answers(grant, onPort);
                    if (answers) {
                        unblocked(grant, refusals).ifPresent(open::add);
                    }
                    settled &= answers
                            && (grant.carrier() == Carrier.KERNEL
                                    ? tableIsIntact
                                            && onPort.stream().anyMatch(forward -> forward.carries(service, grant))
                                    : configRuns);
                }
            }
            outcomes.put(
                    request.name(),
                    new ServiceOutcome(
                            request,
                            open.stream().map(Grant::port).toList(),
                            host.addresses().answering(request.addresses(), open),
                            refusals,
                            warnings(request, entries),
                            settled,
                            host.addresses().serving(request.addresses()).isEmpty()));
        }
        return outcomes;
    }

    /** The grant at those addresses where the host lets its packets through. The others get a refusal. */
    private Optional<Grant> unblocked(Grant grant, List<ServiceOutcome.Refusal> refusals) {
        List<IpAddress> addresses = new ArrayList<>(grant.addresses());
        if (grant.carrier() == Carrier.KERNEL) {
            for (HelperReport.Blocked blocked : host.kernel().helper().blocking(grant)) {
                addresses.remove(blocked.address());
                refusals.add(new ServiceOutcome.Refusal(grant.port(), HostPorts.problemOf(blocked)));
            }
        }
        return addresses.isEmpty() && !grant.addresses().isEmpty()
                ? Optional.empty()
                : Optional.of(grant.at(addresses));
    }

    private List<Notice> warnings(ServiceRequest request, List<ExposedService> entries) {
        List<Notice> warnings = new ArrayList<>();
        for (ExposedService service : entries) {
            new CarrierChoice(
                            host,
                            service.routing(),
                            service.routing().families().nodesAmong(workers),
                            request.hasUdp())
                    .warning(service, host.addresses().serving(request.addresses()))
                    .ifPresent(warnings::add);
        }
        warnings.addAll(KernelWarnings.of(entries, host.kernel().helper()));
        return warnings;
    }

    private boolean answers(Grant grant, List<KernelForward> onPort) {
        return switch (grant.carrier()) {
            case PROXY -> host.ours().containsAll(grant.binds());
            case KERNEL ->
                onPort.stream()
                        .filter(forward -> !forward.standby())
                        .anyMatch(forward -> forward.addresses().isEmpty()
                                || grant.addresses().stream().anyMatch(forward.addresses()::contains));
            case WEB -> !host.ours().isEmpty();
        };
    }
}
