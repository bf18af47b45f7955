package dev.edgegateway.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.api.v1alpha1.AllowedDomain;
import dev.edgegateway.api.v1alpha1.AllowedDomainSpec;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.NodePools;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Server;
import dev.edgegateway.view.DomainsView;
import dev.edgegateway.view.IngressView;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.NodeView;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.Snapshot;
import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.api.model.networking.v1.Ingress;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlannerTest {
    private static final KubernetesSerialization YAML = new KubernetesSerialization();
    private static final String CONTROL_PLANE = "node-role.kubernetes.io/control-plane";
    private static final String EXCLUDE = "node.kubernetes.io/exclude-from-external-load-balancers";
    private static final String SOLVER = "labels: {acme.cert-manager.io/http01-solver: 'true'}";

    private final List<DomainsView> domains = new ArrayList<>();
    private final List<IngressView> ingresses = new ArrayList<>();
    private final List<NodeView> nodes = new ArrayList<>();

    @Test
    void anIngressAdmitsItsRuleHostsAndTlsHosts() {
        ingress(
                "",
                "rules: [{host: a.test}, {host: ''}, {}, {host: '*.b.test'}], tls: [{hosts: [c.test, a.test]}, {}]");
        assertThat(names("")).isEqualTo(Map.of("a.test", "https", "*.b.test", "https", "c.test", "https"));
        assertThat(names("ingress: {enabled: false}")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "true, https",
        "lan, https/workers/~lan/workers",
        "false, refuse",
        "True, refuse",
        "'', refuse",
        "no, refuse"
    })
    void theExposeAnnotationMustSayTrueIfItIsThere(String value, String entry) {
        ingress("annotations: {edgegateway.dev/expose: '" + value + "'}", "rules: [{host: a.test}]");
        assertThat(names("")).isEqualTo(Map.of("a.test", entry));
    }

    @Test
    void classesAndLabelsChooseIngressesButNeverStopASolver() {
        ingress("labels: {edge: 'yes'}", "ingressClassName: public, rules: [{host: public.test}]");
        ingress("annotations: {kubernetes.io/ingress.class: public}", "rules: [{host: legacy.test}]");
        ingress(
                "annotations: {kubernetes.io/ingress.class: public}",
                "ingressClassName: private, rules: [{host: private.test}]");
        ingress("", "rules: [{host: classless.test}]");
        ingress(SOLVER, "rules: [{host: solver.test}]");
        assertThat(names("ingress: {classNames: [public]}"))
                .containsOnlyKeys("public.test", "legacy.test", "solver.test");
        assertThat(names("ingress: {classNames: ['']}")).containsOnlyKeys("classless.test", "solver.test");
        assertThat(names("ingress: {selector: {matchExpressions: [{key: edge, operator: Exists}]}}"))
                .isEqualTo(Map.of("public.test", "https", "solver.test", "acme"));
    }

    @Test
    void aSolverNeverNarrowsAName() {
        ingress(SOLVER, "rules: [{host: a.test}, {host: x.wild.test}, {host: x.y.deep.test}, {host: x.y.wild.test}]");
        domains("2020", "domains: [a.test, '*.wild.test', .deep.test]");
        assertThat(names(""))
                .isEqualTo(Map.of(
                        "a.test", "https", "*.wild.test", "https", ".deep.test", "https", "x.y.wild.test", "acme"));
        assertThat(names("unknownNames: Forward")).doesNotContainValue("acme");
    }

    @Test
    void onATieTheRedirectWins() {
        domains("2020", "domains: [a.test, b.test], plainHttp: true");
        ingress("", "rules: [{host: a.test}, {host: c.test}]");
        ingress("annotations: {edgegateway.dev/plain-http: 'true'}", "rules: [{host: b.test}, {host: c.test}]");
        assertThat(names("")).isEqualTo(Map.of("a.test", "https", "b.test", "plain", "c.test", "https"));
    }

    @Test
    void atTheLimitTheNewestObjectIsRefusedAndTheRestKeepsWorking() {
        domains("2030", "domains: [late.test, n0.test]");
        for (int first = 0; first < Planner.MAX_NAMES; first += AllowedDomainSpec.MAX_DOMAINS) {
            List<String> entries = IntStream.range(first, first + AllowedDomainSpec.MAX_DOMAINS)
                    .mapToObj(n -> "n" + n + ".test")
                    .toList();
            domains.add(new DomainsView(
                    new ObjectRef("v", "AllowedDomain", "ns", "d" + first, "", "2020"),
                    1,
                    new AllowedDomainSpec(entries, null, null, null)));
        }
        Planning planning = plan("");
        assertThat(planning.plan().names().size()).isEqualTo(Planner.MAX_NAMES);
        assertThat(planning.verdicts().stream().flatMap(verdict -> verdict.refusals().stream()))
                .singleElement()
                .satisfies(refusal -> {
                    assertThat(refusal.entry()).isEqualTo("late.test");
                    assertThat(refusal.problem().reason()).isEqualTo(Reason.TOO_MANY_NAMES);
                });
    }

    @Test
    void workersAndControlPlanesFollowTaintsAndLabels() {
        node("z-plain", "", "");
        node("cordoned", "", "unschedulable: true, taints: [{key: node.kubernetes.io/not-ready, effect: NoSchedule}]");
        node("k3s", "labels: {" + CONTROL_PLANE + ": 'true'}", "");
        node(
                "master",
                "labels: {" + CONTROL_PLANE + ": '', " + EXCLUDE + ": ''}",
                "taints: [{key: " + CONTROL_PLANE + ", effect: NoSchedule}]");
        node("tainted", "labels: {edge: 'yes'}", "taints: [{key: " + CONTROL_PLANE + ", effect: NoSchedule}]");
        node("excluded", "labels: {edge: 'yes', " + EXCLUDE + ": 'true'}", "");
        node("included", "labels: {" + EXCLUDE + ": 'false'}", "");
        node(
                "scaled-down",
                "labels: {edge: 'yes'}",
                "taints: [{key: ToBeDeletedByClusterAutoscaler, effect: NoSchedule}]");
        node("deleted", "deletionTimestamp: '2020-01-01T00:00:00Z', labels: {" + CONTROL_PLANE + ": ''}", "");

        assertThat(pools("").workers())
                .extracting(Server::name)
                .containsExactly("cordoned", "included", "k3s", "z-plain");
        assertThat(pools("").controlPlanes()).extracting(Server::name).containsExactly("k3s", "master");
        assertThat(pools("workers: {nodeSelector: {matchLabels: {edge: 'yes'}}}")
                        .workers())
                .extracting(Server::name)
                .containsExactly("tainted");
        assertThat(pools("workers: {servers: [{name: vm, address: 10.9.9.9}]}").workers())
                .extracting(Server::name)
                .containsExactly("vm");
    }

    @ParameterizedTest
    @CsvSource({"'', 10.0.0.1", "ipFamily: IPv6, fd00::1", "addressType: ExternalIP, 2001:db8::1"})
    void aNodesAddressFollowsTheSpec(String workers, String expected) {
        node("a", "", "");
        assertThat(pools("workers: {" + workers + "}").workers())
                .containsExactly(new Server("a", new IpAddress(expected)));
    }

    @Test
    void aNodeWithoutSuchAnAddressIsLeftOutWithANotice() {
        node("a", "", "");
        assertThat(plan("workers: {addressType: ExternalIP, ipFamily: IPv4}").notices())
                .singleElement()
                .asString()
                .contains("has no IPv4 ExternalIP");
    }

    private void ingress(String metadata, String spec) {
        ingresses.add(IngressView.of(
                read("metadata: {name: i, namespace: ns, " + metadata + "}\nspec: {" + spec + "}", Ingress.class)));
    }

    private void domains(String created, String spec) {
        domains.add(DomainsView.of(read(
                "metadata: {name: d, namespace: ns, creationTimestamp: '" + created + "'}\nspec: {" + spec + "}",
                AllowedDomain.class)));
    }

    private void node(String name, String metadata, String spec) {
        nodes.add(NodeView.of(read("""
                metadata: {name: %s, %s}
                spec: {%s}
                status:
                  addresses: [{type: Hostname, address: h}, {type: InternalIP, address: 'fd00::1'}, {type: InternalIP, address: 10.0.0.1},
                    {type: ExternalIP, address: '2001:db8::1'}]
                """.formatted(name, metadata, spec), Node.class)));
    }

    private Planning plan(String spec) {
        return Planner.plan(
                "edge",
                read("hosts: []\n" + spec, EdgeGatewaySpec.class),
                Snapshot.EMPTY
                        .with(Kinds.ALLOWED_DOMAIN, domains)
                        .with(Kinds.INGRESS, ingresses)
                        .with(Kinds.NODE, nodes));
    }

    private Map<String, String> names(String spec) {
        return plan(spec).plan().names().stream()
                .collect(Collectors.toMap(
                        entry -> entry.getKey().text(),
                        entry -> entry.getValue().text()));
    }

    private NodePools pools(String spec) {
        return plan(spec).plan().config().toOptional().orElseThrow().pools();
    }

    private static <T> T read(String yaml, Class<T> type) {
        return YAML.unmarshal(yaml, type);
    }
}
