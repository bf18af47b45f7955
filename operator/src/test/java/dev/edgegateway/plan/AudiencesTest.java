package dev.edgegateway.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.api.v1alpha1.AllowedDomainSpec;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.Lan;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Release;
import dev.edgegateway.render.HostNames;
import dev.edgegateway.render.NameFiles;
import dev.edgegateway.view.DomainsView;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.ObjectRef;
import dev.edgegateway.view.Snapshot;
import dev.edgegateway.view.Stub;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AudiencesTest {
    private static final String TRAEFIK = "traefik: {enabled: true}";
    private static final String WILDCARD =
            "{apiVersion: edgegateway.dev/v1alpha1, kind: AllowedDomain, metadata: {name: all}, spec: {domains: ['*.a.test']}}";
    private static final Manifested MIDDLEWARES = new Manifested(
                    middleware("office", "ipAllowList: {sourceRange: [203.0.113.0/24, 10.0.0.0/8]}"))
            .and(middleware("old", "ipWhiteList: {sourceRange: [10.1.0.0/16]}"))
            .and(middleware("deep", "ipAllowList: {sourceRange: [203.0.113.0/24], ipStrategy: {depth: 1}}"))
            .and(middleware("headers", "headers: {stsSeconds: 1}"))
            .and(middleware("chain", "chain: {middlewares: [{name: headers}, {name: chain}, {name: office}]}"));

    private static String middleware(String name, String spec) {
        return "{apiVersion: traefik.io/v1alpha1, kind: Middleware, metadata: {name: %s}, spec: {%s}}"
                .formatted(name, spec);
    }

    private static String ingress(String name, String annotations, String spec) {
        return "{apiVersion: networking.k8s.io/v1, kind: Ingress, metadata: {name: %s, annotations: {%s}}, spec: {%s}}"
                .formatted(name, annotations, spec);
    }

    private static String ingressRoute(String annotations, String routes) {
        return "{apiVersion: traefik.io/v1alpha1, kind: IngressRoute, metadata: {name: r, annotations: {%s}}, spec: {routes: [%s]}}"
                .formatted(annotations, routes);
    }

    private static String audience(Planning planning, String name) {
        return planning.plan()
                .names()
                .match(new DomainPattern(name))
                .map(entry -> entry.getValue().audience().toString())
                .orElse("no entry");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            a.test         | ""                                                                            | everyone
            longhorn.local | ""                                                                            | the LAN
            nas.home.arpa  | ""                                                                            | the LAN
            printer        | ""                                                                            | the LAN
            a.notlocal     | ""                                                                            | everyone
            nas.lan        | edgegateway.dev/expose: 'true'                                                | everyone
            a.test         | edgegateway.dev/expose: lan                                                   | the LAN
            a.test         | edgegateway.dev/expose: LAN                                                   | nobody
            a.test         | edgegateway.dev/allowed-sources: 'lan,203.0.113.9/24 , ::1,'                  | the LAN, 203.0.113.0/24, ::1/128
            a.test         | edgegateway.dev/allowed-sources: 'office, 203.0.113.9'                        | 203.0.113.9/32
            a.test         | edgegateway.dev/allowed-sources: ''                                           | nobody
            a.test         | edgegateway.dev/expose: lan, edgegateway.dev/allowed-sources: 10.1.0.0/16     | 10.1.0.0/16 on the LAN
            a.test         | nginx.ingress.kubernetes.io/whitelist-source-range: '10.0.0.0/8,203.0.113.7'  | 10.0.0.0/8, 203.0.113.7/32
            a.test         | nginx.ingress.kubernetes.io/denylist-source-range: '0.0.0.0/1, ::/0'          | 128.0.0.0/1
            a.test         | haproxy.org/allow-list: patterns/office                                       | the LAN
            a.test         | haproxy.org/allow-list: 10.0.0.0/8, edgegateway.dev/expose: 'true'            | everyone
            a.test         | example.com/whitelist: 10.0.0.0/8                                             | everyone
            a.test         | traefik.ingress.kubernetes.io/router.middlewares: default-chain@kubernetescrd | 10.0.0.0/8, 203.0.113.0/24
            a.test         | traefik.ingress.kubernetes.io/router.middlewares: auth@file                   | the LAN
            """)
    void anIngressHasTheAudienceOfTheFirstRuleThatApplies(String name, String annotations, String expected) {
        Planning planning = MIDDLEWARES
                .and(ingress("i", annotations, "rules: [{host: " + name + "}]"))
                .plan("");

        assertThat(audience(planning, name)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '"', textBlock = """
            {match: 'Host(`a.test`)', middlewares: [{name: headers}]}                            ; everyone
            {match: 'Host(`a.test`)', middlewares: [{name: office}, {name: old}]}                ; 10.1.0.0/16
            {match: 'Host(`a.test`)', middlewares: [{name: deep}]}                               ; the LAN
            {match: 'Host(`a.test`)', middlewares: [{name: office, namespace: other}]}           ; the LAN
            {match: 'Host(`a.test`) && (ClientIP(`10.0.0.0/8`) || ClientIP(`::1`))'}             ; 10.0.0.0/8, ::1/128
            {match: 'Host(`a.test`) && !(ClientIP(`0.0.0.0/1`) || ClientIP(`::/0`))'}            ; 128.0.0.0/1
            {match: 'Host(`b.test`) || Host(`a.test`) && ClientIP(`10.0.0.0/8`)'}                ; 10.0.0.0/8
            {match: 'Host(`a.test`) || Host(`b.test`) && ClientIP(`10.0.0.0/8`)'}                ; everyone
            {match: 'Host(`a.test`) && ClientIP(`office`)'}                                      ; the LAN
            {match: 'Host(`a.test`) && Path(`/x`)', middlewares: [{name: old}]}, {match: 'Host(`a.test`)'} ; everyone
            """)
    void aRouterOfTraefikKeepsItsOwnLimits(String routes, String expected) {
        assertThat(audience(MIDDLEWARES.and(ingressRoute("", routes)).plan(TRAEFIK), "a.test"))
                .isEqualTo(expected);
    }

    @Test
    void anIngressRouteOfAnotherClassIsLeftOutAndOneWithNoClassCounts() {
        String spec = TRAEFIK + ", ingress: {classNames: [traefik-external]}";
        String route = "{match: 'Host(`a.test`)'}";

        assertThat(new Manifested(ingressRoute("kubernetes.io/ingress.class: traefik-internal", route)).names(spec))
                .isEmpty();
        assertThat(new Manifested(ingressRoute("", route)).names(spec)).containsExactly("a.test https");
    }

    @Test
    void aCertificateNeitherWidensNorNarrowsAName() {
        String shared = "rules: [{host: b.test}], tls: [{hosts: [x.a.test]}]";
        Manifested open = new Manifested(ingress("b", "", shared));

        assertThat(audience(
                        open.and(ingress("a", "edgegateway.dev/expose: 'false'", "rules: [{host: x.a.test}]"))
                                .plan(""),
                        "x.a.test"))
                .isEqualTo("nobody");
        assertThat(audience(
                        open.and(ingress("a", "edgegateway.dev/expose: lan", "rules: [{host: '*.a.test'}]"))
                                .plan(""),
                        "x.a.test"))
                .isEqualTo("the LAN");
        assertThat(audience(
                        new Manifested(ingress("b", "edgegateway.dev/expose: lan", shared))
                                .and(WILDCARD)
                                .plan(""),
                        "x.a.test"))
                .isEqualTo("everyone");
    }

    @Test
    void noWildcardPublishesTheNameOfAPrivateObjectThatIsLeftOut() {
        Manifested cluster = new Manifested(
                ingress("a", "edgegateway.dev/expose: lan", "ingressClassName: internal, rules: [{host: x.a.test}]"));
        String spec = "ingress: {classNames: [public]}";

        assertThat(audience(cluster.plan(spec), "x.a.test")).isEqualTo("no entry");
        assertThat(audience(cluster.and(WILDCARD).plan(spec), "x.a.test")).isEqualTo("the LAN");
        assertThat(audience(cluster.plan(spec + ", unknownNames: Forward"), "x.a.test"))
                .isEqualTo("the LAN");
    }

    @Test
    void theDefaultHoldsForWhatSaysNothingAndTheWidestOfSeveralObjectsCounts() {
        Manifested cluster = new Manifested(WILDCARD)
                .and(ingress("a", "", "rules: [{host: b.test}, {host: c.test}]"))
                .and(ingress("b", "edgegateway.dev/expose: 'true'", "rules: [{host: c.test}]"));
        Planning planning = cluster.plan(
                "defaultAllowedSources: [lan], routes: [{name: nas, domains: [d.test], servers: [{name: s, address: 10.0.0.1}]}]");

        assertThat(Stream.of("x.a.test", "b.test", "c.test", "d.test").map(name -> audience(planning, name)))
                .containsExactly("the LAN", "the LAN", "everyone", "the LAN");
    }

    @Test
    void aTcpPortWithoutAListHasTheDefault() {
        EdgeConfig config = new Manifested(WILDCARD)
                .config(
                        "defaultAllowedSources: [lan], tcp: [{name: a, port: 1, pool: Workers}, {name: b, port: 2, pool: Workers, allowedSources: ['::1']}]");

        assertThat(config.tcp()).map(port -> port.allowedSources().toString()).containsExactly("the LAN", "::1/128");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 50})
    void aPrivateObjectThatDoesNotFitInMemoryStaysPrivateUnderAWildcard(int count) {
        Snapshot cluster = Snapshot.EMPTY.with(
                Kinds.ALLOWED_DOMAIN, List.of(domains("all", List.of("*.a.test", "b.test"), List.of())));
        List<String> names = IntStream.range(0, count)
                .mapToObj(index -> "x" + index + ".a.test")
                .toList();

        for (List<String> sources : List.of(List.of("lan"), List.<String>of())) {
            DomainsView cut = domains("cut", names, sources);
            Planning planning =
                    Planner.plan("edge", SmallZone.spec(""), cluster.withStubs(List.of(Stub.of(cut.ref(), cut))));

            assertThat(audience(planning, "x0.a.test"))
                    .isIn(sources.isEmpty() ? List.of("everyone") : List.of("nobody", "no entry"));
            assertThat(audience(planning, "b.test")).isEqualTo("everyone");
        }
    }

    private static DomainsView domains(String name, List<String> names, List<String> sources) {
        return new DomainsView(
                new ObjectRef("v", "AllowedDomain", "ns", name, name, ""),
                1,
                new AllowedDomainSpec(names, null, null, sources));
    }

    @Test
    void aConfigThatCannotTellAPrivateNameFromAWildcardGetsNeither() {
        Names names = new Manifested(WILDCARD)
                .and(ingress("a", "edgegateway.dev/expose: lan", "rules: [{host: x.a.test}]"))
                .and(ingress("b", "", "rules: [{host: a.test}, {host: b.test}]"))
                .plan("")
                .plan()
                .names();

        assertThat(files(names, "http-request deny unless { hdr(host),map_str(domains.map) -m found }")
                        .text(Release.MAP))
                .isEqualTo("a.test https\nb.test https\n");
        assertThat(files(names, "acl ok hdr(host),map_str(domains.map) -m str https plain")
                        .text(Release.MAP))
                .isEqualTo("*.a.test https\na.test https\nb.test https\nx.a.test refuse\n");
        assertThat(files(names, "acl ok hdr_end(host) -f allow_domains.txt").text(Release.ALLOW_LIST))
                .isEqualTo("b.test\n");
        assertThat(files(names, "acl ok hdr(host) -f allow_domains.txt").text(Release.ALLOW_LIST))
                .isEqualTo(".a.test\na.test\nb.test\n");
    }

    private static Release files(Names names, String rule) {
        List<String> lists = Stream.of(Release.MAP, Release.ALLOW_LIST)
                .filter(rule::contains)
                .toList();
        ConfigFile config = new ConfigFile(rule, "", lists, List.of(), List.of(), List.of(), List.of());
        return NameFiles.release(config, HostNames.of(names, config, Lan.Surroundings.NONE));
    }
}
