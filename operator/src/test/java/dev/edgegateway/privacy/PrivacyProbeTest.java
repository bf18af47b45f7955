package dev.edgegateway.privacy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.plan.Manifested;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PrivacyProbeTest {
    private static final String LAN = "edgegateway.dev/expose: lan";
    private static final String SPEC = "kubeApi: {enabled: false}, ";
    private static final String INTERNAL = """
            ingress: {classNames: [public], classes: [
              {name: internal, service: {namespace: a, name: internal}, allowedSources: [lan]}]}""";
    private static final Answer NOT_FOUND = new Answer.Http(404, Set.of("content-type"));
    private static final Answer APPLICATION = new Answer.Http(200, Set.of("server"));
    private static final Answer MISDIRECTED = new Answer.Http(421, Set.of());
    private static final Answer FORBIDDEN = new Answer.Http(403, Set.of());
    private static final Manifested NODE = new Manifested("""
            apiVersion: v1
            kind: Node
            metadata: {name: worker}
            status: {addresses: [{type: InternalIP, address: 10.0.0.1}]}
            ---
            apiVersion: v1
            kind: Service
            metadata: {name: public, namespace: a}
            spec: {type: NodePort, ports: [{port: 80, nodePort: 30080}, {port: 443, nodePort: 30443}]}
            ---
            apiVersion: v1
            kind: Service
            metadata: {name: internal, namespace: a}
            spec: {type: NodePort, ports: [{port: 80, nodePort: 31080}, {port: 443, nodePort: 31443}]}
            """);
    private static final Manifested SHOP = NODE.and(ingress("shop", "public", "shop.example.com", "/", ""));
    private static final Manifested WIKI = SHOP.and(ingress("wiki", "public", "wiki.example.com", "/", LAN));

    private final List<Request> sent = new ArrayList<>();

    @ParameterizedTest
    @ValueSource(
            strings = {
                LAN,
                "edgegateway.dev/expose: 'false'",
                "edgegateway.dev/allowed-sources: 203.0.113.0/24",
                "nginx.ingress.kubernetes.io/whitelist-source-range: 10.0.0.0/8"
            })
    void aPrivateNameIsExposedUnlessTheControllerChecksTheHost(String annotation) {
        Manifested cluster = SHOP.and(ingress("wiki", "public", "wiki.example.com", "/pages", annotation));
        Function<Request, Answer> routing = serving("wiki.example.com/pages");

        ProbeResults open = probe(cluster, "", routing);
        assertThat(open.names()).containsExactly("wiki.example.com through shop.example.com");
        assertThat(open.message()).contains("wiki.example.com", "refuse a Host that differs from the SNI");

        ProbeResults closed = probe(cluster, "", checking(routing));
        assertThat(closed.exposes()).isFalse();
        assertThat(closed.isComplete()).isTrue();
    }

    @Test
    void nothingIsAskedWhereNoStrangerSharesAControllerWithAPrivateName() {
        Manifested allPrivate = NODE.and(ingress("wiki", "public", "wiki.example.com", "/", LAN))
                .and(ingress("nas", "public", "nas.example.com", "/", "edgegateway.dev/expose: 'false'"));

        assertThat(Stream.of(
                        probe(SHOP, "", serving()),
                        probe(allPrivate, "", serving()),
                        probe(WIKI, "allowedSources: [lan]", serving()),
                        probe(WIKI, "https: {enabled: false}, http: {redirect: false}", serving())))
                .containsOnly(ProbeResults.NOTHING_TO_ASK);
        assertThat(sent).isEmpty();
    }

    @Test
    void aNameOfAnotherClassIsExposedOnlyIfThePublicControllerServesItToo() {
        Manifested cluster = SHOP.and(ingress("wiki", "internal", "wiki.example.com", "/", ""))
                .and(ingress("nas", "unlisted", "nas.example.com", "/", ""));

        assertThat(probe(cluster, INTERNAL, serving("wiki.example.com/", "nas.example.com/"))
                        .names())
                .hasSize(2);
        for (Answer toAnyHost : List.of(NOT_FOUND, APPLICATION)) {
            ProbeResults findings = probe(cluster, INTERNAL, request -> toAnyHost);
            assertThat(findings.exposes()).isFalse();
            assertThat(findings.isComplete()).isTrue();
        }
        assertThat(sent).extracting(request -> request.target().port().number()).containsOnly(30443);
    }

    @Test
    void forwardingOfUnknownNamesIsAWayInWithoutAnyPublicName() {
        Manifested cluster = NODE.and(ingress("wiki", "public", "wiki.example.com", "/", LAN));
        String forward = "unknownNames: Forward";

        assertThat(probe(cluster, forward, serving("wiki.example.com/")).names())
                .containsExactly("wiki.example.com through unknownNames: Forward");
        assertThat(sent).extracting(Request::serverName).containsOnly("");
        ProbeResults strict = probe(cluster, forward, request -> new Answer.NoHandshake());
        assertThat(strict.exposes() || !strict.isComplete()).isFalse();
    }

    @Test
    void aWildcardIsAWayInThroughAMadeUpName() {
        Manifested cluster = NODE.and(ingress("all", "public", "'*.example.com'", "/", ""))
                .and(ingress("wiki", "public", "wiki.example.com", "/", LAN));

        assertThat(probe(cluster, "", serving("wiki.example.com/")).names())
                .containsExactly("wiki.example.com through edgegateway-probe.example.com");
    }

    @Test
    void aLimitedPathOfAPublicNameIsExposedUnlessTheControllerRefusesIt() {
        Manifested cluster = SHOP.and(ingress("admin", "public", "shop.example.com", "/admin", LAN));

        ProbeResults open = probe(cluster, "", checking(serving("shop.example.com/admin")));
        assertThat(open.paths()).containsExactly("https://shop.example.com/admin");
        assertThat(open.message()).contains("a name of its own");
        assertThat(probe(cluster, "", request -> FORBIDDEN).exposes()).isFalse();
        assertThat(probe(
                                cluster,
                                "http: {redirect: false}",
                                request -> request.serverName() == null ? APPLICATION : FORBIDDEN)
                        .paths())
                .containsExactly("http://shop.example.com/admin");
    }

    @Test
    void aLimitedRuleOfOneObjectIsAskedForAtItsOwnPath() {
        Manifested cluster = NODE.and("""
                apiVersion: traefik.io/v1alpha1
                kind: IngressRoute
                metadata: {name: shop, namespace: a}
                spec:
                  routes:
                    - match: Host(`shop.example.com`)
                    - match: Host(`shop.example.com`) && PathPrefix(`/admin`) && ClientIP(`10.0.0.0/8`)
                """);

        assertThat(probe(cluster, "traefik: {enabled: true}", request -> APPLICATION)
                        .paths())
                .containsExactly("https://shop.example.com/admin");
    }

    @Test
    void aPathThatCouldBreakOutOfItsLineIsNotSent() {
        probe(SHOP.and(ingress("wiki", "public", "wiki.example.com", "\"/a HTTP/1.1\\r\\nX: y\"", LAN)), "", serving());

        assertThat(sent).extracting(Request::path).containsOnly("/");
    }

    @Test
    void aProbeThatProvesNothingIsNoSuccess() {
        assertThat(Stream.of(
                        probe(WIKI, "", request -> new Answer.Lost("no route")),
                        probe(WIKI, "", request -> new Answer.NoHandshake()),
                        probe(WIKI, "", request -> NOT_FOUND),
                        probe(WIKI, "workers: {service: {namespace: a, name: missing}}", serving())))
                .allSatisfy(findings -> {
                    assertThat(findings.isComplete()).isFalse();
                    assertThat(findings.exposes()).isFalse();
                    assertThat(findings.message()).startsWith("Could not find out");
                });
    }

    @Test
    void manyPrivateNamesTakeAFewRequestsAndEachKindOfLimitIsAmongThem() {
        Manifested cluster = SHOP;
        for (int i = 0; i < 30; i++) {
            cluster = cluster.and(
                    ingress("a" + i, "public", "a" + i + ".example.com", "/", "haproxy.org/allow-list: 10.0.0.0/8"));
        }
        cluster = cluster.and(ingress("z", "public", "z.example.com", "/", LAN));

        ProbeResults findings = probe(
                cluster,
                "",
                request -> request.host().startsWith("a")
                        ? FORBIDDEN
                        : serving("z.example.com/").apply(request));

        assertThat(findings.names()).containsExactly("z.example.com through shop.example.com");
        assertThat(findings.message()).contains("Only a sample");
        assertThat(sent).hasSize(QuestionSample.MOST_PER_CONTROLLER + 1);
    }

    @Test
    void probesGrowRareAndStayMoreFrequentWhileSomethingIsWrong() {
        assertThat(pauses(ProbeResults.NOTHING_TO_ASK)).containsExactly(10L, 60L, 360L, 1800L, 1800L);
        assertThat(pauses(ProbeResults.unknown("no route"))).containsExactly(10L, 60L, 300L, 300L, 300L);
    }

    private static List<Long> pauses(ProbeResults findings) {
        return Stream.iterate(Duration.ZERO, pause -> ProbeSchedule.pauseAfter(pause, findings))
                .skip(1)
                .limit(5)
                .map(Duration::toSeconds)
                .toList();
    }

    private ProbeResults probe(Manifested cluster, String spec, Function<Request, Answer> controller) {
        return PrivacyProbe.run(ProbePlan.of(cluster.plan(SPEC + spec)), request -> {
            sent.add(request);
            return controller.apply(request);
        });
    }

    private static Function<Request, Answer> serving(String... urls) {
        return request -> List.of(urls).contains(request.host() + request.path()) ? APPLICATION : NOT_FOUND;
    }

    private static Function<Request, Answer> checking(Function<Request, Answer> routing) {
        return request -> request.host().equals(request.serverName()) ? routing.apply(request) : MISDIRECTED;
    }

    private static String ingress(String name, String className, String host, String path, String annotation) {
        return """
                apiVersion: networking.k8s.io/v1
                kind: Ingress
                metadata: {name: %s, namespace: a, annotations: {%s}}
                spec: {ingressClassName: %s, rules: [{host: %s, http: {paths: [{path: %s}]}}]}
                """.formatted(name, annotation, className, host, path);
    }
}
