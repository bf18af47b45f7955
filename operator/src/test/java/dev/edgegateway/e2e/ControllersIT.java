package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.cli.Run;
import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.GatewayApiStandIns;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.Wait;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Two ingress classes and a Gateway behind one address. Its cluster is private, since NodePorts and CRDs are global. */
class ControllersIT {
    private static final String OUTER_SERVICE =
            "{apiVersion: v1, kind: Service, metadata: {name: outer}, spec: {type: LoadBalancer, externalTrafficPolicy: Local,"
                    + " healthCheckNodePort: 32222, ports: [{name: a, port: 80, nodePort: 31082}, {name: b, port: 443, nodePort: 31445}]}}";

    private Edge edge;
    private Client lan;

    @Test
    void eachNameReachesItsOwnControllerAndNoOther() {
        try (Cluster cluster = Cluster.startPrivate()) {
            cluster.apply(GatewayApiStandIns.crds());
            try (Operator operator = Operator.start(cluster);
                    Edge started = Edge.builder()
                            .operator(operator)
                            .workers(1)
                            .spec("{ownerId: home, lanSources: [127.0.9.0/24]}")
                            .create();
                    Backend inner = backend(started, "inner", 31081, 31444);
                    Backend outer = backend(started, "outer", 31082, 31445);
                    Backend health = backend(started, "kube-proxy", 32222, 32223);
                    Backend envoy = backend(started, "envoy", 31083, 31446)) {
                edge = started;
                lan = edge.client().from("127.0.9.1");
                envoy.insistOnSni("api.test");
                Resource outerService = edge.create(OUTER_SERVICE);
                Resource route = createTheOtherObjects();
                Resource wiki = ingress("wiki", "inner");

                namesFindTheirControllers(inner, outer, envoy);
                long worker = edge.host().workerPid();
                aNameMoves(wiki, outer);
                theCheckFollowsTheNames(route, envoy);
                aFailedHealthPortIsNamed(health);
                assertThat(edge.host().workerPid()).isEqualTo(worker);

                aMissingServiceTakesOnlyItsOwnNames(outerService, inner, envoy);
                aPushKeepsEveryController(operator, envoy);
            }
        }
    }

    private Resource createTheOtherObjects() {
        edge.create(
                "{apiVersion: v1, kind: Service, metadata: {name: inner}, spec: {type: NodePort, ports: [{name: a, port: 80, nodePort: 31081}, {name: b, port: 443, nodePort: 31444}]}}");
        edge.create(
                "{apiVersion: v1, kind: Service, metadata: {name: envoy, labels: {gateway.networking.k8s.io/gateway-name: public}}, spec: {type: NodePort, ports: [{port: 443, nodePort: 31446}]}}");
        edge.create(
                "{apiVersion: gateway.networking.k8s.io/v1, kind: Gateway, metadata: {name: public}, spec: {gatewayClassName: lab, listeners: [{name: a, port: 443, protocol: HTTPS}]}}");
        Resource route = edge.create(
                "{apiVersion: gateway.networking.k8s.io/v1, kind: HTTPRoute, metadata: {name: api}, spec: {parentRefs: [{name: public, port: 443}], hostnames: [api.test]}}");
        edge.cluster()
                .kubectl(
                        "patch",
                        "httproute",
                        "api",
                        "-n",
                        edge.name(),
                        "--subresource=status",
                        "--type=merge",
                        "-p",
                        "status: {parents: [{parentRef: {name: public}, conditions: [{type: Accepted, status: 'True'}]}]}")
                .output();
        ingress("shop", "outer");
        ingress("blog", "rest");
        edge.patch("""
                ingress:
                  classNames: [rest]
                  classes:
                    - {name: inner, service: {namespace: %1$s, name: inner}, allowedSources: [lan]}
                    - {name: outer, service: {namespace: %1$s, name: outer}}
                gatewayApi: {gateways: [{namespace: %1$s, name: public}]}
                """.formatted(edge.name()));
        return route;
    }

    private void namesFindTheirControllers(Backend inner, Backend outer, Backend envoy) {
        edge.awaitReady();
        awaitAnswer(lan, "wiki.test", inner);
        awaitAnswer(lan, "shop.test", outer);
        awaitAnswer(edge.client(), "api.test", envoy);
        awaitAnswer(edge.client(), "blog.test", edge.nodes().workers().get(0));
        assertThat(edge.client().http("shop.test").backend()).isEqualTo(outer.name());
        assertThat(edge.client().http("api.test").status()).isEqualTo(301);

        assertThat(edge.client().https("wiki.test").served()).isFalse();
        assertThat(edge.client()
                        .http("wiki.test", "/.well-known/acme-challenge/t")
                        .status())
                .isEqualTo(403);
        assertThat(edge.client().https("shop.test", "wiki.test", "/").backend()).isEqualTo(outer.name());

        awaitPools(
                "controller/%s/inner 1".formatted(edge.name()),
                "controller/gateway/%s/public 1".formatted(edge.name()));
        assertThat(run("status").output())
                .contains("Open only to the LAN: wiki.test", "controller/" + edge.name() + "/outer 1/1");
        assertThat(run("explain", "api.test").output())
                .contains("HTTPS goes to controller/gateway/" + edge.name() + "/public.");
    }

    private void aNameMoves(Resource wiki, Backend outer) {
        assertThat(wiki.awaitEvent("Live")).contains("serves wiki.test to the LAN");
        wiki.patchSpec("ingressClassName: outer");
        awaitAnswer(edge.client(), "wiki.test", outer);
    }

    private void theCheckFollowsTheNames(Resource route, Backend envoy) {
        route.patchSpec("hostnames: [rpc.test]");
        envoy.insistOnSni("rpc.test");
        awaitAnswer(edge.client(), "rpc.test", envoy);
        Wait.until(
                "the check to send the new name",
                () -> edge.host().runtime("show map domains.map").contains("_public rpc.test\n"));
        edge.gateway().awaitCondition("BackendsHealthy", "True");
    }

    private void aFailedHealthPortIsNamed(Backend health) {
        health.answerReadiness(503);
        edge.gateway()
                .await(
                        "name the health port",
                        gateway -> gateway.path("status").toString().contains("(port 32222: L7"));
        health.answerReadiness(200);
        awaitPools("controller/%s/outer 1".formatted(edge.name()));
    }

    private void aPushKeepsEveryController(Operator operator, Backend envoy) {
        String map = edge.host().runtime("show map domains.map").replaceAll("0x\\w+ ", "");
        edge.host().letTheDiskCatchUp();
        operator.stop();
        String config = Folders.read(edge.host().configDir().resolve("haproxy.cfg"));

        assertThat(Run.withInput(
                                "# files\n" + edge.gateway().get() + "\n---\n"
                                        + edge.host().secret(),
                                "push",
                                "-f",
                                "-")
                        .output())
                .contains("Names: 5.")
                .doesNotContain("with a reload");
        assertThat(edge.host().configDir().resolve("haproxy.cfg")).hasContent(config);
        assertThat(Folders.read(edge.host().configDir().resolve("domains.map")).lines())
                .containsExactlyInAnyOrderElementsOf(map.strip().lines().toList());
        assertThat(edge.client().https("rpc.test").backend()).isEqualTo(envoy.name());
    }

    private void aMissingServiceTakesOnlyItsOwnNames(Resource outerService, Backend inner, Backend envoy) {
        outerService.delete();
        assertThat(edge.awaitReason("NoIngressService")).contains("/outer does not exist");
        awaitPools("controller/%s/outer 0".formatted(edge.name()), "controller/%s/inner 1".formatted(edge.name()));
        assertThat(edge.client().https("shop.test").served()).isFalse();
        assertThat(edge.client().http("shop.test").status()).isEqualTo(503);
        assertThat(run("explain", "shop.test").output()).contains("/outer does not exist");

        ingress("late", "inner");
        awaitAnswer(lan, "late.test", inner);
        assertThat(edge.client().https("rpc.test").backend()).isEqualTo(envoy.name());
    }

    /** Each is a pool's name and its number of healthy servers. */
    private void awaitPools(String... expected) {
        edge.gateway()
                .await(
                        "have the pools " + List.of(expected),
                        gateway -> gateway.at("/status/hosts/0/pools")
                                .valueStream()
                                .map(pool -> pool.path("name").asText() + " "
                                        + pool.path("healthy").asInt())
                                .toList()
                                .containsAll(List.of(expected)));
    }

    private void awaitAnswer(Client client, String name, Backend backend) {
        Wait.until(
                name + " to reach " + backend.name(),
                () -> client.https(name).backend().equals(backend.name()),
                edge.gateway()::describe);
    }

    private Resource ingress(String name, String className) {
        return edge.create(
                ("{apiVersion: networking.k8s.io/v1, kind: Ingress, metadata: {name: %1$s, annotations: {edgegateway.dev/plain-http: 'true'}},"
                                + " spec: {ingressClassName: %2$s, rules: [{host: %1$s.test}]}}")
                        .formatted(name, className));
    }

    private Command.Result run(Object... arguments) {
        return Operator.command(arguments)
                .environment("KUBECONFIG", edge.cluster().kubeconfig())
                .run();
    }

    private static Backend backend(Edge edge, String name, int http, int https) {
        return Backend.start(name, edge.nodes().workers().get(0).address(), http, https);
    }
}
