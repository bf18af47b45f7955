package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Daemon;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Lan;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Manual;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.Response;
import dev.edgegateway.lab.Story;
import dev.edgegateway.lab.Wait;
import dev.edgegateway.lab.Yaml;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** The guides to a plain-HTTP machine, a home router and a CDN, one after another, with Traefik as a process. */
@Story
class GuidesIT {
    private static final String NAME = "ha.example.com";
    private static final String CDN_RANGE = "198.51.100.0/24";
    private static final String VISITOR = "192.0.2.66";

    private Lan lan;
    private Edge edge;
    private Backend machine;
    private Daemon traefik;
    private Resource ingress;
    private String resident;
    private String cdn;
    private String stranger;

    @BeforeAll
    void boot() {
        assumeFalse("off".equals(System.getenv("EDGEGATEWAY_NODE")), "Traefik comes with the real cluster's programs");
        // An EndpointSlice takes no loopback address, so the machine needs a LAN.
        lan = new Lan();
        machine = Backend.start("machine", lan.testAddress(), 8123, 0);
        LoopbackHost host = LoopbackHost.start();
        resident = host.nodeAddress(60);
        cdn = host.nodeAddress(61);
        stranger = host.nodeAddress(62);
        String node = host.nodeAddress(50);
        edge = Edge.builder()
                .host(host)
                .workers(0)
                .spec("{lanSources: [%s], workers: {nodeSelector: null, servers: [{name: traefik, address: %s}]}}"
                        .formatted(resident, node))
                .create();
        edge.create(
                "{apiVersion: networking.k8s.io/v1, kind: IngressClass, metadata: {name: %s, namespace: null}, spec: {controller: traefik.io/ingress-controller}}"
                        .formatted(edge.name()));
        Object[] trust = Pattern.compile("--entryPoints\\S+trustedIPs=[\\d./]+")
                .matcher(Folders.read(Folders.REPOSITORY.resolve("examples/traefik/traefik.yaml"))
                        + Manual.blocks("guides/cdn.md", "Learn the visitor's address on port 443", "sh")
                                .get(0))
                .results()
                .map(flag -> flag.group().replace("172.16.16.1", "127.0.0.1").replace(CDN_RANGE, cdn + "/32"))
                .toArray();
        traefik = Daemon.start(
                edge.name() + "-traefik",
                Command.of("traefik", trust)
                        .arguments(
                                "--entryPoints.web.address=" + node + ":30080",
                                "--entryPoints.websecure.address=" + node + ":30443",
                                "--entryPoints.websecure.http.tls=true",
                                "--providers.kubernetesIngress.namespaces=" + edge.name(),
                                "--global.checkNewVersion=false")
                        .environment("KUBECONFIG", edge.cluster().kubeconfig()));
    }

    @AfterAll
    void shutDown() throws Exception {
        for (AutoCloseable fixture : new AutoCloseable[] {traefik, edge, machine, lan}) {
            if (fixture != null) {
                fixture.close();
            }
        }
    }

    @Test
    @Order(1)
    void aPlainHttpMachineGetsHttpsOnTheLanOnly() {
        String example = Folders.read(Folders.REPOSITORY.resolve("examples/home-assistant/home-assistant.yaml"))
                .replace("192.168.1.20", machine.address())
                .replace("ClassName: traefik", "ClassName: " + edge.name());
        Yaml.documents(example).forEach(object -> ingress = edge.create(object.toString()));

        awaitServed(resident);
        assertThat(ask(resident).lines()).contains("X-Forwarded-Proto: https");
        assertThat(ask(stranger)).isEmpty();

        ingress.annotate("edgegateway.dev/expose", "true");
        awaitServed(stranger);
    }

    @Test
    @Order(2)
    void behindARouterTheIngressShowsItsName() {
        JsonNode host =
                Yaml.parse(block("home-router.md", "Run behind a home router")).at("/spec/hosts/0");
        edge.patch("hosts: [%s]"
                .formatted(Yaml.parse(edge.host().entry())
                        .set("publicAddresses", host.get("publicAddresses"))
                        .toString()));
        follow(block("publish-the-address.md", "Publish the edge's address").replace("traefik", edge.name()));

        ingress.await(
                "show the router's name",
                now -> now.at("/status/loadBalancer/ingress/0/hostname")
                        .asText()
                        .equals("home.example.com"));
    }

    @Test
    @Order(3)
    void behindACdnOnlyItAndTheLanGetInAndOnlyItNamesTheVisitor() {
        follow(block("cdn.md", "Let only the CDN and the LAN in"));

        Wait.until(
                "the visitor's address",
                () -> ask(cdn).contains("X-Forwarded-For: " + VISITOR + ", " + cdn),
                traefik::log);
        assertThat(ask(resident)).contains("X-Forwarded-For: " + resident).doesNotContain(VISITOR);
        assertThat(ask(stranger)).isEmpty();

        follow(block("cdn.md", "If the CDN speaks plain HTTP"));
        assertThat(edge.client()
                        .from(cdn)
                        .http(NAME, "/", "X-Forwarded-Proto: https")
                        .status())
                .isNotIn(301, 403, Response.NONE);
        assertThat(edge.client()
                        .from(resident)
                        .http(NAME, "/", "X-Forwarded-Proto: https")
                        .status())
                .isEqualTo(301);
    }

    private String block(String guide, String heading) {
        return Manual.blocks("guides/" + guide, heading, "yaml").get(0).replace(CDN_RANGE, cdn + "/32");
    }

    private void follow(String settings) {
        edge.gateway().patch(settings);
        edge.awaitReady();
    }

    /** The request as the machine got it, or nothing if the edge refused. Every client claims to act for the visitor. */
    private String ask(String client) {
        // No cert-manager runs here, so Traefik has only a certificate that it signed itself.
        return Command.of("curl", "--disable", "--silent", "--insecure", "--noproxy", "*", "--max-time", "10")
                .arguments("--interface", client, "--header", "X-Forwarded-For: " + VISITOR)
                .arguments(
                        "--connect-to", "::" + edge.host().address() + ":" + edge.httpsPort(), "https://" + NAME + "/")
                .run()
                .stdout();
    }

    private void awaitServed(String client) {
        Wait.until(
                "the machine to answer " + client,
                () -> ask(client).startsWith("GET / "),
                () -> ask(client) + traefik.log() + edge.gateway().describe());
    }
}
