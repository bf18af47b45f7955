package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.cli.Run;
import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.LoadBalancer;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.Wait;
import dev.edgegateway.lab.Yaml;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The two jobs of push, and what an operator does afterwards. */
class PushIT {
    private static final String SHOP = "shop.test";

    /** The gateway as it is in the cluster, with a patch of its spec. */
    private static ObjectNode file(Edge edge, String patch) {
        ObjectNode gateway =
                Yaml.parse("{apiVersion: edgegateway.dev/v1alpha1, kind: EdgeGateway, metadata: {name: %s}}"
                        .formatted(edge.name()));
        gateway.set("spec", Yaml.merge((ObjectNode) edge.gateway().get().path("spec"), Yaml.parse(patch)));
        return gateway;
    }

    private static Run push(Edge edge, String patch, Object... options) {
        return push(edge, file(edge, patch), options);
    }

    private static Run push(Edge edge, ObjectNode gateway, Object... options) {
        return Run.withInput(
                "# files\n" + gateway + "\n---\n" + edge.host().secret(),
                Stream.concat(Stream.of("push", "-f", "-"), Stream.of(options)).toArray());
    }

    private static String servers(Backend node) {
        return "{servers: [{name: %s, address: %s}]}".formatted(node.name(), node.address());
    }

    private static String apiServer(Edge edge) {
        return new Client("127.0.0.1", 0, edge.kubeApiPort())
                .https("kubernetes")
                .backend();
    }

    @Test
    void theApisLoadBalancerStandsBeforeAnyOperatorWhichThenCarriesOnWithNoReload() {
        try (Edge edge = Edge.builder()
                .withoutSecret()
                .spec("{ownerId: home, http: {enabled: false}, https: {enabled: false}}")
                .create()) {
            Backend first = edge.nodes().controlPlanes().get(0);
            assertThat(push(edge, "ownerId: null").refusal()).contains("needs spec.ownerId");
            assertThat(push(edge, "{}").refusal()).contains("NoControlPlanes");
            assertThat(push(edge, "kubeApi: " + servers(first)).output()).contains("with a reload", "serves release");
            assertThat(apiServer(edge)).isEqualTo(first.name());
            assertThat(push(edge, "{ownerId: other, kubeApi: %s}".formatted(servers(first)))
                            .refusal())
                    .contains("HostOwned");
            assertThat(push(edge, "extraConfig: \"backend broken\\n  no-such-keyword\"")
                            .refusal())
                    .contains("ConfigInvalid", "no-such-keyword");
            long worker = edge.host().workerPid();

            edge.cluster().apply(edge.host().secret());
            edge.awaitReady();
            assertThat(edge.host().workerPid()).isEqualTo(worker);
            edge.nodes().addControlPlane();
            Wait.until("the new control plane to count", () -> edge.host().workerPid() != worker);
        }
    }

    @Test
    void anEmergencyFixKeepsNamesAndServicesAndStandsUntilTheSpecChangesOrResumeIsRun() {
        int port = Ports.reserve();
        try (Cluster cluster = Cluster.startPrivate();
                Operator operator = Operator.start(cluster);
                Edge edge = HostChecks.serving(
                        Edge.builder()
                                .operator(operator)
                                .spec("{ownerId: home, services: {ports: ['%d']}}".formatted(port)),
                        SHOP);
                LoadBalancer game = new LoadBalancer(edge, "game", "spec: {ports: [{port: %d}]}".formatted(port));
                Backend rescue = Backend.start("rescue", edge.host().nodeAddress(50), 0, edge.kubeApiPort())) {
            game.awaitReason("Live");
            Client player = new Client(edge.host().address(), port, 0);
            String fix = "{kubeApi: %s, deniedSources: [127.0.7.7]}".formatted(servers(rescue));
            operator.stop();
            // This change never reaches the host, and is still older than the push.
            edge.patch("timeouts: {client: 44s}");

            assertThat(push(edge, fix).output()).contains("control plane rescue added", "Names: 1. Services: 1.");
            assertThat(apiServer(edge)).isEqualTo("rescue");
            assertThat(edge.client().https(SHOP).served() && player.http("any").served())
                    .isTrue();

            operator.restart();
            assertThat(edge.awaitReason("Pushed")).contains("edgegateway-host resume");
            edge.ingress("later", "later.test");
            edge.awaitServed("later.test");
            HostChecks.resync(edge);
            assertThat(apiServer(edge)).isEqualTo("rescue");
            assertThat(edge.client().from("127.0.7.7").https(SHOP).served()).isFalse();

            edge.patch("timeouts: null");
            edge.awaitReady();
            assertThat(apiServer(edge))
                    .isEqualTo(edge.nodes().controlPlanes().get(0).name());

            assertThat(push(edge, fix, "--replace-names", "--replace-services").output())
                    .contains("Names: 0. Services: 0.");
            edge.awaitReason("Pushed");
            edge.awaitServed(SHOP);
            game.awaitReason("Pending");
            edge.host().exec("perl etc/edgegateway/host.pl resume").output();
            edge.awaitReady();
            game.awaitReason("Live");
            assertThat(edge.events()).noneMatch(event -> event.getReason().equals("Superseded"));
        }
    }

    @Test
    void aGatewayWithWebPortsGoesUpThoughThereIsNoWorkerYet() {
        try (Edge edge = Edge.builder().withoutSecret().spec("ownerId: home").create()) {
            Backend first = edge.nodes().controlPlanes().get(0);
            Run run = push(edge, "kubeApi: " + servers(first));
            assertThat(run.output()).contains("serves release");
            assertThat(run.err()).startsWith("warning: ").contains("NoWorkers");
            assertThat(apiServer(edge)).isEqualTo(first.name());
        }
    }

    @Test
    void aGatewayThatIsCreatedAfterItsPushGetsItsWorkers() {
        try (Edge edge = Edge.builder().withoutSecret().spec("ownerId: home").create()) {
            ObjectNode gateway = file(
                    edge, "kubeApi: " + servers(edge.nodes().controlPlanes().get(0)));
            edge.gateway().delete();
            assertThat(push(edge, gateway).output()).contains("serves release");

            edge.cluster().apply(edge.host().secret());
            edge.cluster().apply(gateway.toString());
            edge.ingress("shop", SHOP);

            edge.awaitServed(SHOP);
            edge.awaitReady();
        }
    }

    @Test
    void theHostStandsInForTheIngressControllersService() {
        try (Edge edge = Edge.builder().spec("ownerId: home").start()) {
            Resource ingress = edge.create(
                    "{apiVersion: v1, kind: Service, metadata: {name: ingress}, spec: {type: NodePort, ports: [{name: a, port: 80}, {name: b, port: 443}]}}");
            edge.patch("workers: {service: {namespace: %s, name: ingress}}".formatted(edge.name()));
            edge.awaitReady();
            String config = Folders.read(edge.host().configDir().resolve("haproxy.cfg"));
            assertThat(config).contains(":" + ingress.get().at("/spec/ports/1/nodePort") + " check");

            assertThat(push(edge, "{}").output()).doesNotContain("with a reload");
            assertThat(edge.host().configDir().resolve("haproxy.cfg")).hasContent(config);
        }
    }
}
