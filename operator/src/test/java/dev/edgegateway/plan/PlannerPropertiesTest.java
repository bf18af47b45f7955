package dev.edgegateway.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.api.v1alpha1.AllowedDomainSpec;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.converge.MapChanges;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.SortedTree;
import dev.edgegateway.render.NameFiles;
import dev.edgegateway.view.AudienceRule;
import dev.edgegateway.view.DomainsView;
import dev.edgegateway.view.Exposure;
import dev.edgegateway.view.GatewayApiRouteView;
import dev.edgegateway.view.IngressClassView;
import dev.edgegateway.view.IngressView;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.NodeView;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.ParentView;
import dev.edgegateway.view.Snapshot;
import dev.edgegateway.view.Stub;
import dev.edgegateway.view.TraefikView;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@link PlainAllowlist} is the definition. The names are few, so that claims meet on them all the time. */
class PlannerPropertiesTest {
    private static final List<String> ENTRIES = List.of(
            "a.test",
            "b.test",
            "x.a.test",
            "y.a.test",
            "z.x.a.test",
            "x.b.test",
            "X.B.test.",
            "*.a.test",
            ".a.test",
            "*.x.a.test",
            ".b.test",
            ".test",
            "not a name");
    private static final List<String> NAMESPACES = List.of("red", "blue", "green");
    private static final String PARENT = "gatewayApi: {gateways: [{namespace: red, name: public}]}";
    private static final List<EdgeGatewaySpec> SPECS = Stream.of(
                    "",
                    "unknownNames: Forward",
                    "ingress: {enabled: false}\ntraefik: {enabled: true}",
                    "defaultAllowedSources: [lan]\nunknownNames: Forward",
                    "workers: {service: {namespace: red, name: main}}\ningress: {classNames: [main, ''], classes: [{name: other, allowedSources: [lan], service: {namespace: red, name: other}}]}",
                    "ingress: {classNames: [main]}\n" + PARENT,
                    "traefik: {enabled: true}\nunknownNames: Forward\n" + PARENT,
                    "tenants: [{namespaceSelector: {matchLabels: {team: a}}, domains: [.a.test, 'bad entry']}]",
                    "routes: [{name: nas, domains: [x.a.test, .b.test], servers: [{name: s, address: 10.0.0.9}]}]",
                    "routes: [{name: vm, domains: ['*.a.test'], servers: [{name: s, address: 10.0.0.9}]}]")
            .map(SmallZone::spec)
            .toList();

    @ParameterizedTest
    @ValueSource(ints = {Planner.MAX_NAMES, 12})
    void anySeriesOfChangesGivesThePlanVerdictsAndMapOfPlanningFromNothing(int limit) {
        Set<String> met = new TreeSet<>();
        for (int seed = 0; seed < 20; seed++) {
            Changing cluster = new Changing(new Random(seed));
            Planner replanner = new Planner("edge", limit);
            Names before = Names.NONE;
            String map = "";
            for (int step = 0; step < 150; step++) {
                Snapshot snapshot = cluster.changed();
                Planning quick = replanner.plan(cluster.spec, snapshot);
                Planning plain = new Planner("edge", limit).plan(cluster.spec, snapshot);

                Names names = quick.plan().names();
                map = NameFiles.edit(map, MapChanges.between(before, names).lines());
                before = names;
                String where = "seed " + seed + ", step " + step;
                Names expected = PlainAllowlist.of(
                        BasePlan.of("edge", cluster.spec, snapshot.withoutClaimants())
                                .rules(),
                        plain.verdicts());
                assertThat(map).as(where).isEqualTo(NameFiles.map(expected));
                assertThat(NameFiles.parse(map)).as(where).isEqualTo(expected);
                assertThat(quick).as(where).isEqualTo(plain);
                names.forEach((pattern, admission) -> met.add(admission.text()));
                plain.verdicts()
                        .forEach(verdict -> verdict.refusals()
                                .forEach(one -> met.add(one.reason().text())));
            }
        }
        assertThat(met)
                .contains(
                        "https",
                        "plain",
                        "acme",
                        "refuse",
                        "route:nas",
                        "https/workers/~lan/workers",
                        "https/controller_red_other/~lan/",
                        "https/controller_red_other/~lan/workers",
                        "NotPermitted",
                        "InvalidDomain",
                        "TooManyNames");
    }

    @Test
    void aNewNameLeavesTheConfigAndTheOtherVerdictsUntouched() {
        Changing cluster = new Changing(new Random(1));
        for (int i = 0; i < 50; i++) {
            cluster.ingresses = cluster.ingresses.with("old-" + i, ingress("old-" + i));
        }
        Planner replanner = new Planner("edge");
        Planning before = replanner.plan(SPECS.get(0), cluster.snapshot());

        cluster.ingresses = cluster.ingresses.with("young", ingress("young"));
        Planning after = replanner.plan(SPECS.get(0), cluster.snapshot());

        assertThat(after.plan().config()).isSameAs(before.plan().config());
        assertThat(after.verdicts()).hasSize(51);
        for (int i = 0; i < 50; i++) {
            assertThat(after.verdicts().get(i)).isSameAs(before.verdicts().get(i));
        }
    }

    private static IngressView ingress(String name) {
        return new IngressView(
                new ObjectRef("v1", "Ingress", "red", name, name, ""),
                Map.of(),
                "",
                List.of(name + ".test"),
                List.of(),
                List.of(),
                Exposure.UNSTATED);
    }

    /** A cluster in which anything that a plan reads may change. */
    private static final class Changing {
        private final Random random;
        private EdgeGatewaySpec spec = SPECS.get(0);
        private SortedTree<String, DomainsView> domains = SortedTree.empty();
        private SortedTree<String, IngressView> ingresses = SortedTree.empty();
        private final Map<String, TraefikView> traefik = new TreeMap<>();
        private final Map<String, GatewayApiRouteView> routes = new TreeMap<>();
        private final Map<String, Stub> stubs = new TreeMap<>();
        private final Map<String, Map<String, String>> namespaces = new TreeMap<>();
        private List<ParentView> parents = List.of();
        private List<IngressClassView> classes = List.of();
        private List<NodeView> nodes = List.of();

        Changing(Random random) {
            this.random = random;
        }

        Snapshot changed() {
            for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
                if (random.nextInt(5) == 0) {
                    changeRules();
                } else {
                    changeObject(pick(NAMESPACES));
                }
            }
            return snapshot();
        }

        Snapshot snapshot() {
            return Snapshot.EMPTY
                    .with(Kinds.ALLOWED_DOMAIN, domains.values())
                    .with(Kinds.INGRESS, ingresses.values())
                    .with(Kinds.PARENT, parents)
                    .with(Kinds.GATEWAY_API_ROUTES.get(0), List.copyOf(routes.values()))
                    .with(Kinds.NODE, nodes)
                    .with(Kinds.NAMESPACE, Map.copyOf(namespaces))
                    .with(Kinds.INGRESS_CLASS, classes)
                    .with(Kinds.TRAEFIK_ROUTES.get(0), List.copyOf(traefik.values()))
                    .withStubs(List.copyOf(stubs.values()));
        }

        private void changeRules() {
            switch (random.nextInt(5)) {
                case 0 -> spec = pick(SPECS);
                case 1 ->
                    namespaces.compute(
                            pick(NAMESPACES), (name, old) -> orNone(Map.of("team", pick(List.of("a", "b")))));
                case 2 -> classes = List.of(new IngressClassView("main", "", random.nextBoolean()));
                case 3 ->
                    nodes = List.of(new NodeView(
                            "node",
                            Map.of(),
                            List.of(new NodeView.Address("InternalIP", "10.0.0." + random.nextInt(3))),
                            false,
                            false));
                default -> parents = Stream.ofNullable(orNone(parent())).toList();
            }
        }

        private ParentView parent() {
            return ParentView.of(SmallZone.YAML.unmarshal(
                    """
                    apiVersion: gateway.networking.k8s.io/v1
                    kind: Gateway
                    metadata: {namespace: red, name: public}
                    spec:
                      listeners:
                      - {name: web, port: 80, protocol: HTTP, hostname: '%s', allowedRoutes: {namespaces: {from: %s, selector: {matchLabels: {team: a}}}}}
                    """.formatted(pick(List.of("", "*.a.test")), pick(List.of("All", "Same", "Selector"))),
                    GenericKubernetesResource.class));
        }

        private void changeObject(String namespace) {
            String kind = pick(List.of("AllowedDomain", "Ingress", "Ingress", "IngressRoute", "HTTPRoute"));
            String name = "o" + random.nextInt(2);
            String key = kind + "/" + namespace + "/" + name;
            String age = String.valueOf(random.nextInt(2));
            ObjectRef ref = new ObjectRef("traefik.io/v1alpha1", kind, namespace, name, key + age, age);
            List<String> entries = Stream.generate(() -> pick(ENTRIES))
                    .limit(random.nextInt(4))
                    .toList();
            boolean exposed = random.nextInt(4) > 0;
            boolean plain = random.nextInt(3) == 0;
            boolean solver = random.nextInt(4) == 0;
            List<String> sources = pick(List.of(
                    List.of(), List.of(), List.of("lan"), List.of("lan", "203.0.113.0/25"), List.of("2001:db8::/33")));
            Audience audience = exposed ? Audience.parse(sources, Cidr::parse) : Audience.NOBODY;
            Exposure exposure = new Exposure(
                    audience.isEveryone() ? null : new AudienceRule(audience, "a test"), null, plain, List.of(), "/");
            boolean whole = random.nextInt(5) > 1;
            stubs.compute(
                    key,
                    (unused, old) -> !whole && random.nextInt(5) == 0
                            ? new Stub(
                                    ref, 0, List.of(pick(ENTRIES)), random.nextInt(4) == 0 ? ".a.test" : null, !exposed)
                            : null);
            List<GatewayApiRouteView.ParentRef> parent =
                    List.of(new GatewayApiRouteView.ParentRef("Gateway", "red", "public", "", 0));
            switch (kind) {
                case "AllowedDomain" ->
                    domains = domains.with(
                            key,
                            whole
                                    ? new DomainsView(
                                            ref,
                                            random.nextInt(3),
                                            new AllowedDomainSpec(
                                                    entries, exposed ? List.of() : List.of("other"), plain, sources))
                                    : null);
                case "Ingress" ->
                    ingresses = ingresses.with(
                            key,
                            whole
                                    ? new IngressView(
                                            ref,
                                            Map.of("acme.cert-manager.io/http01-solver", String.valueOf(solver)),
                                            pick(List.of("", "main", "other")),
                                            entries,
                                            random.nextBoolean() ? List.of() : List.of(pick(ENTRIES)),
                                            List.of(),
                                            exposure)
                                    : null);
                case "IngressRoute" ->
                    traefik.compute(
                            key,
                            (unused, old) -> whole
                                    ? new TraefikView(
                                            ref,
                                            Map.of(),
                                            "",
                                            entries.stream()
                                                    .map(host ->
                                                            new TraefikView.Router(host, Audience.EVERYONE, List.of()))
                                                    .toList(),
                                            List.of(),
                                            exposure)
                                    : null);
                default ->
                    routes.compute(
                            key,
                            (unused, old) -> whole
                                    ? new GatewayApiRouteView(ref, entries, parent, parent, List.of(), solver, exposure)
                                    : null);
            }
        }

        private <T> T pick(List<T> choices) {
            return choices.get(random.nextInt(choices.size()));
        }

        private <T> T orNone(T value) {
            return random.nextInt(4) == 0 ? null : value;
        }
    }
}
