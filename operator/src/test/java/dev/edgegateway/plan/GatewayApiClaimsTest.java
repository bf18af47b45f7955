package dev.edgegateway.plan;

import static dev.edgegateway.plan.SmallZone.NAMES;
import static dev.edgegateway.plan.SmallZone.admission;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.view.GatewayApiRouteView;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.ParentView;
import dev.edgegateway.view.Snapshot;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GatewayApiClaimsTest {
    private static final String PUBLIC = "{namespace: infra, name: public}";
    private static final String OPEN =
            "[{name: web, port: 80, protocol: HTTP, allowedRoutes: {namespaces: {from: All}}}]";
    private static final String LISTENERS = """
            [{name: own, port: 80, protocol: HTTP, hostname: own.test},
             {name: all, port: 443, protocol: HTTPS, hostname: all.test, allowedRoutes: {namespaces: {from: All}}},
             {name: team, port: 80, protocol: HTTP, hostname: team.test,
              allowedRoutes: {namespaces: {from: Selector, selector: {matchLabels: {team: shop}}}}},
             {name: rpc, port: 443, protocol: HTTPS, hostname: rpc.test,
              allowedRoutes: {namespaces: {from: All}, kinds: [{kind: GRPCRoute}, {group: other.io, kind: HTTPRoute}]}},
             {name: tls, port: 443, protocol: TLS, hostname: tls.test, allowedRoutes: {namespaces: {from: All}}},
             {name: tcp, port: 25, protocol: TCP, hostname: tcp.test, allowedRoutes: {namespaces: {from: All}}}]""";

    @Provide
    Arbitrary<List<String>> hostnames() {
        return SmallZone.patterns("", "*.").list().ofMaxSize(3);
    }

    /** An empty list stands for no hostname. */
    @Property(seed = "7", tries = 150)
    void aNameIsAdmittedExactlyIfBothTheRouteAndAListenerMatchIt(
            @ForAll("hostnames") List<String> ofListeners, @ForAll("hostnames") List<String> ofRoute) {
        String listeners = ofListeners.isEmpty()
                ? OPEN
                : ofListeners.stream()
                        .map("{protocol: HTTP, hostname: '%s'}"::formatted)
                        .collect(Collectors.joining(", ", "[", "]"));
        Planning planning = plan(
                listeners, route("HTTPRoute", "namespace: infra", SmallZone.list(ofRoute), PUBLIC, PUBLIC, "True"));

        for (String name : NAMES) {
            boolean expected =
                    !(ofListeners.isEmpty() && ofRoute.isEmpty()) && match(ofListeners, name) && match(ofRoute, name);
            assertThat(admission(planning, name)).as(name).isEqualTo(expected ? "https" : "");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            HTTPRoute | infra | port: null                 | own.test all.test
            HTTPRoute | shop  | port: null                 | all.test team.test
            HTTPRoute | blog  | port: null                 | all.test
            HTTPRoute | shop  | port: 80                   | team.test
            HTTPRoute | shop  | sectionName: team          | team.test
            HTTPRoute | shop  | sectionName: all, port: 80 | ''
            HTTPRoute | blog  | sectionName: own           | ''
            GRPCRoute | blog  | port: null                 | all.test rpc.test
            TLSRoute  | infra | port: null                 | tls.test
            """)
    void aRouteWithoutHostnamesTakesThoseOfTheListenersThatLetItAttach(
            String kind, String namespace, String section, String expected) {
        String parent = "{namespace: infra, name: public, " + section + "}";
        Planning planning = plan(LISTENERS, route(kind, "namespace: " + namespace, "[]", parent, parent, "True"));

        assertThat(String.join(" ", admitted(planning))).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            name: public                | name: public                 | False   | does not say Accepted
            name: public                | name: public                 | Unknown | does not say Accepted
            name: public                | name: private                | True    | does not say Accepted
            name: public                | name: public, sectionName: x | False   | does not say Accepted
            name: private               | name: public                 | True    | none of its parentRefs
            name: private               | name: private                | True    | none of its parentRefs
            name: public, namespace: x  | name: public, namespace: x   | True    | none of its parentRefs
            name: public, kind: Service | name: public, kind: Service  | True    | none of its parentRefs
            name: public, group: x.io   | name: public, group: x.io    | True    | none of its parentRefs
            name: public, port: 81      | name: public, port: 81       | True    | no listener of Gateway infra/public
            name: missing               | name: missing                | True    | there is no Gateway infra/missing
            """)
    void aRouteThatNoListedGatewayServesIsLeftOutWithItsReason(
            String spec, String status, String accepted, String reason) {
        Planning planning = plan(
                OPEN,
                route("HTTPRoute", "namespace: infra", "[a.test]", "{" + spec + "}", "{" + status + "}", accepted));

        assertThat(admitted(planning)).isEmpty();
        assertThat(planning.verdicts()).map(Verdict::claim).singleElement().satisfies(claim -> {
            assertThat(claim.entries()).containsExactly("a.test");
            assertThat(claim.leftOut()).contains(reason);
        });
    }

    /** NGINX Gateway Fabric leaves out the port and may add a sectionName, and any status lags behind an edit. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            name: public, port: 80         | name: public
            name: public, port: 80         | name: public, sectionName: web
            name: public                   | name: public, sectionName: web
            name: public, sectionName: web | name: public
            name: public, sectionName: web | name: public, sectionName: former
            """)
    void aStatusNeedNotRepeatTheReferenceExactly(String spec, String status) {
        assertThat(admitted(plan(
                        OPEN,
                        route(
                                "HTTPRoute",
                                "namespace: infra",
                                "[a.test]",
                                "{" + spec + "}",
                                "{" + status + "}",
                                "True"))))
                .containsExactly("a.test");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {from: All}  | shop  | public  | true
            {from: Same} | infra | public  | true
            {from: Same} | shop  | public  | false
            {}           | infra | public  | false
            {from: All}  | infra | private | false
            {from: Selector, selector: {matchLabels: {kubernetes.io/metadata.name: shop}}} | shop | public | true
            """)
    void aRouteOfAListenerSetCountsAsItsGatewayAllows(
            String allowed, String namespace, String gateway, boolean counts) {
        Manifested cluster = new Manifested("""
                apiVersion: gateway.networking.k8s.io/v1
                kind: Gateway
                metadata: {namespace: infra, name: %3$s}
                spec: {listeners: [], allowedListeners: {namespaces: %1$s}}
                ---
                apiVersion: gateway.networking.k8s.io/v1
                kind: ListenerSet
                metadata: {namespace: %2$s, name: set}
                spec:
                  parentRef: {namespace: infra, name: %3$s}
                  listeners: [{name: web, port: 443, protocol: HTTPS, hostname: a.test}]
                ---
                apiVersion: gateway.networking.k8s.io/v1
                kind: HTTPRoute
                metadata: {namespace: %2$s, name: route}
                spec: {parentRefs: [{kind: ListenerSet, name: set}]}
                """.formatted(allowed, namespace, gateway));

        assertThat(cluster.names("gatewayApi: {gateways: [" + PUBLIC + "]}"))
                .isEqualTo(counts ? List.of("a.test https") : List.of());
    }

    @Test
    void aHostnameThatSuitsNoListenerIsLeftOutAlone() {
        Planning planning = plan(
                LISTENERS,
                route("HTTPRoute", "namespace: infra", "[own.test, other.test]", "{name: public}", PUBLIC, "True"));

        assertThat(admitted(planning)).containsExactly("own.test");
        Claim ignored = planning.verdicts().get(1).claim();
        assertThat(ignored.entries()).containsExactly("other.test");
        assertThat(ignored.leftOut()).contains("matching hostname");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            annotations: {edgegateway.dev/plain-http: "true"}    | plain
            annotations: {edgegateway.dev/expose: "false"}       | refuse
            labels: {acme.cert-manager.io/http01-solver: "true"} | acme
            """)
    void aRouteIsMarkedAsAnIngressIs(String metadata, String expected) {
        Planning planning =
                plan(OPEN, route("HTTPRoute", "namespace: shop, " + metadata, "[a.test]", PUBLIC, PUBLIC, "True"));

        assertThat(admission(planning, "a.test")).isEqualTo(expected);
    }

    @Test
    void objectsOfTheWrongShapeAdmitNothing() {
        assertThat(admitted(plan(
                        "[7, {allowedRoutes: x, port: []}]",
                        route("HTTPRoute", "namespace: infra", "[{}, null]", PUBLIC + ", 7, []", PUBLIC, "True"))))
                .isEmpty();
    }

    private static boolean match(List<String> hostnames, String name) {
        return hostnames.isEmpty()
                || hostnames.stream().anyMatch(hostname -> SmallZone.matches(hostname.replace("*", ""), name));
    }

    private static List<String> admitted(Planning planning) {
        return planning.verdicts().stream()
                .flatMap(verdict -> verdict.admitted().stream())
                .map(DomainPattern::text)
                .toList();
    }

    private static GatewayApiRouteView route(
            String kind, String metadata, String hostnames, String parent, String inStatus, String accepted) {
        return GatewayApiRouteView.of(object("""
                kind: %s
                metadata: {name: route, generation: 2, %s}
                spec: {hostnames: %s, parentRefs: [%s]}
                status:
                  parents:
                  - parentRef: %s
                    conditions: [{type: ResolvedRefs, status: "True"}, {type: Accepted, status: "%s", observedGeneration: 1}]
                """.formatted(kind, metadata, hostnames, parent, inStatus, accepted)));
    }

    private static Planning plan(String listeners, GatewayApiRouteView route) {
        List<ParentView> gateways = Stream.of("public", "private")
                .map(name -> ParentView.of(
                        object("kind: Gateway\nmetadata: {namespace: infra, name: %s}\nspec: {listeners: %s}"
                                .formatted(name, listeners))))
                .toList();
        return Planner.plan(
                "edge",
                SmallZone.spec("gatewayApi: {gateways: [%s, {namespace: infra, name: missing}]}".formatted(PUBLIC)),
                Snapshot.EMPTY
                        .with(Kinds.PARENT, gateways)
                        .with(Kinds.GATEWAY_API_ROUTES.get(0), List.of(route))
                        .with(
                                Kinds.NAMESPACE,
                                Map.of(
                                        "infra",
                                        Map.of(),
                                        "shop",
                                        Map.of("team", "shop"),
                                        "blog",
                                        Map.of("team", "blog"))));
    }

    private static GenericKubernetesResource object(String yaml) {
        return SmallZone.YAML.unmarshal(
                "apiVersion: gateway.networking.k8s.io/v1\n" + yaml, GenericKubernetesResource.class);
    }
}
