package dev.edgegateway.allocation;

import dev.edgegateway.model.Bind;
import dev.edgegateway.model.Carrier;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.Grant;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.ServiceName;
import dev.edgegateway.model.ServicePlan;
import dev.edgegateway.model.ServicePort;
import dev.edgegateway.model.ServiceRequest.AskedPort;
import dev.edgegateway.model.Target;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Gives out one host's ports. A Service keeps what it holds. A port that nobody holds goes to the Service whose status
 * says that other hosts serve it there, and otherwise to the oldest that asks. A Service that is served nowhere gets all
 * of its ports or none, so that one which is refused stands in nobody's way.
 */
final class PortAllocator {
    private record Holder(ServiceName service, List<Bind> binds) {}

    private final ServicePlan plan;
    private final ConfigCapacity room;
    private final Map<Port, List<Bind>> listeners;
    private final Map<ServicePort, List<Holder>> holders = new HashMap<>();
    private long lines;

    private PortAllocator(ServicePlan plan, ConfigCapacity room) {
        this.plan = plan;
        this.room = room;
        listeners = room.listeners().keySet().stream().collect(Collectors.groupingBy(Bind::port));
    }

    /** @param held the Services of the host's release */
    static Allocation allocate(ServicePlan plan, List<ExposedService> held, HostPorts host, ConfigCapacity room) {
        Map<ServiceName, List<ExposedService>> before =
                new HashMap<>(held.stream().collect(Collectors.groupingBy(ExposedService::name)));
        List<AllocationCandidate> candidates = plan.requests().stream()
                .map(request -> new AllocationCandidate(
                        request, before.getOrDefault(request.name(), List.of()), host, room, plan.severalHosts()))
                .toList();
        plan.requests().forEach(request -> before.remove(request.name()));
        List<ExposedService> others = held.stream()
                .filter(service -> plan.keepsOthers() && before.containsKey(service.name()))
                .toList();

        PortAllocator allocator = new PortAllocator(plan, room);
        others.forEach(service -> service.grants().forEach(grant -> allocator.reserve(service.name(), grant)));
        allocator.renewGrants(candidates);
        candidates.forEach(candidate -> allocator.grantNew(candidate, true));
        candidates.forEach(candidate -> allocator.grantNew(candidate, false));

        return new Allocation(
                Stream.concat(others.stream(), candidates.stream().map(AllocationCandidate::service))
                        .filter(service -> !service.grants().isEmpty())
                        .sorted(Comparator.comparing(ExposedService::toString))
                        .toList(),
                candidates.stream()
                        .filter(candidate -> !candidate.refusals.isEmpty())
                        .collect(Collectors.toMap(
                                candidate -> candidate.request.name(), candidate -> List.copyOf(candidate.refusals))));
    }

    /**
     * Each holder first secures the addresses that it still asks for, and then tries for its wish, so that two Services
     * can swap addresses. Only then do those whose wish failed fall back on what they had.
     */
    private void renewGrants(List<AllocationCandidate> candidates) {
        List<Runnable> wishes = new ArrayList<>();
        List<Runnable> fallbacks = new ArrayList<>();
        for (AllocationCandidate candidate : candidates) {
            for (AskedPort ask : candidate.asks) {
                Grant before = candidate.held.get(ask.port());
                Target target = ask.target().toOptional().orElse(null);
                ask.target().failure().ifPresent(problem -> candidate.refuse(ask.port(), problem));
                if (before != null && target != null) {
                    reserve(candidate.request.name(), before.at(candidate.stillWanted(before)));
                    wishes.add(() -> {
                        if (candidate.isRefused || !tryFor(candidate, candidate.wish(ask, target))) {
                            fallbacks.add(() -> keep(candidate, before, target));
                        }
                    });
                }
            }
        }
        wishes.forEach(Runnable::run);
        fallbacks.forEach(Runnable::run);
    }

    private boolean tryFor(AllocationCandidate candidate, Grant wish) {
        Optional<Problem> problem = conflict(candidate, wish).or(() -> candidate.obstacle(wish));
        problem.ifPresentOrElse(found -> candidate.refuse(wish.port(), found), () -> grant(candidate, wish));
        return problem.isEmpty();
    }

    /** A grant that cannot become what its Service asks stays as it was, but follows the NodePort where it can. */
    private void keep(AllocationCandidate candidate, Grant before, Target target) {
        boolean isFixed = room.frozen() && before.carrier() == Carrier.PROXY;
        Grant same = (isFixed
                        ? before
                        : before.to(new Target(target.port(), before.target().proxyProtocol())))
                .withBlocked(false);
        Grant kept = candidate.mayStayAt(before) && conflict(candidate, same).isEmpty()
                ? same
                : same.at(candidate.stillWanted(before));
        if (kept.addresses().isEmpty()) {
            return;
        }
        Optional<Problem> conflict = conflict(candidate, kept);
        Optional<Problem> problem = conflict.or(() -> candidate.obstacle(kept));
        problem.ifPresent(found -> candidate.refuse(kept.port(), found));
        if (conflict.isEmpty()) {
            grant(candidate, kept.withBlocked(problem.isPresent()));
        }
    }

    /** @param reported whether it is the turn of the ports that the Service's status lists, or of the rest */
    private void grantNew(AllocationCandidate candidate, boolean reported) {
        Set<ServicePort> listed = plan.reported().getOrDefault(candidate.request.name(), Set.of());
        List<Grant> wishes = candidate.asks.stream()
                .filter(ask -> !candidate.isRefused && !candidate.held.containsKey(ask.port()))
                .filter(ask -> (ask.web() || listed.contains(ask.port())) == reported)
                .flatMap(ask -> ask.target().toOptional().map(target -> candidate.wish(ask, target)).stream())
                .toList();
        boolean isServed = !candidate.granted.isEmpty()
                || candidate.asks.stream().anyMatch(ask -> ask.web() || listed.contains(ask.port()));
        List<Grant> free = new ArrayList<>();
        long needed = 0;
        for (Grant wish : wishes) {
            long total = needed + linesOf(candidate, wish);
            Optional<Problem> problem = conflict(candidate, wish)
                    .or(() -> candidate.obstacle(wish))
                    .or(() -> reported ? Optional.empty() : lackOfRoom(wish, total));
            if (problem.isPresent()) {
                candidate.refuse(wish.port(), problem.get());
            } else {
                free.add(wish);
                needed = total;
            }
        }
        if (isServed || candidate.refusals.isEmpty()) {
            free.forEach(wish -> grant(candidate, wish));
        }
    }

    private Optional<Problem> lackOfRoom(Grant wish, long needed) {
        return lines + needed <= ConfigCapacity.MAX_LINES
                ? Optional.empty()
                : Optional.of(new Problem(
                        Reason.TOO_MANY_PORTS,
                        "The gateway has no room for " + wish.port()
                                + " beside the ports that it serves. Use fewer ports or source ranges."));
    }

    /** The message is for the candidate's namespace, so it names no Service of another. */
    private Optional<Problem> conflict(AllocationCandidate candidate, Grant grant) {
        ServiceName name = candidate.request.name();
        List<Bind> binds = grant.carrier() == Carrier.WEB ? List.of() : grant.binds();
        Predicate<Bind> overlaps = other -> binds.stream().anyMatch(other::overlaps);
        return listeners.getOrDefault(grant.port().port(), List.of()).stream()
                .filter(bind -> grant.port().isTcp() && overlaps.test(bind))
                .findFirst()
                .map(bind -> " is " + room.listeners().get(bind) + ". Choose another port.")
                .or(() -> holders.getOrDefault(grant.port(), List.of()).stream()
                        .filter(holder -> !holder.service().equals(name)
                                && holder.binds().stream().anyMatch(overlaps))
                        .findFirst()
                        .map(holder -> " belongs to "
                                + (holder.service().namespace().equals(name.namespace())
                                        ? holder.service()
                                        : "a Service in another namespace")
                                + ". Choose another port or address, or wait until that Service gives it up."))
                .or(() -> grant.carrier() == Carrier.KERNEL
                                && !candidate.hasCurrentHelper()
                                && holders.getOrDefault(grant.port(), List.of()).stream()
                                        .anyMatch(holder -> !holder.service().equals(name))
                        ? Optional.of(
                                " is another Service's at another address, and the edge's helper is too old to tell them apart. "
                                        + KernelWarnings.RENEW)
                        : Optional.empty())
                .map(why -> new Problem(Reason.PORT_TAKEN, grant.port() + why));
    }

    private void grant(AllocationCandidate candidate, Grant grant) {
        candidate.granted.put(grant.port(), grant);
        reserve(candidate.request.name(), grant);
        lines += linesOf(candidate, grant);
    }

    private long linesOf(AllocationCandidate candidate, Grant grant) {
        if (grant.carrier() == Carrier.KERNEL && candidate.hasCurrentHelper()) {
            // The config has nothing of such a port. This keeps the helper's input within its limit.
            return 1L + candidate.sources.size() / 4;
        }
        return room.linesOf(grant, candidate.routing, candidate.sources.size());
    }

    private void reserve(ServiceName service, Grant grant) {
        if (grant.carrier() != Carrier.WEB) {
            holders.computeIfAbsent(grant.port(), port -> new ArrayList<>()).add(new Holder(service, grant.binds()));
        }
    }
}
