package dev.edgegateway.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.Admission;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Destination;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.Web;
import dev.edgegateway.render.ConfigRenderer;
import dev.edgegateway.render.HostNames;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ControllersTest {
    private static final String CLASSES = """
            ingress: {classes: [{name: inner, service: {namespace: infra, name: inner}, allowedSources: [lan]},
                                {name: outer, service: {namespace: infra, name: outer}}]}""";
    private static final String WITH_DEFAULT = "workers: {service: {namespace: infra, name: main}}, " + CLASSES;
    private static final String GATEWAYS =
            "gatewayApi: {gateways: [{namespace: infra, name: a}, {namespace: infra, name: b}]}";
    private static final String MADE_FOR = "gateway.networking.k8s.io/gateway-name: ";
    private static final Manifested MAIN = new Manifested(service("infra/main", "", 31080, 31443))
            .and(
                    "{apiVersion: v1, kind: Node, metadata: {name: w}, status: {addresses: [{type: InternalIP, address: 10.0.0.1}]}}");
    private static final Manifested THREE =
            MAIN.and(service("infra/inner", "", 31081, 31444)).and(service("infra/outer", "", 31082, 31445));
    private static final Manifested ROUTES = MAIN.and(gateway("a", "one")).and(route("a"));

    @Test
    void eachClassHasItsOwnPortsAndAllElseGoesToTheDefault() {
        Planning planning = THREE.and(ingress("inner", "a.test"))
                .and(ingress("outer", "b.test"))
                .and(ingress("rest", "c.test"))
                .plan(WITH_DEFAULT.replace("{classes", "{classNames: [rest], classes"));

        assertThat(Stream.of("a.test", "b.test", "c.test").map(name -> way(planning, name)))
                .containsExactly(
                        "[31081, 31444] for the LAN", "[31082, 31445] for everyone", "[31080, 31443] for everyone");
        assertThat(planning.faults()).isEmpty();
    }

    @Test
    void aNameThatMovesLeavesTheConfigAsItIs() {
        assertThat(THREE.and(ingress("inner", "a.test")).config(WITH_DEFAULT))
                .isEqualTo(THREE.and(ingress("outer", "a.test")).config(WITH_DEFAULT));
    }

    @Test
    void noObjectWidensItsControllerAndTheWiderOfTwoGetsAName() {
        Manifested open = THREE.and(ingress("inner", "a.test")
                .replace("metadata: {", "metadata: {annotations: {edgegateway.dev/expose: 'true'}, "));

        assertThat(way(open.plan(WITH_DEFAULT), "a.test")).isEqualTo("[31081, 31444] for the LAN");
        assertThat(open.names(WITH_DEFAULT))
                .as("no ACME challenge passes either")
                .containsExactly("a.test https/controller_infra_inner/~lan/");
        assertThat(way(open.and(ingress("outer", "a.test")).plan(WITH_DEFAULT), "a.test"))
                .isEqualTo("[31082, 31445] for everyone");
    }

    @Test
    void unknownNamesAreNeverForwardedToALimitedController() {
        Planning planning =
                THREE.plan(CLASSES + ", unknownNames: Forward, workers: {service: {namespace: infra, name: inner}}");

        assertThat(web(planning).forwardUnknown()).isFalse();
        assertThat(planning.faults()).singleElement().asString().contains("unknownNames");
    }

    @ParameterizedTest
    @CsvSource({"main, outer, c.test, b.test", "outer, main, b.test, c.test"})
    void aMissingServiceTakesOnlyItsOwnNames(String missing, String present, String lost, String kept) {
        Planning planning = new Manifested(service("infra/" + present, "", 31082, 31445))
                .and(service("infra/inner", "", 31081, 31444))
                .and(ingress("outer", "b.test"))
                .and(ingress("rest", "c.test"))
                .plan(WITH_DEFAULT.replace("{classes", "{classNames: [rest], classes"));

        assertThat(way(planning, lost)).isEqualTo("[] for everyone");
        assertThat(way(planning, kept)).isEqualTo("[31082, 31445] for everyone");
        assertThat(planning.faults())
                .singleElement()
                .asString()
                .contains("NO_INGRESS_SERVICE", "infra/" + missing + " does not exist");
        assertThat(rendered(planning).pools())
                .filteredOn(pool -> pool.isOfAController() && pool.ports().isEmpty())
                .map(Pool::name)
                .containsExactly("controller/infra/" + missing);
    }

    @Test
    void aClassOfTheDefaultPortsDoesNotFallBackToAnotherController() {
        Planning planning =
                THREE.and(ingress("rest", "c.test")).plan(CLASSES.replace("{classes", "{classNames: [rest], classes"));

        assertThat(way(planning, "c.test")).isEqualTo("[30080, 30443] for everyone");
    }

    @Test
    void withNoDefaultTheWidestControllerTakesTheNamesOfNoClass() {
        Planning planning = THREE.and(
                        "{apiVersion: edgegateway.dev/v1alpha1, kind: AllowedDomain, metadata: {name: d}, spec: {domains: [d.test]}}")
                .plan(CLASSES);

        assertThat(way(planning, "d.test")).isEqualTo("[31082, 31445] for everyone");
        assertThat(rendered(planning).pools())
                .map(Pool::name)
                .contains("workers", "controller/infra/outer", "controller/infra/inner");
    }

    @Test
    void publicNamesWaitWhileTheHostsDefaultIsStillTheLimitedController() {
        ConfigFile present = rendered(
                THREE.plan(
                        "ingress: {classes: [{name: inner, service: {namespace: infra, name: inner}, allowedSources: [lan]}]}"));

        assertThat(HostNames.destinations(present, THREE.plan(CLASSES).plan().config()))
                .containsExactly("controller_infra_inner");
        assertThat(HostNames.destinations(
                        present,
                        THREE.plan("workers: {service: {namespace: infra, name: main}}")
                                .plan()
                                .config()))
                .as("a plain change of the default keeps its names")
                .contains("workers");
    }

    @Test
    void oneControllerGivesTheSameConfigHoweverItIsNamed() {
        String text = rendered(MAIN.plan("workers: {service: {namespace: infra, name: main}}"))
                .text();

        assertThat(rendered(MAIN.plan("ingress: {classes: [{name: c, service: {namespace: infra, name: main}}]}"))
                        .text())
                .isEqualTo(text);
        assertThat(text).doesNotContain(Web.Controller.PREFIX);
    }

    /** The labels are those in the sources of Cilium, of NGINX Gateway Fabric and of Envoy Gateway. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            infra/cilium-gateway-b         | io.cilium.gateway/owning-gateway: b       | [31082, 31445]
            infra/b-nginx                  | gateway.networking.k8s.io/gateway-name: b | [31082, 31445]
            envoy-gateway-system/envoy-b-1 | gateway.envoyproxy.io/owning-gateway-name: b, gateway.envoyproxy.io/owning-gateway-namespace: infra | [31082, 31445]
            tenant/envoy-b-1               | gateway.envoyproxy.io/owning-gateway-name: b, gateway.envoyproxy.io/owning-gateway-namespace: infra | []
            tenant/b                       | gateway.networking.k8s.io/gateway-name: b | []
            """)
    void eachGatewayGetsItsOwnServiceAndNeverThatOfAnother(String name, String labels, String ports) {
        Planning planning = ROUTES.and(service("infra/a", MADE_FOR + "a", 31081, 31444))
                .and(gateway("b", "one"))
                .and(route("b"))
                .and(service(name, labels, 31082, 31445))
                .plan(GATEWAYS + ", workers: {service: {namespace: infra, name: main}}");

        assertThat(way(planning, "a.test")).isEqualTo("[31081, 31444] for everyone");
        assertThat(way(planning, "b.test")).isEqualTo(ports + " for everyone");
        assertThat(planning.faults()).hasSize(ports.equals("[]") ? 1 : 0);
    }

    @Test
    void aGatewayWithoutAServiceSharesTheDefaultUnlessThatIsAnotherGateway() {
        Manifested two = ROUTES.and(service("infra/a", MADE_FOR + "a", 31081, 31444))
                .and(gateway("b", "two"))
                .and(route("b"));

        assertThat(way(two.plan(GATEWAYS + ", workers: {service: {namespace: infra, name: main}}"), "b.test"))
                .startsWith("[31080, 31443]");
        assertThat(way(two.plan(GATEWAYS), "b.test")).startsWith("[]");
        assertThat(way(two.plan(GATEWAYS), "a.test")).startsWith("[31081, 31444]");
    }

    @Test
    void aGatewayWithTheLongestNameIsAFaultOfItsOwn() {
        String name = "g".repeat(253);
        Planning planning = ROUTES.and(service("infra/a", MADE_FOR + "a", 31081, 31444))
                .and(gateway(name, "one"))
                .and(route("b").replace("[{name: b}]", "[{name: " + name + "}]"))
                .plan(GATEWAYS.replace("name: b", "name: " + name));

        assertThat(way(planning, "b.test")).startsWith("[]");
    }

    @ParameterizedTest
    @CsvSource({"true, HTTPS", "false, PLAIN"})
    void aServiceWithOnly443IsServedThereAndItsNamesAlwaysRedirect(boolean redirect, Destination.Kind ofOthers) {
        Planning planning = MAIN.and(service("infra/inner", "", 31081, 31444))
                .and(service("infra/outer", "", 0, 31445))
                .and(ingress("inner", "a.test"))
                .and(ingress("outer", "b.test")
                        .replace("metadata: {", "metadata: {annotations: {edgegateway.dev/plain-http: 'true'}, "))
                .plan(WITH_DEFAULT + ", http: {redirect: " + redirect + "}");

        assertThat(way(planning, "b.test")).startsWith("[31445]");
        assertThat(web(planning).redirect()).isTrue();
        assertThat(admission(planning, "b.test").kind()).isEqualTo(Destination.Kind.HTTPS);
        assertThat(admission(planning, "a.test").kind()).isEqualTo(ofOthers);
        assertThat(planning.faults()).isEmpty();
    }

    @Test
    void aControllersOwnProxyProtocolLeavesTheOthersAlone() {
        Web web = web(THREE.plan(WITH_DEFAULT.replace("name: outer}", "name: outer}, proxyProtocol: V2")));

        assertThat(web.controllers())
                .map(one -> one.http().proxyProtocol() + " " + one.https().proxyProtocol())
                .containsExactly("NONE NONE", "NONE NONE", "NONE V2");
    }

    @ParameterizedTest
    @CsvSource({"_http if, controller_infra_outer_http", "_https if, controller_infra_outer_https"})
    void anOwnTemplateMustChooseEveryControllerOnEachPortEvenOneThatIsMissing(String rule, String backend) {
        Function<String, Result<ConfigFile>> with = template -> ConfigRenderer.render(
                MAIN.and(service("infra/inner", "", 31081, 31444))
                        .plan(
                                WITH_DEFAULT + ", template: {configMapName: own, key: k}",
                                Map.of("own", Map.of("k", template)))
                        .plan()
                        .config()
                        .toOptional()
                        .orElseThrow(),
                HostFacts.STOCK_DEBIAN);

        assertThat(with.apply(ConfigRenderer.BUILT_IN).failure()).isEmpty();
        assertThat(with.apply(ConfigRenderer.BUILT_IN.replace("use_backend ${controller}" + rule, "#"))
                        .failure()
                        .orElseThrow())
                .asString()
                .contains("TEMPLATE_INVALID", "ignores", backend + ",");
    }

    /** The NodePorts that the name's clients reach, and who they are. */
    private static String way(Planning planning, String name) {
        Admission admission = admission(planning, name);
        Web.Controller controller = web(planning).controllers().stream()
                .filter(one -> one.name().equals(admission.destination().servers()))
                .findFirst()
                .orElseThrow();
        return controller.ports().stream().map(Port::number).toList() + " for " + admission.audience();
    }

    private static Admission admission(Planning planning, String name) {
        return planning.plan().names().get(new DomainPattern(name)).orElseThrow();
    }

    private static Web web(Planning planning) {
        return planning.plan().config().toOptional().orElseThrow().web();
    }

    private static ConfigFile rendered(Planning planning) {
        return ConfigRenderer.render(planning.plan().config().toOptional().orElseThrow(), HostFacts.STOCK_DEBIAN)
                .toOptional()
                .orElseThrow();
    }

    /** A NodePort of 0 leaves that port out. */
    private static String service(String key, String labels, int http, int https) {
        return "{apiVersion: v1, kind: Service, metadata: {namespace: %s, labels: {%s}}, spec: {type: NodePort, ports: [%s{port: 443, nodePort: %d}]}}"
                .formatted(
                        key.replace("/", ", name: "),
                        labels,
                        http == 0 ? "" : "{port: 80, nodePort: " + http + "}, ",
                        https);
    }

    private static String ingress(String className, String host) {
        return "{apiVersion: networking.k8s.io/v1, kind: Ingress, metadata: {name: %1$s}, spec: {ingressClassName: %1$s, rules: [{host: %2$s}]}}"
                .formatted(className, host);
    }

    private static String gateway(String name, String className) {
        return "{apiVersion: gateway.networking.k8s.io/v1, kind: Gateway, metadata: {namespace: infra, name: %s}, spec: {gatewayClassName: %s, listeners: [{name: l, port: 443, protocol: HTTPS}]}}"
                .formatted(name, className);
    }

    private static String route(String gateway) {
        return "{apiVersion: gateway.networking.k8s.io/v1, kind: HTTPRoute, metadata: {namespace: infra, name: %1$s}, spec: {parentRefs: [{name: %1$s}], hostnames: [%1$s.test]}}"
                .formatted(gateway);
    }
}
