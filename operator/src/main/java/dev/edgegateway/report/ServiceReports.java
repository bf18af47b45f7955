package dev.edgegateway.report;

import static java.util.Objects.requireNonNull;

import dev.edgegateway.api.v1alpha1.Condition;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.cluster.watch.Cached;
import dev.edgegateway.cluster.watch.ClusterWatches;
import dev.edgegateway.cluster.watch.WatchedGateway;
import dev.edgegateway.cluster.watch.WatchedService;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Reason;
import dev.edgegateway.plan.ServiceVerdict;
import dev.edgegateway.status.AddressOwners;
import dev.edgegateway.status.GatewayState;
import dev.edgegateway.status.ObjectEvent;
import dev.edgegateway.status.ReconciledGateway;
import dev.edgegateway.status.ServiceBackends;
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
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes the status of LoadBalancer Services, with its Events and its metric. It applies only our condition and our
 * addresses, and never by force, so what another controller wrote stays.
 */
final class ServiceReports implements StatusPublisher.Source {
    private static final Notice NOT_PUBLISHED = Notice.warning(
            "AddressNotPublished",
            "Another controller wrote this Service's address. Stop it from serving this Service, and clear status.loadBalancer.");

    private record GatewayVerdict(GatewayState gateway, ServiceVerdict verdict) {}

    private final ClusterWatches cluster;

    private final Events events;
    private final MultiGauge gauge;
    private final AddressOwners addresses = new AddressOwners();
    private volatile Map<Tags, Integer> counts = Map.of();

    ServiceReports(ClusterWatches cluster, Events events, MeterRegistry registry) {
        this.cluster = cluster;

        this.events = events;
        gauge = MultiGauge.builder("edgegateway.services")
                .description("LoadBalancer Services, by the reason of their condition")
                .register(registry);
        // A gateway may have stopped serving some while no operator ran, so they are read once in any case.
        cluster.holdServices(true);
    }

    @Override
    public List<StatusWrite> report(Map<String, ReconciledGateway> reconciled, Instant now) {
        Optional<List<Cached<WatchedService>>> services = cluster.services();
        if (services.isEmpty()) {
            return List.of();
        }
        List<WatchedGateway> gateways =
                cluster.gateways().all().stream().map(Cached::view).toList();
        Map<String, List<GatewayVerdict>> verdicts = verdicts(gateways, reconciled);
        addresses.seeExisting(
                gateways.stream().map(gateway -> gateway.ref().name()).toList());
        addresses.see(gateways.stream()
                .flatMap(gateway ->
                        Stream.ofNullable(reconciled.get(gateway.ref().uid())))
                .flatMap(gateway -> gateway.state().toOptional().stream())
                .toList());
        Map<Tags, Integer> counted = new HashMap<>();
        gateways.forEach(
                gateway -> counted.put(Tags.of("gateway", gateway.ref().name(), "reason", ServiceStatuses.LIVE), 0));
        List<StatusWrite> writes = new ArrayList<>();
        boolean concerned = false;
        for (Cached<WatchedService> service : services.get()) {
            LoadBalancerView view = service.view().view().loadBalancer();
            List<GatewayVerdict> judged = verdicts.getOrDefault(service.ref().uid(), List.of()).stream()
                    .filter(one -> one.verdict().view().equals(view))
                    .toList();
            concerned |= service.view().hasOurStatus() || !judged.isEmpty();
            List<WatchedGateway> owners = gateways.stream()
                    .filter(gateway -> view != null && mayServe(gateway, view))
                    .toList();
            long failed = owners.stream()
                    .filter(gateway -> cannotPlan(reconciled.get(gateway.ref().uid())))
                    .count();
            // A gateway that has yet to judge the Service as it is now will report again when it has.
            if (owners.size() - failed == judged.size()
                    && (failed == 0
                            || judged.stream().anyMatch(one -> !one.verdict().leftOut()))) {
                ServiceStatus status = view != null && owners.isEmpty() && !namesOneOf(view, gateways)
                        ? leftBehind(service.view())
                        : statusOf(service.view(), judged, counted, now);
                judged.forEach(one -> ServiceStatuses.warnings(status, one.gateway(), one.verdict())
                        .forEach(warning -> events.record(ObjectEvent.lasting(service.ref(), warning))));
                List<GatewayState> reporting =
                        judged.stream().map(GatewayVerdict::gateway).toList();
                ServiceStatus whole = failed == 0
                        ? status
                        : ServiceStatuses.keepingOthers(status, ourPart(service.view()), reporting);
                writeFor(
                                service,
                                whole.without(address -> addresses.isForeignTo(reporting, address))
                                        .withBackends(backendsOf(service, reporting, now)))
                        .ifPresent(writes::add);
            }
        }

        counts = counted;
        gauge.register(counted.keySet().stream()
                .<MultiGauge.Row<?>>map(tags -> MultiGauge.Row.of(tags, () -> counts.getOrDefault(tags, 0)))
                .toList());
        cluster.holdServices(concerned);
        cluster.holdPods(verdicts.values().stream()
                .flatMap(List::stream)
                .anyMatch(one -> !one.verdict().leftOut()));
        return writes;
    }

    private static Map<String, List<GatewayVerdict>> verdicts(
            List<WatchedGateway> gateways, Map<String, ReconciledGateway> reconciled) {
        return gateways.stream()
                .filter(gateway -> !gateway.deleting())
                .sorted(Comparator.comparing(gateway -> gateway.ref().name()))
                .flatMap(gateway ->
                        Stream.ofNullable(reconciled.get(gateway.ref().uid())))
                .flatMap(gateway -> gateway.state().toOptional().stream())
                .flatMap(state ->
                        state.planning().services().stream().map(verdict -> new GatewayVerdict(state, verdict)))
                .collect(Collectors.groupingBy(one -> one.verdict().view().ref().uid()));
    }

    private static boolean cannotPlan(@Nullable ReconciledGateway gateway) {
        return gateway != null
                && gateway.state()
                        .failure()
                        .filter(problem -> problem.reason() != Reason.PROGRESSING)
                        .isPresent();
    }

    private static boolean mayServe(WatchedGateway gateway, LoadBalancerView view) {
        String name = gateway.ref().name();
        return !gateway.deleting()
                && gateway.spec()
                        .toOptional()
                        .map(spec -> view.isFor(name, spec.services()))
                        .orElse(view.className().isEmpty() || view.className().equals(Keys.CLASS_PREFIX + name));
    }

    private static boolean namesOneOf(LoadBalancerView view, List<WatchedGateway> gateways) {
        return gateways.stream()
                .anyMatch(gateway -> !gateway.deleting()
                        && view.className()
                                .equals(Keys.CLASS_PREFIX + gateway.ref().name()));
    }

    /** A Service whose gateway is gone loses its condition, and keeps the addresses of hosts that still serve it. */
    private ServiceStatus leftBehind(WatchedService service) {
        return new ServiceStatus(ourPart(service).ingress(), null).without(addresses::mayWithdraw);
    }

    private static ServiceStatus statusOf(
            WatchedService service, List<GatewayVerdict> judged, Map<Tags, Integer> counted, Instant now) {
        ServiceStatus previous = ourPart(service);
        List<ServiceStatus> byGateway = new ArrayList<>();
        for (GatewayVerdict one : judged) {
            if (!one.verdict().leftOut()) {
                ServiceStatus status = ServiceStatuses.next(previous, one.gateway(), one.verdict(), now);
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

    private @Nullable Condition backendsOf(Cached<WatchedService> service, List<GatewayState> gateways, Instant now) {
        return ServiceBackends.next(
                service.view().status().backends(),
                cluster.podsOf(service.ref().namespace(), service.ref().name()),
                service.view().view().health() != 0,
                gateways,
                now);
    }

    private static ServiceStatus ourPart(WatchedService service) {
        return service.ours() ? service.status() : service.status().withoutAddresses();
    }

    /** Records the Service's Events, and gives the write that it needs, if any. */
    private Optional<StatusWrite> writeFor(Cached<WatchedService> service, ServiceStatus status) {
        ObjectRef ref = service.ref();
        WatchedService has = service.view();
        boolean blocked = !has.ours()
                && !has.status().addresses().isEmpty()
                && !status.addresses().isEmpty();
        if (blocked) {
            events.record(ObjectEvent.lasting(ref, NOT_PUBLISHED));
        }
        ServiceStatuses.refusal(status).ifPresent(notice -> events.record(ObjectEvent.lasting(ref, notice)));
        ServiceBackends.warning(status.backends()).ifPresent(notice -> events.record(ObjectEvent.lasting(ref, notice)));
        ServiceStatus wanted = blocked ? status.withoutAddresses() : status;
        if (wanted.equals(ourPart(has))) {
            return Optional.empty();
        }
        if (wanted.isLive() && !has.status().isLive()) {
            Notice live = Notice.normal(
                    ServiceStatuses.LIVE, requireNonNull(wanted.ready()).message());
            events.record(ObjectEvent.lasting(ref, live));
        }
        return Optional.of(StatusWrite.apply(ref, "services", wanted.fields(), Outbox.Receipt.UNLESS_OVERTAKEN));
    }
}
