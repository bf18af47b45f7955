package dev.edgegateway.controller;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.HostSpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.cluster.watch.WatchedGateway;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.Origin;
import dev.edgegateway.model.Credentials;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.plan.Planning;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Turns a gateway's plan into what each of its workers needs to know. */
record Assignments(WatchedGateway gateway, EdgeGatewaySpec spec, Planning planning, long plannedAt) {
    HostOutcome.Goal goal() {
        return new HostOutcome.Goal(
                gateway.generation(),
                planning.plan().config(),
                gateway.annotations().getOrDefault(Keys.RECONCILE_AT, ""),
                Deletion.restores(gateway, spec));
    }

    String ownerId(String clusterId) {
        return requireNonNullElse(
                spec.ownerId(), clusterId + "/" + gateway.ref().name());
    }

    /**
     * In the spec's order.
     *
     * @param blindness why the plan may lack names, and must reach no host
     */
    Map<String, Assignment> byHost(
            String clusterId, Function<String, Result<Credentials>> secrets, Optional<Problem> blindness) {
        HostOutcome.Goal goal = goal();
        Assignment.Policy policy = new Assignment.Policy(
                ownerId(clusterId),
                spec.adopt(),
                "true".equals(gateway.annotations().get(Keys.ALLOW_DROP)),
                Duration.ofSeconds(spec.resyncSeconds()),
                new Origin.Cluster(gateway.ref().uid() + "/" + gateway.generation(), gateway.specHash()));
        Map<String, Assignment> assignments = new LinkedHashMap<>();
        for (HostSpec host : spec.hosts()) {
            Result<Assignment.Access> access = access(host, secrets);
            if (blindness.isPresent() && !goal.restore()) {
                access = access.then(unused -> new Result.Failed<>(blindness.get()));
            }
            assignments.put(
                    host.name(),
                    new Assignment(
                            goal,
                            planning.plan().names(),
                            planning.plan().denials(),
                            planning.plan().services(),
                            access,
                            policy,
                            plannedAt));
        }
        return assignments;
    }

    private Result<Assignment.Access> access(HostSpec host, Function<String, Result<Credentials>> secrets) {
        if (spec.suspend() || host.suspend()) {
            return Result.failed(
                    Reason.SUSPENDED, "suspended, so HAProxy keeps serving what it has. Remove suspend to go on.");
        }
        return requireNonNull(planning.hosts().get(host.name()))
                .then(target -> secrets.apply(target.secretName())
                        .then(credentials -> Result.ok(new Assignment.Access(target, credentials))));
    }
}
