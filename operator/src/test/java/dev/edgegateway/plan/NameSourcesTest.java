package dev.edgegateway.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Yaml;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NameSourcesTest {
    private static final String HIDDEN = "annotations: {edgegateway.dev/expose: 'false'}";
    private static final Manifested WILDCARD = new Manifested(ingress("a", "", "tls: [{hosts: ['*.example.test']}]"));
    private static final String B = "rules: [{host: b.example.test}]";

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            nginx.ingress.kubernetes.io/server-alias: "alias.test, Other.test"          | alias.test other.test shop.test
            nginx.ingress.kubernetes.io/server-alias: "~^a.+$,shop.*,*.alias.test,"     | *.alias.test shop.test
            nginx.ingress.kubernetes.io/from-to-www-redirect: "true"                    | shop.test www.shop.test
            nginx.ingress.kubernetes.io/from-to-www-redirect: "false"                   | shop.test
            haproxy-ingress.github.io/server-alias: alias.test                          | alias.test shop.test
            haproxy-ingress.github.io/redirect-from: old.test                           | old.test shop.test
            konghq.com/host-aliases: "a.test,b.test"                                    | a.test b.test shop.test
            """)
    void aNameThatAControllerServesForAnAnnotationIsAdmitted(String annotation, String names) {
        Manifested cluster =
                new Manifested(ingress("a", "annotations: {" + annotation + "}", "rules: [{host: shop.test}]"));

        assertThat(cluster.names(""))
                .containsExactlyElementsOf(
                        Stream.of(names.split(" ")).map(name -> name + " https").toList());
        assertThat(cluster.plan("").verdicts().get(0).refusals()).isEmpty();
    }

    @Test
    void theExposeAnnotationBeatsAWildcardButNoExactEntry() {
        Manifested cluster =
                WILDCARD.and(ingress("b", HIDDEN, B + ", tls: [{hosts: ['*.example.test', c.example.test]}]"));

        assertThat(cluster.names("")).containsExactly("*.example.test https", "b.example.test refuse");
        assertThat(cluster.and(ingress("c", "", B)).names("")).contains("b.example.test https");
        assertThat(new Manifested(ingress("b", HIDDEN, B)).names("")).containsExactly("b.example.test refuse");
    }

    @Test
    void aNamespaceHidesOnlyWhatItCouldAdmit() {
        String tenants =
                "tenants: [{namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: default}}, domains: [.example.test]}]";

        assertThat(WILDCARD.and(ingress("b", "namespace: other, " + HIDDEN, B)).names(tenants))
                .containsExactly("*.example.test https");
        assertThat(WILDCARD.and(ingress("b", HIDDEN, B)).names(tenants)).contains("b.example.test refuse");
        assertThat(
                        new Manifested(ingress("b", HIDDEN, B))
                                .names(
                                        "routes: [{name: nas, domains: [.example.test], servers: [{name: a, address: 10.0.0.1}]}]"))
                .containsExactly(".example.test route:nas");
    }

    @Test
    void aSolversChallengeForAHiddenNameStillPasses() {
        Manifested cluster = WILDCARD.and(ingress("b", HIDDEN, B))
                .and(ingress("solver", "labels: {acme.cert-manager.io/http01-solver: 'true'}", B));

        assertThat(cluster.names("")).contains("b.example.test acme");
    }

    @Test
    void anIngressWithoutAClassHasTheNewestDefault() {
        String type =
                "{apiVersion: networking.k8s.io/v1, kind: IngressClass, metadata: {name: %s, creationTimestamp: '%s',"
                        + " annotations: {ingressclass.kubernetes.io/is-default-class: '%b'}}}";
        Manifested cluster = new Manifested(ingress("a", "", B))
                .and(type.formatted("old", "2020-01-01T00:00:00Z", true))
                .and(type.formatted("new", "2021-01-01T00:00:00Z", true))
                .and(type.formatted("other", "2022-01-01T00:00:00Z", false));

        assertThat(Stream.of("old", "new", "other", "")
                        .filter(name -> !cluster.names("ingress: {classNames: ['" + name + "']}")
                                .isEmpty()))
                .containsExactly("new", "");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '\'', textBlock = """
            Host(`a.test`) && PathPrefix(`/b.test`)                   ; a.test
            (Host(`a.test`) || Host("b.test")) && !Path(`/admin`)     ; a.test b.test
            Host(`a.test`, `b.test`)                                  ; a.test b.test
            HostSNI(`a.test`) || HostSNI(`*`)                         ; a.test
            Host(`a.test`) && !Host(`b.test`)                         ; a.test
            !(Host(`b.test`) || Method(`TRACE`)) && Host(`a.test`)    ; a.test
            Header(`X`, `Host("b.test")`) && Host(`a.test`)           ; a.test
            HostRegexp(`^.+\\.test$`) || Host(`a.test`))) Host(       ; a.test
            """)
    void aRuleOfTraefikAdmitsTheNamesThatItServes(String rule, String names) {
        assertThat(new Manifested(ingressRoute(rule)).names("traefik: {enabled: true}"))
                .containsExactlyElementsOf(
                        Stream.of(names.split(" ")).map(name -> name + " https").toList());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            traefik: {}                                                                                | 0
            traefik: {enabled: true, entryPoints: [websecure]}                                         | 1
            traefik: {enabled: true, entryPoints: [lan]}                                               | 0
            traefik: {enabled: true, selector: {matchLabels: {a: b}}}                                  | 0
            traefik: {enabled: true}, tenants: [{namespaceSelector: {}, domains: [.example.test]}]     | 0
            """)
    void theGatewayChoosesWhichOfTraefiksResourcesCount(String spec, int admitted) {
        assertThat(new Manifested(ingressRoute("Host(`a.test`)")).names(spec)).hasSize(admitted);
    }

    private static String ingressRoute(String rule) {
        return "{apiVersion: traefik.io/v1alpha1, kind: IngressRoute, metadata: {name: a}, spec: {entryPoints: [websecure], routes: [{match: %s}]}}"
                .formatted(Yaml.inline(rule));
    }

    private static String ingress(String name, String metadata, String spec) {
        return "{apiVersion: networking.k8s.io/v1, kind: Ingress, metadata: {name: %s, %s}, spec: {%s}}"
                .formatted(name, metadata, spec);
    }
}
