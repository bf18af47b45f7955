package dev.edgegateway.report;

import dev.edgegateway.api.v1alpha1.AllowedDomainStatus;
import dev.edgegateway.cluster.watch.Cached;
import dev.edgegateway.cluster.watch.ClusterWatches;
import dev.edgegateway.cluster.watch.StoredStatus;
import dev.edgegateway.cluster.watch.WatchedDomains;
import dev.edgegateway.cluster.watch.WatchedGateway;
import dev.edgegateway.model.Notice;
import dev.edgegateway.plan.Verdict;
import dev.edgegateway.status.DomainStatuses;
import dev.edgegateway.status.GatewayState;
import dev.edgegateway.status.IngressEvents;
import dev.edgegateway.status.NameProgress;
import dev.edgegateway.status.ObjectEvent;
import dev.edgegateway.status.ReconciledGateway;
import dev.edgegateway.status.StatusHistory;
import dev.edgegateway.view.DomainsView;
import dev.edgegateway.view.ObjectRef;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Tells the objects that ask for names what became of them: AllowedDomains by their status, and the others by Events. */
final class NameReports implements StatusPublisher.Source {
    private final ClusterWatches cluster;
    private final Events events;
    private final IngressAddresses addresses;
    private final IngressEvents ingressEvents = new IngressEvents();
    private final Map<String, StatusHistory<AllowedDomainStatus>> histories = new HashMap<>();

    NameReports(ClusterWatches cluster, Events events) {
        this.cluster = cluster;
        this.events = events;
        addresses = new IngressAddresses(events);
    }

    @Override
    public List<StatusWrite> report(Map<String, ReconciledGateway> gateways, Instant now) {
        List<GatewayState> planned = new ArrayList<>();
        List<ReconciledGateway> unplanned = new ArrayList<>();
        for (Cached<WatchedGateway> watched : cluster.gateways().all()) {
            ReconciledGateway gateway = gateways.get(watched.ref().uid());
            if (gateway == null) {
                // Going on would report NoGateway. The gateway's first reconciliation asks for another pass.
                return List.of();
            }
            gateway.state().toOptional().ifPresentOrElse(planned::add, () -> unplanned.add(gateway));
        }
        planned.sort(Comparator.comparing(GatewayState::name));

        planned.forEach(gateway -> gateway.planning().verdicts().forEach(this::recordWarnings));
        ingressEvents.next(gateways.values(), now).forEach(events::record);
        List<StatusWrite> writes = domainWrites(planned, unplanned, now);
        writes.addAll(addresses.writes(
                planned,
                unplanned.stream().map(gateway -> gateway.ref().name()).toList(),
                cluster.ingresses().all(),
                now));
        return writes;
    }

    private void recordWarnings(Verdict verdict) {
        ObjectRef object = verdict.claim().object();
        if (!verdict.refusals().isEmpty() && !isAllowedDomain(object)) {
            verdict.problems().forEach(problem -> events.record(ObjectEvent.lasting(object, Notice.of(problem))));
        }
        for (String mistake : verdict.claim().mistakes()) {
            events.record(ObjectEvent.lasting(object, Notice.warning("AnnotationMistyped", mistake)));
        }
    }

    private List<StatusWrite> domainWrites(List<GatewayState> planned, List<ReconciledGateway> unplanned, Instant now) {
        Map<String, List<DomainStatuses.GatewayVerdict>> byUid = domainVerdicts(planned);
        List<Cached<WatchedDomains>> objects = cluster.allowedDomains().all();
        histories
                .keySet()
                .retainAll(objects.stream().map(object -> object.ref().uid()).collect(Collectors.toSet()));
        List<StatusWrite> writes = new ArrayList<>();
        for (Cached<WatchedDomains> object : objects) {
            DomainsView view = object.view().view();
            List<DomainStatuses.GatewayVerdict> verdicts =
                    byUid.getOrDefault(object.ref().uid(), List.of());
            // A gateway that has yet to plan this generation asks for another pass when it has.
            if (verdicts.size() == planned.size()
                    && verdicts.stream().allMatch(one -> one.verdict().claim().generation() == view.generation())) {
                StoredStatus<AllowedDomainStatus> stored = object.view().stored();
                StatusHistory<AllowedDomainStatus> history = histories.computeIfAbsent(
                        object.ref().uid(),
                        uid -> new StatusHistory<>(stored.status(), AllowedDomainStatus::conditions));
                AllowedDomainStatus status = DomainStatuses.next(
                        history.previous(stored.status()),
                        view,
                        verdicts.stream()
                                .filter(one -> one.verdict().claim().leftOut() == null)
                                .toList(),
                        unplanned.stream()
                                .filter(gateway -> view.isFor(gateway.ref().name()))
                                .toList(),
                        now);
                history.advance(object.ref(), stored.status(), status, now).forEach(events::record);
                StatusWrite.replace(stored, "alloweddomains", status, Outbox.Receipt.UNLESS_GONE)
                        .ifPresent(writes::add);
            }
        }
        return writes;
    }

    private static Map<String, List<DomainStatuses.GatewayVerdict>> domainVerdicts(List<GatewayState> planned) {
        Map<String, List<DomainStatuses.GatewayVerdict>> byUid = new HashMap<>();
        for (GatewayState gateway : planned) {
            NameProgress progress = NameProgress.at(gateway);
            for (Verdict verdict : gateway.planning().verdicts()) {
                ObjectRef object = verdict.claim().object();
                if (isAllowedDomain(object)) {
                    byUid.computeIfAbsent(object.uid(), uid -> new ArrayList<>())
                            .add(new DomainStatuses.GatewayVerdict(gateway, progress, verdict));
                }
            }
        }
        return byUid;
    }

    private static boolean isAllowedDomain(ObjectRef object) {
        return object.kind().equals("AllowedDomain");
    }
}
