package dev.edgegateway.controller;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.EdgeGatewayStatus;
import dev.edgegateway.api.v1alpha1.HostSpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.host.Fleet;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.plan.Planner;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.status.GatewayState;
import dev.edgegateway.view.ObjectRef;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the operator keeps for one EdgeGateway between reconciliations: its workers and its last plan. */
final class Gateway implements AutoCloseable {
    /** @param stored its status when it was last reconciled */
    record Report(GatewayState state, Stored<EdgeGatewayStatus> stored) {}

    private record Planned(long generation, long version, Planning planning, long at) {}

    private final ObjectRef ref;
    private final Fleet fleet;
    private @Nullable Planned planned;
    private @Nullable Instant restoringSince;
    private volatile @Nullable Report report;

    Gateway(ObjectRef ref, Fleet fleet) {
        this.ref = ref;
        this.fleet = fleet;
    }

    ObjectRef ref() {
        return ref;
    }

    /** Most reconciliations follow an outcome or a status write, and get the last plan again. */
    Planning plan(EdgeGateway resource, ClusterWatches cluster, Optional<Problem> trouble) {
        long generation = resource.getMetadata().getGeneration();
        long version = cluster.version();
        Planned last = planned;
        if (last == null || last.generation() != generation || last.version() != version) {
            long began = System.nanoTime();
            last = new Planned(
                    generation,
                    version,
                    Planner.plan(
                            ref.name(),
                            resource.getSpec(),
                            cluster.snapshot(),
                            last == null ? Names.NONE : last.planning().plan().names()),
                    began);
            planned = last;
        }
        Planning planning = last.planning();
        return trouble.map(problem -> withNotice(planning, Notice.of(problem))).orElse(planning);
    }

    private static Planning withNotice(Planning planning, Notice notice) {
        // It replaces the others: while the Gateways cannot be read, the planner takes them for missing.
        return new Planning(planning.plan(), planning.hosts(), planning.verdicts(), planning.faults(), List.of(notice));
    }

    /** @param hold why the plan may lack names, and must reach no host */
    GatewayState handOver(
            EdgeGateway resource, Planning planning, ClusterWatches cluster, boolean restore, Optional<Problem> hold) {
        EdgeGatewaySpec spec = resource.getSpec();
        Map<String, String> annotations = resource.getMetadata().getAnnotations();
        HostOutcome.Goal goal = new HostOutcome.Goal(
                resource.getMetadata().getGeneration(),
                planning.plan().config(),
                annotations.getOrDefault(Keys.RECONCILE_AT, ""),
                restore);
        Assignment.Policy policy = new Assignment.Policy(
                requireNonNullElse(spec.ownerId(), cluster.clusterId() + "/" + ref.name()),
                spec.adopt(),
                "true".equals(annotations.get(Keys.ALLOW_DROP)),
                Duration.ofSeconds(spec.resyncSeconds()));
        Map<String, Assignment> assignments = new HashMap<>();
        for (HostSpec host : spec.hosts()) {
            Result<Assignment.Access> access = spec.suspend() || host.suspend()
                    ? Result.failed(
                            Reason.SUSPENDED,
                            "suspended, so HAProxy keeps serving what it has. Remove suspend to go on.")
                    : requireNonNull(planning.hosts().get(host.name()))
                            .then(target -> cluster.credentials(target.secretName())
                                    .then(credentials -> Result.ok(new Assignment.Access(target, credentials))));
            if (hold.isPresent() && !restore) {
                access = access.then(unused -> new Result.Failed<>(hold.get()));
            }
            assignments.put(
                    host.name(),
                    new Assignment(
                            goal,
                            planning.plan().names(),
                            access,
                            policy,
                            requireNonNull(planned).at()));
        }
        fleet.assign(assignments);
        return new GatewayState(ref.name(), spec, goal, planning, fleet.outcomes());
    }

    /** Counted from this process's first attempt, so that an operator that was down still gets its chance. */
    Duration restoringFor() {
        Instant since = requireNonNullElse(restoringSince, Instant.now());
        restoringSince = since;
        return Duration.between(since, Instant.now());
    }

    Optional<Report> report() {
        return Optional.ofNullable(report);
    }

    void report(Report next) {
        report = next;
    }

    @Override
    public void close() {
        fleet.close();
    }
}
