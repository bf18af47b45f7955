package dev.edgegateway.report;

import static java.util.Objects.requireNonNull;

import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.cluster.client.Write;
import dev.edgegateway.cluster.watch.Cached;
import dev.edgegateway.cluster.watch.ClusterWatches;
import dev.edgegateway.cluster.watch.WatchedGateway;
import dev.edgegateway.cluster.watch.WatchedService;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Notice;
import dev.edgegateway.plan.ServiceVerdict;
import dev.edgegateway.status.GatewayState;
import dev.edgegateway.status.ReconciledGateway;
import dev.edgegateway.status.ServiceStatuses;
import dev.edgegateway.view.LoadBalancerView;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.ServiceStatus;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes the status of LoadBalancer Services, with its Events and its metric. It applies only our condition and our
 * addresses, and never by force, so what another controller wrote stays.
 */
final class ServiceReports {
    private record Judged(GatewayState gateway, ServiceVerdict verdict) {}

    private final ClusterWatches cluster;
    private final Outbox outbox;
    private final Events events;
    private final MultiGauge gauge;
    private volatile Map<Tags, Integer> counts = Map.of();
    private Set<Outbox.Slot> posted = Set.of();

    ServiceReports(ClusterWatches cluster, Outbox outbox, Events events, MeterRegistry registry) {
        this.cluster = cluster;
        this.outbox = outbox;
        this.events = events;
        gauge = MultiGauge.builder("edgegateway.services")
                .description("LoadBalancer Services, by the reason of their condition")
                .register(registry);
        // A gateway may have stopped serving some while no operator ran, so they are read once in any case.
        cluster.holdServices(true);
    }

    /** @param standings by uid */
    void report(Map<String, ReconciledGateway> standings) {
        Optional<List<Cached<WatchedService>>> services = cluster.services();
        if (services.isEmpty()) {
            return;
        }
        List<WatchedGateway> gateways =
                cluster.gateways().all().stream().map(Cached::view).toList();
        Map<String, List<Judged>> verdicts = verdicts(gateways, standings);
        Map<Tags, Integer> counted = new HashMap<>();
        gateways.forEach(
                gateway -> counted.put(Tags.of("gateway", gateway.ref().name(), "reason", ServiceStatuses.LIVE), 0));
        Set<Outbox.Slot> needed = new HashSet<>();
        boolean concerned = false;
        for (Cached<WatchedService> service : services.get()) {
            LoadBalancerView view = service.view().view().loadBalancer();
            List<Judged> judged = verdicts.getOrDefault(service.ref().uid(), List.of()).stream()
                    .filter(one -> one.verdict().view().equals(view))
                    .toList();
            concerned |= service.view().hasOurStatus() || !judged.isEmpty();
            // A gateway that has yet to judge the Service as it is now will report again when it has.
            if (gateways.stream()
                            .filter(gateway -> view != null && mayServe(gateway, view))
                            .count()
                    == judged.size()) {
                show(service, statusOf(service.view(), judged, counted), needed);
            }
        }
        posted.stream().filter(slot -> !needed.contains(slot)).forEach(outbox::withdraw);
        posted = needed;
        counts = counted;
        gauge.register(counted.keySet().stream()
                .<MultiGauge.Row<?>>map(tags -> MultiGauge.Row.of(tags, () -> counts.getOrDefault(tags, 0)))
                .toList());
        cluster.holdServices(concerned);
    }

    private static Map<String, List<Judged>> verdicts(
            List<WatchedGateway> gateways, Map<String, ReconciledGateway> standings) {
        return gateways.stream()
                .filter(gateway -> !gateway.deleting())
                .sorted(Comparator.comparing(gateway -> gateway.ref().name()))
                .flatMap(
                        gateway -> Stream.ofNullable(standings.get(gateway.ref().uid())))
                .flatMap(standing -> standing.state().toOptional().stream())
                .flatMap(state -> state.planning().services().stream().map(verdict -> new Judged(state, verdict)))
                .collect(Collectors.groupingBy(one -> one.verdict().view().ref().uid()));
    }

    private static boolean mayServe(WatchedGateway gateway, LoadBalancerView view) {
        String name = gateway.ref().name();
        return !gateway.deleting()
                && gateway.spec()
                        .toOptional()
                        .map(spec -> view.isFor(name, spec.services()))
                        .orElse(view.className().isEmpty() || view.className().equals(Keys.CLASS_PREFIX + name));
    }

    private static ServiceStatus statusOf(WatchedService service, List<Judged> judged, Map<Tags, Integer> counted) {
        ServiceStatus previous = ourPart(service);
        List<ServiceStatus> byGateway = new ArrayList<>();
        for (Judged one : judged) {
            if (!one.verdict().leftOut()) {
                ServiceStatus status = ServiceStatuses.next(previous, one.gateway(), one.verdict(), Instant.now());
                counted.merge(
                        Tags.of(
                                "gateway",
                                one.gateway().name(),
                                "reason",
                                requireNonNull(status.ready()).reason()),
                        1,
                        Integer::sum);
                byGateway.add(status);
            }
        }
        return ServiceStatuses.merge(byGateway);
    }

    private static ServiceStatus ourPart(WatchedService service) {
        return service.ours()
                ? service.status()
                : new ServiceStatus(List.of(), service.status().ready());
    }

    private void show(Cached<WatchedService> service, ServiceStatus status, Set<Outbox.Slot> needed) {
        ObjectRef ref = service.ref();
        WatchedService has = service.view();
        boolean blocked = !has.ours()
                && !has.status().addresses().isEmpty()
                && !status.addresses().isEmpty();
        if (blocked) {
            events.recordLasting(
                    ref,
                    Notice.warning(
                            "AddressNotPublished",
                            "Another controller wrote this Service's address. Stop it from serving this Service, and clear status.loadBalancer."));
        }
        ServiceStatuses.refusal(status).ifPresent(notice -> events.recordLasting(ref, notice));
        ServiceStatus wanted = blocked ? new ServiceStatus(List.of(), status.ready()) : status;
        if (wanted.equals(ourPart(has))) {
            return;
        }
        if (wanted.isLive() && !has.status().isLive()) {
            events.recordLasting(
                    ref,
                    Notice.normal(
                            ServiceStatuses.LIVE, requireNonNull(wanted.ready()).message()));
        }
        Outbox.Slot slot = Outbox.Slot.of("Service status", ref);
        needed.add(slot);
        outbox.post(slot, write(ref, wanted), Outbox.Receipt.UNLESS_OVERTAKEN);
    }

    /** Without ipMode, kube-proxy would answer for the host's address on every Node. */
    private static Write write(ObjectRef ref, ServiceStatus status) {
        Map<String, Object> fields = new HashMap<>();
        if (status.ready() != null) {
            fields.put("conditions", List.of(status.ready()));
        }
        if (!status.addresses().isEmpty()) {
            fields.put(
                    "loadBalancer",
                    Map.of(
                            "ingress",
                            status.addresses().stream()
                                    .map(address -> IpAddress.parse(address).isPresent()
                                            ? Map.of("ip", address, "ipMode", "Proxy")
                                            : Map.of("hostname", address))
                                    .toList()));
        }
        return IngressAddresses.applyStatus(ref, "services", fields);
    }
}
