package dev.edgegateway.controller;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.HostSpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.cluster.watch.ClusterWatches;
import dev.edgegateway.cluster.watch.WatchedGateway;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.Origin;
import dev.edgegateway.model.Credentials;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.ServiceName;
import dev.edgegateway.model.ServiceRequest;
import dev.edgegateway.model.SpecVersion;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.status.GatewayState;
import dev.edgegateway.view.Kinds;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Joins a gateway's plan with its Secrets and the health of its watches, for its workers and for its status. */
record Assignments(WatchedGateway gateway, RunningGateway.Planned planned, ClusterWatches cluster) {

    GatewayState state(Map<String, HostOutcome> outcomes) {
        List<Problem> troubles = Stream.concat(
                        planned.health().stale().stream(), GatewayDeletion.unguarded(gateway, planned.spec()).stream())
                .toList();
        return new GatewayState(
                gateway.ref().name(), planned.spec(), goal(), planning(), outcomes, troubles, ownerId());
    }

    /** The planner calls missing whatever it cannot see. This puts the true cause in the place of that. */
    private Planning planning() {
        Planning planning = planned.health()
                .gatewayApi()
                .map(problem -> planned.planning().withNotices(List.of(Notice.of(problem))))
                .orElse(planned.planning());
        String template = planned.spec().template().configMapName();
        boolean missing = planning.plan()
                .config()
                .failure()
                .filter(problem -> problem.reason() == Reason.TEMPLATE_MISSING)
                .isPresent();
        return template != null && missing && cluster.isStub(Kinds.CONFIG_MAP, template)
                ? planning.withoutConfig(new Problem(Reason.TEMPLATE_INVALID, noMemoryFor("ConfigMap " + template)))
                : planning;
    }

    private HostOutcome.Goal goal() {
        return new HostOutcome.Goal(
                gateway.generation(),
                planning().plan().config(),
                gateway.annotations().getOrDefault(Keys.RECONCILE_AT, ""),
                GatewayDeletion.restores(gateway, planned.spec()));
    }

    private String ownerId() {
        return requireNonNullElse(
                planned.spec().ownerId(),
                cluster.clusterId() + "/" + gateway.ref().name());
    }

    /** Gives the assignments in the spec's order. A plan that lacks a kind could lack live names, and reaches no host. */
    Map<String, Assignment> byHost() {
        EdgeGatewaySpec spec = planned.spec();
        Planning planning = planned.planning();
        Optional<Problem> unread = planned.health().unread();
        HostOutcome.Goal goal = goal();
        Assignment.Policy policy = new Assignment.Policy(
                ownerId(),
                spec.adopt(),
                "true".equals(gateway.annotations().get(Keys.ALLOW_DROP)),
                Duration.ofSeconds(spec.resyncSeconds()),
                new Origin.Cluster(
                        new SpecVersion(gateway.ref().uid() + "/" + gateway.generation(), gateway.specHash()),
                        Instant.parse(gateway.ref().created()),
                        gateway.writtenAt()));
        Map<ServiceName, Set<String>> pods = podsOfLocalServices();
        Map<String, Assignment> assignments = new LinkedHashMap<>();
        for (HostSpec host : spec.hosts()) {
            Result<Assignment.Access> access = access(host);
            if (unread.isPresent() && !goal.restore()) {
                access = access.then(unused -> new Result.Failed<>(unread.get()));
            }
            assignments.put(
                    host.name(),
                    new Assignment(
                            goal,
                            planning.plan().names(),
                            planning.plan().denials(),
                            planning.plan().services(),
                            pods,
                            access,
                            policy,
                            planned.at()));
        }
        return assignments;
    }

    private Map<ServiceName, Set<String>> podsOfLocalServices() {
        Map<ServiceName, Set<String>> nodes = new HashMap<>();
        for (ServiceRequest request : planned.planning().plan().services().requests()) {
            ServiceName name = request.name();
            if (request.routing().healthPort() != null) {
                cluster.podsOf(name.namespace().text(), name.name().text())
                        .ifPresent(pods -> nodes.put(name, pods.nodes()));
            }
        }
        return nodes;
    }

    private Result<Assignment.Access> access(HostSpec host) {
        if (planned.spec().suspend() || host.suspend()) {
            return Result.failed(
                    Reason.SUSPENDED, "suspended, so HAProxy keeps serving what it has. Remove suspend to go on.");
        }
        return requireNonNull(planned.planning().hosts().get(host.name()))
                .then(target -> credentials(target.secretName())
                        .then(credentials -> Result.ok(new Assignment.Access(target, credentials))));
    }

    private Result<Credentials> credentials(String secret) {
        if (cluster.isStub(Kinds.SECRET, secret)) {
            return Result.failed(Reason.SECRET_INVALID, noMemoryFor("Secret " + secret));
        }
        return cluster.secret(secret)
                .map(Result::ok)
                .orElseGet(() -> Result.failed(
                        Reason.SECRET_MISSING,
                        "Secret " + secret + " does not exist. Create it in namespace " + cluster.namespace()
                                + " with ssh-privatekey and known_hosts."));
    }

    private String noMemoryFor(String object) {
        return "Older Secrets, ConfigMaps and Namespaces leave no room in the operator's memory for " + object
                + ". Delete large ones from namespace " + cluster.namespace() + ", or raise its memory limit.";
    }
}
