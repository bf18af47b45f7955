package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Desk;
import dev.edgegateway.lab.EchoPod;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.GatewayApiStandIns;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.RealCluster;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;

/** A new user's first day, on a cluster that runs Pods. The commands are taken from the pages that give them. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class RealClusterIT {
    private static final String SHOP = "shop.example.com";
    private static final String FORGED = "192.0.2.66";

    private RealCluster cluster;
    private Desk desk;
    private String machineBefore;
    private boolean broken;

    @RegisterExtension
    final TestExecutionExceptionHandler noteFailure = (context, failure) -> {
        broken = true;
        throw failure;
    };

    @BeforeAll
    void boot() {
        machineBefore = machineSettings();
        cluster = RealCluster.start(Debian.TRIXIE);
        desk = cluster.desk();
        cluster.kubectl(
                        "label",
                        "node",
                        RealCluster.NODE,
                        "node-role.kubernetes.io/control-plane=",
                        "node.kubernetes.io/exclude-from-external-load-balancers=")
                .output();
        // A copy, since a build here would replace the jar under the other tests.
        Command.of("sh", "-ec", "mkdir \"$0\"; tar -c --exclude=target --exclude=.git . | tar -x -C \"$0\"", checkout())
                .output();
        // The real base is in a registry. The desk's home has no Maven repository, but Java goes by the account's.
        Folders.write(
                desk.home().resolve("edgegateway/.mvn/maven.config"),
                "--batch-mode\n--quiet\n-Djib.disableUpdateChecks=true\n-Djib.from.image=tar://%s\n-Djib.baseImageCache=%s\n"
                        .formatted(RealCluster.baseImage(), desk.home().resolve("jib")));
    }

    @BeforeEach
    void skipAfterAFailure() {
        assumeFalse(broken, "An earlier step failed");
    }

    @AfterAll
    void shutDown() {
        if (cluster != null) {
            cluster.close();
        }
    }

    @Test
    @Order(1)
    void theTraefikExampleRuns() {
        cluster.apply(GatewayApiStandIns.crds());
        follow("docs/traefik.md", "## Installing it", 0);
        EchoPod.start(cluster);
        cluster.awaitRollout("traefik", "daemonset/traefik");
    }

    @Test
    @Order(2)
    void theReadmesInstallEndsInAReadyGatewayWithTheOperatorAsAPod() {
        follow("README.md", "## Install", 0);
        String said = follow("README.md", "## Install", 1);

        assertThat(said)
                .contains("toward the Nodes is " + RealCluster.HOST_ADDRESS, "the Service traefik/traefik", "is Ready");
        JsonNode operator = cluster.get("-n", "edgegateway", "pods").at("/items/0/status/containerStatuses/0");
        assertThat(operator.path("image").asText()).contains("/edgegateway:");
        assertThat(new DebianAdmin(cluster.host()).haproxyUsers().split(" ")).containsOnly("edgegateway");
        cluster.await(
                "the worker to pass its checks",
                () -> gateway().at("/status/healthyWorkers").asText().equals("1/1"));
    }

    @Test
    @Order(3)
    void anIngressIsServedByItsPodAndAnyOtherNameIsNot() {
        desk.shell("""
                openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=lab \\
                  -addext 'subjectAltName=DNS:*.example.com' -keyout tls.key -out tls.crt
                for namespace in default traefik; do
                  kubectl -n $namespace create secret tls example-com --cert tls.crt --key tls.key
                done
                kubectl create ingress shop '--rule=shop.example.com/*=echo:80,tls=example-com'
                kubectl create ingress hidden '--rule=hidden.example.com/*=echo:80' --annotation edgegateway.dev/expose=false
                """).output();

        awaitServed(SHOP);
        assertThat(cluster.client().http(SHOP).status()).isEqualTo(301);
        assertThat(https("hidden.example.com").succeeded()).isFalse();
    }

    @Test
    @Order(4)
    void traefikBelievesTheEdgesHeadersOnPort80AndNobodysOnPort443() {
        cluster.kubectl("annotate", "ingress", "shop", "edgegateway.dev/plain-http=true")
                .output();
        cluster.await("plain HTTP", () -> cluster.client().http(SHOP).served());

        assertThat(overHttp()).startsWith("X-Forwarded-For: " + client() + ", " + RealCluster.HOST_ADDRESS + "\n");
        assertThat(https(SHOP).output())
                .contains("X-Forwarded-For: " + RealCluster.HOST_ADDRESS + "\n")
                .doesNotContain(FORGED);
    }

    @Test
    @Order(5)
    void anHttpRouteIsServedOnceTraefikHasAcceptedIt() {
        follow("docs/traefik.md", "## Gateway API", 0);
        cluster.awaitRollout("traefik", "daemonset/traefik");
        change("gatewayApi: {gateways: [{namespace: traefik, name: public}]}");
        cluster.apply("""
                apiVersion: gateway.networking.k8s.io/v1
                kind: HTTPRoute
                metadata: {name: blog}
                spec:
                  parentRefs: [{group: gateway.networking.k8s.io, kind: Gateway, namespace: traefik, name: public}]
                  hostnames: [blog.example.com]
                  rules:
                    - matches: [{path: {type: PathPrefix, value: /}}]
                      backendRefs: [{group: "", kind: Service, name: echo, port: 80, weight: 1}]
                ---
                apiVersion: gateway.networking.k8s.io/v1
                kind: Gateway
                metadata: {name: clients-port}
                spec:
                  gatewayClassName: traefik
                  listeners: [{name: web, protocol: HTTP, port: 80, allowedRoutes: {namespaces: {from: All}}}]
                """);

        awaitServed("blog.example.com");
        cluster.await(
                "Traefik to refuse a listener on port 80",
                () -> cluster.get("gateways.gateway.networking.k8s.io", "clients-port")
                        .findValuesAsText("reason")
                        .contains("PortUnavailable"));
    }

    @Test
    @Order(6)
    void withProxyThePodSeesTheClientOnBothPorts() {
        change("{https: {proxyProtocol: V2}, http: {proxyProtocol: V2}}");

        cluster.await(
                "the client's address to arrive", () -> https(SHOP).stdout().contains(client()));
        assertThat(https(SHOP).output())
                .contains("X-Forwarded-For: " + client() + "\n", "X-Real-IP: " + client() + "\n")
                .doesNotContain(FORGED);
        assertThat(overHttp()).startsWith("X-Forwarded-For: " + client() + "\n");
    }

    @Test
    @Order(7)
    void anUpgradeOfTheOperatorFailsNoRequestAndReloadsNothing() {
        long worker = cluster.host().workerPid();
        String image = cluster.get("-n", "edgegateway", "deployment/edgegateway")
                .at("/spec/template/spec/containers/0/image")
                .asText();
        desk.shell("ssh root@%s ctr -n k8s.io images tag docker.io/library/%s docker.io/library/edgegateway:next"
                        .formatted(RealCluster.NODE, image))
                .output();

        try (Load load = Load.start(cluster.client(), SHOP, Load.Kind.NEW_CONNECTIONS, Load.Kind.KEEP_ALIVE)) {
            desk.shell("helm upgrade edgegateway edgegateway/helm/edgegateway -n edgegateway --set image.tag=next")
                    .output();
            cluster.awaitRollout("edgegateway", "deployment/edgegateway");
            desk.shell("kubectl create ingress later '--rule=later.example.com/*=echo:80'")
                    .output();
            awaitServed("later.example.com");

            assertThat(load.stop().failures()).isEqualTo(Map.of());
        }
        assertThat(cluster.get("-n", "edgegateway", "pods").at("/items").findValues("containers"))
                .singleElement()
                .satisfies(containers ->
                        assertThat(containers.at("/0/image").asText()).endsWith(":next"));
        assertThat(cluster.host().workerPid()).isEqualTo(worker);
    }

    @Test
    @Order(8)
    void theLabLeavesThisMachineAsItWas() {
        String name = cluster.machineName();
        String traces = """
                find /sys/fs/cgroup /run/netns /sys/class/net -name "$0" 2>/dev/null || true
                grep -ls "/$0" /proc/[0-9]*/cgroup || true
                grep -F "/$0" /proc/mounts || true
                """;
        assertThat(Command.of("sh", "-c", traces, name).output()).contains("/sys/fs/cgroup/", "/proc/");

        cluster.close();
        cluster = null;

        assertThat(Command.of("sh", "-c", traces, name).output()).isEmpty();
        assertThat(machineSettings()).isEqualTo(machineBefore);
    }

    /** What a kubelet, kube-proxy, containerd or a network plugin would set or make. */
    private static String machineSettings() {
        return Command.of("sh", "-c", """
                        cd /proc/sys
                        grep -s . vm/overcommit_memory vm/panic_on_oom kernel/panic kernel/panic_on_oops kernel/hostname \\
                          kernel/keys/root_max* net/ipv4/ip_forward net/ipv4/conf/all/route_localnet
                        ls -d /var/lib/kubelet /var/lib/containerd /var/lib/cni /var/log/pods /var/log/containers /etc/cni \\
                          /run/containerd /opt/containerd /usr/libexec/kubernetes /sys/class/net/cni0 \\
                          /sys/fs/cgroup/kubepods /sys/fs/cgroup/*/kubepods 2>/dev/null
                        grep -c kubelet /proc/mounts
                        """).run().stdout();
    }

    /** Types one of the shell blocks under a heading, and says yes to any question. */
    private String follow(String page, String heading, int block) {
        String section = Folders.read(Folders.REPOSITORY.resolve(page)).split("(?m)^" + heading + "$")[1];
        List<String> blocks = Pattern.compile("(?s)```sh\n(.*?)```")
                .matcher(section.split("(?m)^## ")[0])
                .results()
                .map(match -> match.group(1))
                .toList();
        Command.Result result =
                desk.shell("cd edgegateway\n" + blocks.get(block)).input("y\n").run();
        assertThat(result.exitCode())
                .as(() -> blocks.get(block) + result.stdout() + result.stderr() + cluster.describe())
                .isZero();
        Folders.write(
                Folders.LOGS.resolve(cluster.machineName() + "-" + heading.replaceAll("\\W", "") + block + ".log"),
                result.stdout() + result.stderr());
        return result.stdout();
    }

    private String checkout() {
        return desk.home().resolve("edgegateway").toString();
    }

    private JsonNode gateway() {
        return cluster.get("edgegateways").at("/items/0");
    }

    private void change(String spec) {
        String name = gateway().at("/metadata/name").asText();
        cluster.kubectl("patch", "edgegateway", name, "--type=merge", "--patch", "spec:\n  " + spec)
                .output();
        cluster.await("the gateway to be Ready", () -> {
            JsonNode now = gateway();
            return now.at("/status/observedGeneration").equals(now.at("/metadata/generation"))
                    && now.at("/status/conditions")
                            .valueStream()
                            .anyMatch(
                                    condition -> condition.path("type").asText().equals("Ready")
                                            && condition.path("status").asText().equals("True"));
        });
    }

    private void awaitServed(String name) {
        cluster.await(name + " to be served", () -> https(name).stdout().startsWith("GET / "));
    }

    /** The certificate must be the Secret's. The client claims to be someone else. */
    private Command.Result https(String name) {
        return Command.of("curl", "--disable", "--silent", "--show-error", "--noproxy", "*", "--max-time", "30")
                .arguments("--cacert", desk.home().resolve("tls.crt"), "--interface", client())
                .arguments("--header", "X-Forwarded-For: " + FORGED, "--header", "X-Real-IP: " + FORGED)
                .arguments("--resolve", name + ":443:" + cluster.host().address(), "https://" + name + "/")
                .run();
    }

    private String overHttp() {
        String request = cluster.client()
                .from(client())
                .http(SHOP, "/", "X-Forwarded-For: " + FORGED)
                .body();
        assertThat(request).contains("X-Real-IP: " + client() + "\n").doesNotContain(FORGED);
        return request.substring(request.indexOf('\n') + 1);
    }

    private String client() {
        return cluster.host().nodeAddress(5);
    }
}
