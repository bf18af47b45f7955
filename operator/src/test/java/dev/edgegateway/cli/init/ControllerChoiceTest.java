package dev.edgegateway.cli.init;

import static dev.edgegateway.cli.init.FakeCluster.controller;
import static dev.edgegateway.cli.init.FakeCluster.gateway;
import static dev.edgegateway.cli.init.FakeCluster.ingress;
import static dev.edgegateway.cli.init.FakeCluster.ingressClass;
import static dev.edgegateway.cli.init.FakeCluster.object;
import static dev.edgegateway.cli.init.FakeCluster.pods;
import static dev.edgegateway.cli.init.FakeCluster.service;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.cli.init.InitChecks.ProxySupport;
import dev.edgegateway.lab.Yaml;
import dev.edgegateway.model.BadInput;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The classes, the Gateways and the controllers that a new gateway gets. */
class ControllerChoiceTest {
    private static final String TRAEFIK = controller("kube-system/traefik", "traefik", 31_000);
    private static final String TRAEFIK_CLASS = ingressClass("traefik", "traefik.io/ingress-controller", true);
    private static final String GATEWAY_NAME = "gateway.networking.k8s.io/gateway-name: ";
    private static final String ON_NODES = "{containers: [{ports: [{hostPort: 80}, {hostPort: 443}]}]}";

    @Test
    void aLoneControllerIsFollowedAndOnlyItsClassIsAdmitted() throws BadInput {
        assertThat(new FakeCluster(TRAEFIK, TRAEFIK_CLASS, ingressClass("tailscale", "tailscale.com/ts-ingress", false))
                        .spec())
                .isEqualTo(Yaml.parse("""
                        workers: {service: {namespace: kube-system, name: traefik}}
                        ingress: {classNames: [traefik], publishAddress: true}
                        """));
    }

    @Test
    void withoutADefaultClassAnIngressThatNamesNoneCountsToo() throws BadInput {
        assertThat(new FakeCluster(TRAEFIK).spec().at("/ingress/classNames")).hasToString("[\"traefik\",\"\"]");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                ON_NODES,
                "{hostNetwork: true, containers: [{ports: [{containerPort: 80}, {containerPort: 443}]}]}"
            })
    void aDaemonSetOnTheNodesOwnPortsIsSentTo(String pod) throws BadInput {
        assertThat(new FakeCluster(daemonSet(pod)).spec().<ObjectNode>deepCopy().<JsonNode>without("ingress"))
                .isEqualTo(Yaml.parse("{http: {targetPort: 80}, https: {targetPort: 443}}"));
    }

    @Test
    void whatTheEdgeCannotReachIsNoController() throws BadInput {
        FakeCluster cluster = new FakeCluster(
                TRAEFIK.replaceAll(", nodePort: \\d+", ""),
                controller("a/traefik", "traefik", 31_000).replace("443,", "443, protocol: UDP,"),
                controller("b/web", "nginx", 32_000),
                daemonSet("{containers: [{ports: [{containerPort: 80}, {containerPort: 443}]}]}"));

        assertThat(cluster.spec()).isEmpty();
        assertThat(cluster.init().findings()).anyMatch(line -> line.contains("30080 and 30443"));
    }

    @Test
    void aControllerCountsOnceHoweverManyWaysLeadToItsPods() throws BadInput {
        String nginx = controller("kube-system/nginx", "ingress-nginx", 31_000);
        String second = nginx.replace("name: nginx", "name: nginx-internal").replace("3100", "3200");

        JsonNode spec = new FakeCluster(daemonSet(ON_NODES), second, nginx).spec();

        assertThat(spec.at("/workers/service/name").asText()).isEqualTo("nginx");
        assertThat(spec.at("/ingress/classNames")).hasToString("[\"nginx\",\"\"]");
    }

    @Test
    void anInternalControllerGetsItsOwnClassAndIsForTheLan() throws BadInput {
        FakeCluster cluster = new FakeCluster(
                controller("a/nginx-internal", "ingress-nginx", 30_442),
                pods("a/nginx-internal", "--controller-class=k8s.io/second"),
                ingressClass("second", "k8s.io/second", true),
                controller("b/plant", "ingress-nginx", 31_000),
                ingressClass("nginx", "k8s.io/ingress-nginx", false));
        cluster.proxies.put("plant", ProxySupport.ON_HTTPS);

        assertThat(cluster.spec()).isEqualTo(Yaml.parse("""
                workers: {service: {namespace: b, name: plant}}
                https: {proxyProtocol: V2}
                ingress:
                  classes:
                    - {name: second, service: {namespace: a, name: nginx-internal}, allowedSources: [lan], proxyProtocol: None}
                    - {name: nginx, service: {namespace: b, name: plant}}
                """));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            external | internal | ''                        | internal
            main     | private  | ''                        | private
            main     | public   | ''                        | main
            blue     | green    | ''                        | blue green
            blue     | green    | --public-controller=net/blue | green
            """)
    void whereNamesDoNotTellItChoosesTheLan(String one, String other, String option, String forLan) throws BadInput {
        JsonNode spec = new FakeCluster(
                        gateway("net/" + one, "cilium"),
                        service("net/first", GATEWAY_NAME + one, 31_000),
                        gateway("net/" + other, "cilium"),
                        service("net/second", GATEWAY_NAME + other, 32_000))
                .spec(option.isEmpty() ? new String[0] : new String[] {option});

        assertThat(spec.at("/gatewayApi/gateways")
                        .valueStream()
                        .filter(item -> item.has("allowedSources"))
                        .map(item -> item.path("name").asText()))
                .containsExactly(forLan.split(" "));
        assertThat(spec.at("/workers/service/name").asText()).isEqualTo(forLan.equals(one) ? "second" : "first");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            net/cilium-gateway-main               | io.cilium.gateway/owning-gateway: main
            net/main-nginx                        | gateway.networking.k8s.io/gateway-name: main, app.kubernetes.io/name: main-nginx
            envoy-gateway-system/envoy-n-main-1 | gateway.envoyproxy.io/owning-gateway-name: main, gateway.envoyproxy.io/owning-gateway-namespace: net, app.kubernetes.io/name: envoy
            envoy-gateway-system/envoy-some-1   | gateway.envoyproxy.io/owning-gatewayclass: some, app.kubernetes.io/name: envoy
            """)
    void aGatewayAloneIsServedByTheServiceThatWasMadeForIt(String key, String labels) throws BadInput {
        String forged = service(
                "tenant/a",
                "gateway.envoyproxy.io/owning-gateway-name: main, gateway.envoyproxy.io/owning-gateway-namespace: net",
                32_000);
        String route = object(
                "gateway.networking.k8s.io/v1",
                "HTTPRoute",
                "apps/shop",
                "",
                "{parentRefs: [{namespace: net, name: main}], hostnames: [shop.example.com]}");
        FakeCluster cluster = new FakeCluster(forged, gateway("net/main", "some"), service(key, labels, 31_000), route);

        assertThat(cluster.spec()).isEqualTo(Yaml.parse("""
                workers: {service: {namespace: %1$s}}
                gatewayApi: {gateways: [{namespace: net, name: main, service: {namespace: %1$s}}]}
                ingress: {enabled: false}
                """.formatted(key.replace("/", ", name: "))));
        assertThat(cluster.init().findings()).containsSequence("These names become public:", "  shop.example.com");
    }

    @Test
    void aGatewayWithoutAServiceOfItsOwnSharesThatOfItsImplementation() throws BadInput {
        JsonNode spec = new FakeCluster(TRAEFIK, TRAEFIK_CLASS, gateway("net/main", "traefik")).spec();

        assertThat(spec.at("/gatewayApi/gateways"))
                .containsExactly(
                        Yaml.parse("{namespace: net, name: main, service: {namespace: kube-system, name: traefik}}"));
    }

    @Test
    void itStopsWhereTheOnlyGatewayCannotBeReached() {
        assertThatThrownBy(new FakeCluster(gateway("net/main", "cilium"))::init)
                .hasMessageContaining("net/main has no Service with a NodePort");
        assertThatThrownBy(() -> new FakeCluster(TRAEFIK).init("--public-controller=typo"))
                .hasMessageContaining("which are [traefik]");
    }

    @ParameterizedTest
    @CsvSource({
        "ON_BOTH,  --ping, V2, V2",
        "OPTIONAL_ON_HTTP, --ping, '', V2",
        "ON_HTTPS, --ping, '', V2",
        "UNKNOWN,  --ping, '', ''",
        "UNKNOWN,  --entryPoints.websecure.proxyProtocol.trustedIPs=172.16.16.1/32, '', V2",
        "REFUSED,  --entryPoints.websecure.proxyProtocol.trustedIPs=172.16.16.1/32, '', ''"
    })
    void theProxyProtocolIsOnWhereTheControllerTakesIt(ProxySupport seen, String flag, String http, String https)
            throws BadInput {
        FakeCluster cluster = new FakeCluster(TRAEFIK, pods("kube-system/traefik", flag));
        cluster.proxies.put("traefik", seen);

        assertThat(cluster.spec().at("/http/proxyProtocol").asText()).isEqualTo(http);
        assertThat(cluster.spec().at("/https/proxyProtocol").asText()).isEqualTo(https);
    }

    @ParameterizedTest
    @CsvSource({
        "traefik,       --ping, false, true",
        "traefik,       --ping, true,  false",
        "traefik,       --providers.kubernetesingress.ingressendpoint.publishedservice=a/b, false, false",
        "ingress-nginx, --v=1, false, false",
        "ingress-nginx, --update-status=false, false, true"
    })
    void theAddressIsPublishedOnlyWhereNoControllerDoes(
            String product, String flag, boolean hasAddress, boolean published) throws BadInput {
        String shop = ingress(
                "shop",
                "",
                "{rules: [{host: shop.example.com}]}, status: {loadBalancer: {ingress: [%s]}}"
                        .formatted(hasAddress ? "{ip: 10.0.0.5}" : ""));

        JsonNode spec = new FakeCluster(controller("a/b", product, 31_000), pods("a/b", flag), shop).spec();

        assertThat(spec.at("/ingress/publishAddress").asBoolean()).isEqualTo(published);
    }

    @ParameterizedTest
    @CsvSource({"OPTIONAL_ON_HTTP, V2", "ON_HTTPS, ''"})
    void port80GetsTheHeaderThatOneControllerNeedsIfTheOthersTakeIt(ProxySupport ofTraefik, String http)
            throws BadInput {
        FakeCluster cluster = new FakeCluster(TRAEFIK, controller("a/internal", "ingress-nginx", 32_000));
        cluster.proxies.put("traefik", ofTraefik);
        cluster.proxies.put("internal", ProxySupport.ON_BOTH);

        assertThat(cluster.spec().at("/http/proxyProtocol").asText()).isEqualTo(http);
        assertThat(cluster.init().findings())
                .filteredOn(line -> line.contains("port 80 fails"))
                .hasSize(http.isEmpty() ? 1 : 0);
    }

    private static String daemonSet(String pod) {
        return object(
                "apps/v1",
                "DaemonSet",
                "kube-system/nginx",
                "labels: {app.kubernetes.io/name: rke2-ingress-nginx}",
                "{template: {spec: " + pod + "}}");
    }
}
