package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Host;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.SystemdHost;
import dev.edgegateway.lab.Wait;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class OwnTemplateIT {
    private static final String CHALLENGE = "/.well-known/acme-challenge/token";

    @Test
    void anOldTemplateWorksUnchangedOnAFreshHost() {
        Host host = SystemdHost.start();
        try (Edge edge =
                Edge.builder().host(host).spec(OldTemplate.spec(host.name())).create()) {
            OldTemplate.create(edge, host.name(), OldTemplate.TEXT);
            edge.allowedDomain("shop", "shop.test");
            edge.awaitReady();
            edge.awaitServed("shop.test");

            assertThat(edge.client().http("shop.test").status()).isEqualTo(301);
            assertThat(edge.client().http("shop.test", CHALLENGE).served()).isTrue();
            assertThat(edge.client().http("blog.test").status()).isEqualTo(403);
            assertThat(edge.gateway().awaitEvent("AllowListLimits")).contains("cannot express", "look-alikes");
            assertThat(edge.client().https("evilshop.test").served())
                    .as("the look-alike that the Event warns of")
                    .isTrue();

            edge.ingress("blog", "blog.test");
            edge.awaitServed("blog.test");
            assertThat(host.exec("cat /etc/haproxy/allow_domains.txt").output())
                    .isEqualToIgnoringNewLines("blog.test\nshop.test");
            host.exec("test -S /run/haproxy/admin.sock; systemctl restart haproxy")
                    .output();
            edge.awaitServed("blog.test");
        }
    }

    @Test
    void afterAMoveToTheModeWithoutRootAllFaultsAreNamedAtOnceAndNamesKeepFlowing() {
        SystemdHost host = SystemdHost.start();
        try (Edge edge =
                Edge.builder().host(host).spec(OldTemplate.spec(host.name())).create()) {
            Resource template = OldTemplate.create(edge, host.name(), OldTemplate.TEXT);
            edge.allowedDomain("shop", "shop.test");
            edge.awaitReady();
            edge.awaitServed("shop.test");

            host.exec(DebianAdmin.setupScript(host.clientKey())).output();
            host.logInAs("edgegateway");
            edge.patch("{hosts: [%s], deniedSources: [192.0.2.1]}".formatted(host.entry()));
            awaitInvalid(edge, "it sets chroot and user and group");
            awaitInvalid(edge, "Also, it ignores spec.deniedSources");
            for (String name : List.of("blog", "wiki")) {
                edge.ingress(name, name + ".test");
                edge.awaitServed(name + ".test");
            }

            edge.patch("deniedSources: []");
            template.patch(OldTemplate.data(OldTemplate.TEXT.replaceAll(" +(chroot|user|group) .*\n", "")));
            edge.awaitReady();
            edge.awaitServed("shop.test");
        }
    }

    @Test
    void aPortOrARouteThatTheTemplateDoesNotReadHasAnEventAndNoPool() {
        try (Edge edge = Edge.builder().workers(1).create()) {
            OldTemplate.create(edge, edge.name(), OldTemplate.onLoopback(edge));
            edge.patch(OldTemplate.spec(edge.name()));
            edge.awaitReady();
            edge.patch(
                    "{tcp: [{name: db, port: %d, targetPort: 30080, pool: Workers}], routes: [{name: nas, domains: [nas.test], servers: [{name: a, address: %s}]}]}"
                            .formatted(
                                    Ports.reserve(),
                                    edge.nodes().workers().get(0).address()));

            assertThat(edge.gateway().awaitEvent("FieldNotUsed")).contains("spec.tcp[db], spec.routes[nas]");
            edge.awaitReady();
            edge.gateway().awaitCondition("BackendsHealthy", "True");
            assertThat(edge.status()
                            .at("/hosts/0/pools")
                            .valueStream()
                            .map(pool -> pool.path("name").asText()))
                    .containsExactly("workers", "control-planes");
        }
    }

    @Test
    void theConfigFollowsTheConfigMapTheVarsAndTheNodes() {
        try (Edge edge = Edge.builder().workers(1).start()) {
            edge.allowedDomain("shop", "shop.test");
            Resource template = use(edge, OldTemplate.onLoopback(edge));
            edge.awaitServed("shop.test");

            template.patch(OldTemplate.data(OldTemplate.onLoopback(edge)
                    .replace(
                            "    default_backend ingress_web",
                            "    http-response set-header X-Seen ${idle_timeout}/${length(masters)}\n"
                                    + "    default_backend ingress_web")));
            awaitHeader(edge, "50s/1");
            edge.patch("template: {vars: {idle_timeout: 2m}}");
            awaitHeader(edge, "2m/1");

            Backend master = edge.nodes().addControlPlane();
            Backend worker = edge.nodes().addWorker();
            awaitHeader(edge, "2m/2");
            Client api = new Client("127.0.0.1", edge.kubeApiPort(), edge.kubeApiPort());
            Wait.until(
                    "the new master to answer", () -> api.https("api").backend().equals(master.name()));
            Wait.until(
                    "the new worker to answer",
                    () -> edge.client().https("shop.test").backend().equals(worker.name()));
        }
    }

    @Test
    void namesGoOnChangingWhileTheTemplateIsBrokenOrGone() {
        try (Edge edge = Edge.start()) {
            String good = OldTemplate.onLoopback(edge);
            Resource template = use(edge, good);

            template.patch(OldTemplate.data("global\n  maxconn ${nothing}\n"));
            awaitInvalid(edge, "haproxy.cfg.tftpl: line 2, column 13");
            Resource first = edge.ingress("first", "first.test");
            edge.awaitServed("first.test");

            template.patch(OldTemplate.data(good + "    no-such-keyword\n"));
            assertThat(edge.awaitReason("ConfigInvalid")).contains("no-such-keyword");
            edge.ingress("second", "second.test");
            edge.awaitServed("second.test");

            template.delete();
            awaitInvalid(edge, "does not exist");
            first.delete();
            edge.awaitRefused("first.test");

            edge.patch("template: null");
            edge.awaitReady();
            edge.awaitRefused("evilsecond.test");
            edge.awaitServed("second.test");
        }
    }

    @Test
    void aListThatHaproxyRejectsNeverGoesLive() {
        try (Edge edge = Edge.start()) {
            // Read as port numbers too, the list is valid only while it has no names.
            use(edge, OldTemplate.onLoopback(edge) + "    acl ports dst_port -f /etc/haproxy/allow_domains.txt\n");
            long worker = edge.host().workerPid();

            Resource names = edge.allowedDomain("shop", "shop.test");

            assertThat(edge.awaitReason("ConfigInvalid")).contains("shop.test");
            assertThat(edge.host().configDir().resolve("allow_domains.txt")).isEmptyFile();
            assertThat(edge.host().workerPid()).isEqualTo(worker);
            assertThat(edge.client().http("shop.test").status()).isEqualTo(403);

            names.delete();
            edge.awaitReady();
        }
    }

    @Test
    void aTemplateThatIgnoresASourceFilterIsInvalidUntilItAppliesIt() {
        try (Edge edge = Edge.start()) {
            edge.allowedDomain("shop", "shop.test");
            Resource template = use(edge, OldTemplate.onLoopback(edge));
            String servers = "servers: [{name: a, address: 127.0.0.1}], allowedSources: [127.0.0.9]";
            Map.of(
                            "spec.allowedSources", "allowedSources: [127.0.0.9]",
                            "spec.deniedSources", "deniedSources: [127.0.0.9]",
                            "spec.connectionsPerSecond", "connectionsPerSecond: 5",
                            "spec.kubeApi.allowedSources", "kubeApi: {allowedSources: [127.0.0.9]}",
                            "spec.tcp[git].allowedSources", "tcp: [{name: git, port: 2222, " + servers + "}]",
                            "spec.routes[nas].allowedSources",
                                    "routes: [{name: nas, domains: [nas.test], " + servers + "}]")
                    .forEach((field, patch) -> {
                        edge.patch(patch);
                        awaitInvalid(edge, "it ignores " + field);
                        edge.patch("{allowedSources: null, deniedSources: null, connectionsPerSecond: null,"
                                + " kubeApi: {allowedSources: null}, tcp: null, routes: null}");
                    });

            String rule = "    tcp-request connection reject if { src ${join(\" \", edge.denied_sources)} }\n";
            String onHttp = OldTemplate.onLoopback(edge).replace("frontend web\n", "frontend web\n" + rule);
            edge.patch("{deniedSources: [127.0.0.9], denyOnAllPorts: false}");
            template.patch(OldTemplate.data(onHttp));
            awaitInvalid(edge, "it ignores spec.deniedSources in frontend tls");

            template.patch(OldTemplate.data(onHttp.replace("frontend tls\n", "frontend tls\n" + rule)));
            edge.awaitReady();
            edge.awaitServed("shop.test");
            assertThat(edge.client().from("127.0.0.9").https("shop.test").served())
                    .isFalse();
        }
    }

    private static Resource use(Edge edge, String text) {
        Resource template = OldTemplate.create(edge, edge.name(), text);
        edge.patch(OldTemplate.spec(edge.name()));
        edge.awaitReady();
        return template;
    }

    private static void awaitInvalid(Edge edge, String cause) {
        edge.gateway()
                .await(
                        "say " + cause,
                        gateway -> gateway.at("/status/conditions").toString().contains(cause));
        assertThat(edge.awaitReason("TemplateInvalid")).contains(cause);
    }

    private static void awaitHeader(Edge edge, String value) {
        Wait.until(
                "the header to be " + value,
                () -> edge.client()
                        .http("shop.test", CHALLENGE)
                        .header("X-Seen")
                        .equals(value),
                () -> edge.status().toPrettyString());
    }
}
