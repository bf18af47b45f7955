package dev.edgegateway.controller;

import dev.edgegateway.api.v1alpha1.AllowedDomain;
import dev.edgegateway.api.v1alpha1.AllowedDomainStatus;
import dev.edgegateway.model.Notice;
import dev.edgegateway.plan.Verdict;
import dev.edgegateway.status.DomainStatuses;
import dev.edgegateway.status.GatewayState;
import dev.edgegateway.view.DomainsView;
import dev.edgegateway.view.ObjectRef;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Tells the objects that claim names what became of them: AllowedDomains by status, and others by Events. */
final class ObjectReports implements Runnable {
    private final Gateways gateways;
    private final ClusterWatches cluster;
    private final Events events;
    private final IngressAddresses addresses;
    private final StatusWriter<AllowedDomain, AllowedDomainStatus> writer;

    ObjectReports(KubernetesClient client, Gateways gateways, ClusterWatches cluster, Events events) {
        this.gateways = gateways;
        this.cluster = cluster;
        this.events = events;
        this.addresses = new IngressAddresses(client, events);
        this.writer = new StatusWriter<>(client, AllowedDomain::new, DomainStatuses::news, events);
    }

    @Override
    public void run() {
        gateways.allStates().ifPresent(this::report);
    }

    private void report(List<GatewayState> states) {
        Map<String, List<DomainStatuses.Judged>> judged = new HashMap<>();
        for (GatewayState state : states) {
            for (Verdict verdict : state.planning().verdicts()) {
                ObjectRef object = verdict.claim().object();
                if (object.kind().equals("AllowedDomain")) {
                    judged.computeIfAbsent(object.uid(), uid -> new ArrayList<>())
                            .add(new DomainStatuses.Judged(state, verdict));
                } else if (!verdict.refusals().isEmpty()) {
                    verdict.problems().forEach(problem -> events.recordOnce(object, Notice.of(problem)));
                }
            }
        }
        List<ClusterWatches.DomainsEntry> objects = List.copyOf(cluster.allowedDomains());
        writer.forgetAllBut(
                objects.stream().map(object -> object.view().ref().uid()).collect(Collectors.toSet()));
        Batch.forEach(
                List.<Runnable>of(
                        () -> Batch.forEach(
                                objects,
                                object -> write(
                                        object,
                                        judged.getOrDefault(object.view().ref().uid(), List.of()),
                                        states)),
                        () -> addresses.publish(states, cluster.ingresses())),
                Runnable::run);
    }

    private void write(
            ClusterWatches.DomainsEntry object, List<DomainStatuses.Judged> judged, List<GatewayState> states) {
        DomainsView view = object.view();
        // A gateway that has yet to plan this generation will report again when it has.
        if (judged.size() == states.size()
                && judged.stream().allMatch(one -> one.verdict().claim().generation() == view.generation())) {
            List<DomainStatuses.Judged> concerned = judged.stream()
                    .filter(one -> one.verdict().claim().leftOut() == null)
                    .toList();
            writer.update(
                    object.stored(),
                    before -> DomainStatuses.next(before, view.generation(), view.spec(), concerned, Instant.now()));
        }
    }
}
