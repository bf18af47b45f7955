package dev.edgegateway.cli.push;

import dev.edgegateway.api.v1alpha1.EdgeGateway;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.Origin;
import dev.edgegateway.host.HostContents;
import dev.edgegateway.model.Admission;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.EdgePlan;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.ServicePlan;
import dev.edgegateway.plan.Planner;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.render.HostNames;
import dev.edgegateway.view.Snapshot;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes one host's assignment from a gateway in files, and from what the host has that the files cannot know. */
public record PushPlan(EdgeGateway gateway, Snapshot files, Set<HostPart> kept, Instant at) {
    /** What the host keeps beside that of the files. */
    public enum HostPart {
        NAMES,
        SERVICES
    }

    /** @param owner the gateway's ownerId */
    public Assignment forHost(String owner, Assignment.Access access, HostContents host) {
        EdgeGatewaySpec spec = gateway.getSpec();
        Planning planning = planning(host);
        return new Assignment(
                new HostOutcome.Goal(0, planning.plan().config(), "", false),
                names(planning.plan(), host),
                planning.plan().denials(),
                services(planning),
                Map.of(),
                Result.ok(access),
                new Assignment.Policy(
                        owner,
                        spec.adopt(),
                        "true".equals(gateway.getMetadata().getAnnotations().get(Keys.ALLOW_DROP)),
                        Duration.ofSeconds(spec.resyncSeconds()),
                        new Origin.Push(at)),
                System.nanoTime());
    }

    Planning planning(HostContents host) {
        EdgeGatewaySpec spec = gateway.getSpec();
        return Planner.plan(gateway.getMetadata().getName(), spec, HostControllers.addTo(files, spec, host.config()));
    }

    /** A name of a route or a controller that the files lack is refused, so that it reaches no other servers. */
    private Names names(EdgePlan plan, HostContents host) {
        if (!kept.contains(HostPart.NAMES)) {
            return plan.names();
        }
        Map<DomainPattern, @Nullable Admission> entries = new HashMap<>();
        plan.names().forEach(entries::put);
        Names known = plan.config()
                .toOptional()
                .map(config -> HostNames.limitedTo(config.web().destinations(), host.names()))
                .orElse(host.names());
        return known.withLists(Map.of()).withLan(plan.names().lan()).withAll(entries);
    }

    /** A Service of the files needs real NodePorts. The host's other Services keep their ports, unless they are to go. */
    private ServicePlan services(Planning planning) {
        ServicePlan plan = planning.plan().services();
        return new ServicePlan(
                planning.services().stream()
                        .filter(verdict -> !verdict.view().assumed())
                        .flatMap(verdict -> verdict.result().toOptional().stream())
                        .toList(),
                plan.reported(),
                plan.severalHosts(),
                kept.contains(HostPart.SERVICES));
    }
}
