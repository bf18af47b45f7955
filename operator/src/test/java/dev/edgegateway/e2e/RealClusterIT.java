package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.lab.Chart;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Desk;
import dev.edgegateway.lab.EchoPod;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.GatewayApiStandIns;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.Pebble;
import dev.edgegateway.lab.RealCluster;
import dev.edgegateway.lab.Story;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** A new user's first day, on a cluster that runs Pods. The commands are taken from the pages that give them. */
@Story
class RealClusterIT {
    private static final String TUTORIAL = "tutorial.md";
    private static final String GATEWAY = "pve";
    private static final String HELLO = "Hello from the cluster";
    private static final String SHOP = "shop.example.com";
    private static final String FORGED = "192.0.2.66";

    private RealCluster cluster;
    private Desk desk;
    private Reader reader;
    private Pebble pebble;
    private String machineBefore;

    @BeforeAll
    void boot() {
        machineBefore = RealCluster.machineSettings();
        cluster = RealCluster.start(Debian.TRIXIE);
        desk = cluster.desk();
        reader = new Reader(cluster);
        cluster.host().exec("hostname pve; echo pve >/etc/hostname").output();
        prepareNode();
        // No DNS knows the tutorial's name, and Pebble's root is in no trust store.
        desk.install(
                "curl",
                "exec '%s' --disable --noproxy '*' --cacert ~/roots.pem --connect-to ::%s: \"$@\""
                        .formatted(Command.find("curl"), cluster.host().address()));
        pebble = new Pebble(cluster.testAddress(), cluster.host().address(), 80);
        Folders.write(desk.home().resolve("roots.pem"), pebble.root());
        // The real base is in a registry. The desk's home has no Maven repository, but Java goes by the account's.
        Folders.write(
                desk.home().resolve("edgegateway/.mvn/maven.config"),
                "--batch-mode\n--quiet\n-Djib.disableUpdateChecks=true\n-Djib.from.image=tar://%s\n-Djib.baseImageCache=%s\n"
                        .formatted(RealCluster.baseImage(), desk.home().resolve("jib")));
    }

    @AfterAll
    void shutDown() {
        if (pebble != null) {
            pebble.close();
        }
        if (cluster != null) {
            cluster.close();
        }
    }

    @Test
    @Order(1)
    void theTutorialEndsInAReadyGatewayWithAPublicAndAPrivateName() {
        cluster.apply(GatewayApiStandIns.crds());
        reader.follow(TUTORIAL, "1. Build the command and the image");
        reader.follow(TUTORIAL, "2. Install an ingress controller and an application");

        assertThat(reader.follow(TUTORIAL, "3. Install the operator, and give it the host"))
                .contains("toward the Nodes is " + RealCluster.HOST_ADDRESS, "the Service traefik/traefik", "is Ready")
                .containsSubsequence("become public", "hello.example.com", "kept to the LAN", "admin.example.com");
        JsonNode operator = cluster.get("-n", "edgegateway", "pods").at("/items/0/status/containerStatuses/0");
        assertThat(operator.path("image").asText()).endsWith("/" + Chart.image());
        assertThat(Command.of(
                                "sh",
                                "-c",
                                "for process in $(grep -ls \"/$0\" /proc/[0-9]*/cgroup); do grep -hs aot ${process%/*}/maps; done; true",
                                cluster.machineName())
                        .output())
                .as("the files that the Node's processes have mapped")
                .contains("/app/edgegateway.aot");
        assertThat(new DebianAdmin(cluster.host()).haproxyUsers().split(" ")).containsOnly("edgegateway");
        assertThat(reader.gateway(GATEWAY).at("/status/healthyWorkers").asText())
                .isEqualTo("1/1");
    }

    @Test
    @Order(2)
    void theTutorialsApplicationGetsACertificate() {
        assertThat(reader.follow(TUTORIAL, "4. See who gets in", 0))
                .contains("Ingress default/hello admits hello.example.com", "301 Moved", HELLO);
        assertThat(reader.follow(TUTORIAL, "4. See who gets in", 1))
                .containsSubsequence("403 Forbidden", "403 Forbidden", "The Host differs from the SNI")
                .doesNotContain(HELLO);
        assertThat(desk.shell("curl https://hello.example.com/").run().stderr()).contains("certificate");

        orderFromPebble();
        assertThat(reader.follow(TUTORIAL, "5. Get a certificate")).contains(HELLO);
    }

    @Test
    @Order(3)
    void anIngressIsServedByItsPodAndAnyOtherNameIsNot() {
        EchoPod.start(cluster);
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
                .as("with the PROXY protocol that init turned on")
                .contains("X-Forwarded-For: " + client() + "\n");
        change("https: {proxyProtocol: None}");
        assertThat(https(SHOP).output())
                .contains("X-Forwarded-For: " + RealCluster.HOST_ADDRESS + "\n")
                .doesNotContain(FORGED);
    }

    @Test
    @Order(5)
    void anHttpRouteIsServedOnceTraefikHasAcceptedIt() {
        reader.follow("guides/traefik.md", "Gateway API");
        cluster.awaitRollout("traefik", "daemonset/traefik");
        change("gatewayApi: {gateways: [{namespace: traefik, name: public}]}");
        cluster.apply(GatewayApiStandIns.route("blog", "public", "echo"));
        cluster.apply("""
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
    void aNewPodOfTheOperatorFailsNoRequestAndReloadsNothing() {
        long worker = cluster.host().workerPid();
        String before = cluster.get("-n", "edgegateway", "pods")
                .at("/items/0/metadata/name")
                .asText();
        try (Load load = Load.start(cluster.client(), SHOP, Load.Kind.NEW_CONNECTIONS, Load.Kind.KEEP_ALIVE)) {
            desk.shell("kubectl -n edgegateway rollout restart deployment/edgegateway")
                    .output();
            cluster.awaitRollout("edgegateway", "deployment/edgegateway");
            desk.shell("kubectl create ingress later '--rule=later.example.com/*=echo:80'")
                    .output();
            awaitServed("later.example.com");

            assertThat(load.stop().failures()).isEqualTo(Map.of());
        }
        assertThat(cluster.get("-n", "edgegateway", "pods").at("/items"))
                .singleElement()
                .satisfies(pod -> assertThat(pod.at("/metadata/name").asText()).isNotEqualTo(before));
        assertThat(cluster.host().workerPid()).isEqualTo(worker);
    }

    /** The same cluster stands in for the new one, once it has lost the gateway and its key. */
    @Test
    @Order(8)
    void aSavedGatewayTakesItsHostBackWithNoFailedRequest() {
        String guide = "guides/rebuild-the-cluster.md";
        JsonNode before = reader.gateway(GATEWAY);
        long worker = cluster.host().workerPid();

        try (Load load = Load.start(cluster.client(), SHOP, Load.Kind.NEW_CONNECTIONS)) {
            reader.follow(guide, "1. Save the gateway");
            cluster.kubectl("delete", "edgegateway", GATEWAY).output();
            cluster.kubectl(
                            "-n",
                            "edgegateway",
                            "delete",
                            "secret",
                            before.at("/spec/hosts/0/secretName").asText())
                    .output();
            assertThat(reader.follow(guide, "3. Hand the host over")).contains("is Ready");

            assertThat(load.stop().failures()).isEqualTo(Map.of());
        }
        assertThat(reader.gateway(GATEWAY).at("/metadata/uid")).isNotEqualTo(before.at("/metadata/uid"));
        assertThat(cluster.host().workerPid()).isEqualTo(worker);
    }

    @Test
    @Order(9)
    void aPrivateAppAnswersOnTheLanAndNotOutside() {
        LanSteps lan = new LanSteps(cluster, reader);
        lan.anAnnotationKeepsANameToTheLan();
        lan.aSecondTraefikGetsNoConnectionFromOutside();
        lan.aLimitedPathOfAPublicNameIsReported();
        lan.tcpPortsOrASecondGatewayServeAnAddressOfTheLan();
        lan.undo();
    }

    @Test
    @Order(10)
    void aGameServerIsReachedOverTcpAndUdp() {
        GameServerSteps game = new GameServerSteps(cluster, reader);
        game.followTheGuide();
        game.localKeepsTheClientsAddressAndSourceRangesKeepOthersOut();
        game.udpThatTheHostOnlyRoutesIsUntouched();
        game.aFlushAndARebootAreSurvived();
        game.theSameWorksAsRoot();
    }

    @Test
    @Order(11)
    void aVpsServesAClusterThatCanOnlyDialOut() {
        try (VpsSteps vps = new VpsSteps(cluster, reader)) {
            vps.followTheGuide(SHOP);
            vps.aChangeMadeWhileTheTunnelIsCutArrivesWhenItIsBack();
            vps.everythingComesBackAfterAReboot(SHOP);
        }
    }

    @Test
    @Order(12)
    void theGuideToUninstallingLeavesNothingInTheCluster() {
        reader.follow("guides/uninstall.md", "Delete the gateways");
        reader.follow("guides/uninstall.md", "Remove the operator");
        assertThat(cluster.kubectl("get", "crds,namespaces,clusterroles").output())
                .doesNotContain("edgegateway");
    }

    @Test
    @Order(13)
    void theGuideToUpgradingReplacesTheLastReleaseWithThisVersion() {
        reader.follow("guides/uninstall.md", "Give the host back");
        UpgradeSteps upgrade = new UpgradeSteps(cluster, reader);
        upgrade.installTheLastRelease();
        upgrade.theNewOperatorTakesOverWithNoFailedRequest(SHOP);
    }

    @Test
    @Order(14)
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
        assertThat(RealCluster.machineSettings()).isEqualTo(machineBefore);
    }

    /** A lone kubeadm Node, which has the tutorial's image. */
    private void prepareNode() {
        reader.type("""
                kubectl label node node-1 node-role.kubernetes.io/control-plane= \\
                  node.kubernetes.io/exclude-from-external-load-balancers=
                ssh root@node-1 ctr -n k8s.io images tag docker.io/lab/busybox:1 docker.io/library/busybox:1.37
                """);
    }

    /** Adds to the reader's copy of the tutorial's patch, so that Traefik asks Pebble in place of Let's Encrypt. */
    private void orderFromPebble() {
        reader.type("kubectl -n traefik create configmap pebble --from-file=" + pebble.serverCertificate());
        Path patch = reader.file("examples/tutorial/lets-encrypt.json");
        Folders.write(
                patch,
                Folders.read(patch).replaceFirst("]\\s*$", "")
                        + """
                , {"op": "add", "path": "%1$s/volumes/-", "value": {"name": "pebble", "configMap": {"name": "pebble"}}},
                {"op": "add", "path": "%1$s/containers/0/volumeMounts/-", "value": {"name": "pebble", "mountPath": "/ca"}},
                {"op": "add", "path": "%1$s/containers/0/args/-", "value": "%2$s.caCertificates=/ca/server.crt"},
                {"op": "add", "path": "%1$s/containers/0/args/-", "value": "%2$s.caServer=%3$s"}]
                """.formatted(
                                "/spec/template/spec", "--certificatesResolvers.letsencrypt.acme", pebble.directory()));
    }

    private void change(String spec) {
        reader.change(GATEWAY, "spec:\n  " + spec);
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
