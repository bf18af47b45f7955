package dev.edgegateway.report;

import dev.edgegateway.api.v1alpha1.AllowedDomainStatus;
import dev.edgegateway.cluster.watch.Cached;
import dev.edgegateway.cluster.watch.ClusterWatches;
import dev.edgegateway.cluster.watch.WatchedDomains;
import dev.edgegateway.cluster.watch.WatchedGateway;
import dev.edgegateway.model.Notice;
import dev.edgegateway.plan.Verdict;
import dev.edgegateway.status.DomainStatuses;
import dev.edgegateway.status.GatewayState;
import dev.edgegateway.status.IngressEvents;
import dev.edgegateway.status.NameProgress;
import dev.edgegateway.status.ReconciledGateway;
import dev.edgegateway.view.DomainsView;
import dev.edgegateway.view.ObjectRef;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Tells the objects that claim names what became of them: AllowedDomains by status, and others by Events. */
final class ObjectReports {
    private final ClusterWatches cluster;
    private final Events events;
    private final IngressAddresses addresses;
    private final IngressEvents news = new IngressEvents();
    private final StatusWriter<AllowedDomainStatus> writer;

    ObjectReports(ClusterWatches cluster, Outbox outbox, Events events, Runnable again) {
        this.cluster = cluster;
        this.events = events;
        addresses = new IngressAddresses(outbox, events);
        writer = new StatusWriter<>(
                new StatusWriter.Kind<>("alloweddomains", AllowedDomainStatus::conditions, DomainStatuses::news),
                outbox,
                events,
                (object, notice) -> {},
                again);
    }

    /** @param standings by uid */
    void report(Map<String, ReconciledGateway> standings) {
        List<GatewayState> planned = new ArrayList<>();
        List<ReconciledGateway> unplanned = new ArrayList<>();
        for (Cached<WatchedGateway> gateway : cluster.gateways().all()) {
            ReconciledGateway standing = standings.get(gateway.ref().uid());
            if (standing == null) {
                // Its absence would read as NoGateway. Its first reconciliation asks for another pass, however it ends.
                return;
            }
            standing.state().toOptional().ifPresentOrElse(planned::add, () -> unplanned.add(standing));
        }
        planned.sort(Comparator.comparing(GatewayState::name));

        Map<String, List<DomainStatuses.Judged>> judged = new HashMap<>();
        for (GatewayState state : planned) {
            NameProgress arrival = NameProgress.at(state);
            for (Verdict verdict : state.planning().verdicts()) {
                ObjectRef object = verdict.claim().object();
                if (object.kind().equals("AllowedDomain")) {
                    judged.computeIfAbsent(object.uid(), uid -> new ArrayList<>())
                            .add(new DomainStatuses.Judged(state, arrival, verdict));
                } else if (!verdict.refusals().isEmpty()) {
                    verdict.problems().forEach(problem -> events.recordLasting(object, Notice.of(problem)));
                }
                verdict.claim()
                        .mistakes()
                        .forEach(slip -> events.recordLasting(object, Notice.warning("AnnotationMistyped", slip)));
            }
        }
        long provedAt = cluster.allowedDomains().provedAt();
        List<Cached<WatchedDomains>> objects = cluster.allowedDomains().all();
        writer.forgetAllBut(objects.stream().map(object -> object.ref().uid()).collect(Collectors.toSet()));
        for (Cached<WatchedDomains> object : objects) {
            List<DomainStatuses.Judged> verdicts =
                    judged.getOrDefault(object.ref().uid(), List.of());
            // A gateway that has yet to plan this generation will report again when it has.
            if (verdicts.size() == planned.size()
                    && areCurrent(verdicts, object.view().view())) {
                write(object.view(), provedAt, verdicts, unplanned);
            }
        }
        news.next(standings.values(), Instant.now()).forEach(this::tell);
        addresses.publish(planned, !unplanned.isEmpty(), cluster.ingresses().all());
    }

    private static boolean areCurrent(List<DomainStatuses.Judged> verdicts, DomainsView view) {
        return verdicts.stream().allMatch(one -> one.verdict().claim().generation() == view.generation());
    }

    private void write(
            WatchedDomains object,
            long provedAt,
            List<DomainStatuses.Judged> verdicts,
            List<ReconciledGateway> unplanned) {
        List<DomainStatuses.Judged> concerned = verdicts.stream()
                .filter(one -> one.verdict().claim().leftOut() == null)
                .toList();
        List<ReconciledGateway> undecided = unplanned.stream()
                .filter(gateway -> object.view().isFor(gateway.ref().name()))
                .toList();
        writer.update(
                object.stored(),
                provedAt,
                before -> DomainStatuses.next(before, object.view(), concerned, undecided, Instant.now()));
    }

    private void tell(IngressEvents.Item item) {
        if (item.first()) {
            events.recordOnce(item.ingress(), item.notice(), item.gateway().uid());
        } else {
            events.record(item.ingress(), item.notice());
        }
    }
}
