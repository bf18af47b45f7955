package dev.edgegateway.allocation;

import dev.edgegateway.model.Bind;
import dev.edgegateway.model.Carrier;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.Grant;
import dev.edgegateway.model.ServiceName;
import dev.edgegateway.model.ServicePlan;
import dev.edgegateway.render.ServiceSections;
import dev.edgegateway.render.ServiceSources;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A plan's Services on a host that cannot take the plan's config, because that is refused or has to wait. The host's
 * present config gains no port, but it loses those that are given up, and its source ranges follow their Services. The
 * kernel's ports go on changing.
 *
 * @param edited the present config with those edits, which take a reload. It is null if there are none.
 * @param unedited the present config, with the grants that it can have until then
 */
public record FrozenServices(
        Allocation allocation, @Nullable ConfigFile edited, ConfigFile unedited) {
    public static FrozenServices of(ConfigFile present, ServicePlan plan, HostPorts host) {
        Allocation allocation =
                PortAllocator.allocate(plan, present.services(), host, ConfigCapacity.frozenAt(present));
        Map<ServiceName, ExposedService> next = allocation.services().stream()
                .collect(Collectors.toMap(ExposedService::name, service -> service, (one, other) -> one));
        Set<Bind> closed = new HashSet<>();
        Map<Bind, List<Cidr>> sources = new HashMap<>();
        Map<ServiceName, ExposedService> unedited = new LinkedHashMap<>();
        for (ExposedService before : present.services()) {
            ExposedService after = next.getOrDefault(before.name(), before.with(List.of()));
            Set<Grant> kept = Set.copyOf(after.carriedBy(Carrier.PROXY));
            for (Grant grant : before.carriedBy(Carrier.PROXY)) {
                if (!kept.contains(grant)) {
                    closed.addAll(grant.binds());
                } else if (!after.allowedSources().equals(before.allowedSources())
                        && !ServiceSources.areLookedUp(present, before)) {
                    grant.binds().forEach(bind -> sources.put(bind, after.allowedSources()));
                } else {
                    continue;
                }
                unedited.put(before.name(), only(before, true));
            }
        }
        if (unedited.isEmpty()) {
            return new FrozenServices(allocation, null, present.serving(allocation.services()));
        }
        // Until the reload, HAProxy serves such a Service in its old form and the kernel in its new one.
        List<ExposedService> meanwhile = Stream.concat(
                        unedited.values().stream(),
                        allocation.services().stream()
                                .map(service -> unedited.containsKey(service.name()) ? only(service, false) : service))
                .filter(service -> !service.grants().isEmpty())
                .sorted(Comparator.comparing(ExposedService::toString))
                .toList();
        return new FrozenServices(
                allocation,
                ServiceSections.edit(present, closed, sources).serving(allocation.services()),
                present.serving(meanwhile));
    }

    private static ExposedService only(ExposedService service, boolean proxied) {
        return service.with(service.grants().stream()
                .filter(grant -> (grant.carrier() == Carrier.PROXY) == proxied)
                .toList());
    }
}
