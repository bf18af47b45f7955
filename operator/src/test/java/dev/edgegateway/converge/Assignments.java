package dev.edgegateway.converge;

import static java.util.stream.Collectors.toMap;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.Credentials;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.HostPaths;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.IpFamilies;
import dev.edgegateway.model.Label;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.ServiceName;
import dev.edgegateway.model.ServicePlan;
import dev.edgegateway.model.ServicePort;
import dev.edgegateway.model.ServiceRequest;
import dev.edgegateway.model.SpecVersion;
import dev.edgegateway.model.Target;
import dev.edgegateway.plan.Planner;
import dev.edgegateway.view.Snapshot;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** Assignments whose config and names are told apart by a number each. */
final class Assignments {
    static final Origin FIRST_SPEC =
            new Origin.Cluster(new SpecVersion("uid/1", "first"), Instant.EPOCH, Instant.EPOCH);

    private static final HostTarget TARGET =
            new HostTarget(new HostTarget.Login("192.0.2.1", new Port(22), "root"), "ssh", List.of(), HostPaths.DEBIAN);
    private static final Map<Integer, Result<EdgeConfig>> CONFIGS = new ConcurrentHashMap<>();

    private Assignments() {}

    static Assignment of(int maxConnections, Names names) {
        return of(maxConnections, names, new Assignment.Policy("us", false, false, Duration.ofSeconds(30), FIRST_SPEC));
    }

    static Assignment of(int maxConnections, Names names, Assignment.Policy policy) {
        return new Assignment(
                new HostOutcome.Goal(1, CONFIGS.computeIfAbsent(maxConnections, Assignments::config), "", false),
                names,
                Result.ok(Denials.NONE),
                ServicePlan.NONE,
                Map.of(),
                Result.ok(new Assignment.Access(TARGET, Credentials.of(Map.of()))),
                policy,
                0);
    }

    /** The same assignment with these Services, and with these clients denied on all ports. */
    static Assignment with(Assignment job, List<ServiceRequest> services, List<Cidr> denied) {
        return new Assignment(
                job.goal(),
                job.names(),
                Result.ok(new Denials(denied, true)),
                new ServicePlan(services, Map.of(), false, false),
                job.pods(),
                job.access(),
                job.policy(),
                0);
    }

    /** A Service that only one client may reach. */
    static ServiceRequest service(String name, ServicePort.Protocol protocol, int port, Cidr client) {
        return new ServiceRequest(
                new ServiceName(new Label("games"), new Label(name)),
                List.of(new ServiceRequest.AskedPort(
                        new ServicePort(protocol, new Port(port)),
                        Result.ok(new Target(new Port(30000), Target.ProxyProtocol.NONE)),
                        false)),
                List.of(),
                Audience.of(List.of(client)),
                new ExposedService.Routing(null, false, IpFamilies.BOTH, null),
                null);
    }

    static Cidr client(int number) {
        return Cidr.parse("198.18.%d.%d/32".formatted(number / 256 % 256, number % 256));
    }

    /** The names n0.test and on. */
    static Names names(int count) {
        return Names.of(IntStream.range(0, count)
                .boxed()
                .collect(toMap(i -> new DomainPattern("n" + i + ".test"), i -> Admission.HTTPS)));
    }

    private static Result<EdgeConfig> config(int maxConnections) {
        Map<String, Object> spec = Map.of(
                "maxConnections", maxConnections,
                "kubeApi", Map.of("enabled", false),
                "https", Map.of("enabled", false),
                "workers", Map.of("servers", List.of(Map.of("name", "w", "address", "10.0.0.1"))));
        return Planner.plan("edge", new ObjectMapper().convertValue(spec, EdgeGatewaySpec.class), Snapshot.EMPTY)
                .plan()
                .config();
    }
}
