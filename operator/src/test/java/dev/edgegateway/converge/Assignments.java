package dev.edgegateway.converge;

import static java.util.stream.Collectors.toMap;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.Credentials;
import dev.edgegateway.model.Denials;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.ExposedService;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.HostPaths;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.Label;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.Target;
import dev.edgegateway.plan.Planner;
import dev.edgegateway.view.Snapshot;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** Assignments whose config and names are told apart by a number each. */
final class Assignments {
    static final Origin FIRST_SPEC = new Origin.Cluster("uid/1", "first");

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
                Result.ok(new Assignment.Access(TARGET, Credentials.of(Map.of()))),
                policy,
                0);
    }

    /** The same assignment with these Services, and with these clients denied on all ports. */
    static Assignment with(Assignment job, List<ExposedService> services, List<Cidr> denied) {
        return new Assignment(
                new HostOutcome.Goal(
                        1, job.goal().config().then(config -> Result.ok(config.withServices(services))), "", false),
                job.names(),
                Result.ok(new Denials(denied, true)),
                job.access(),
                job.policy(),
                0);
    }

    /** A Service that only one client may reach. */
    static ExposedService service(String name, ExposedService.Protocol protocol, int port, Cidr client) {
        return new ExposedService(
                new Label("games"),
                new Label(name),
                List.of(new ExposedService.Mapping(protocol, new Port(port), new Port(30000))),
                List.of(client),
                Target.ProxyProtocol.NONE,
                null,
                false);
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
