package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.cli.RefusedSpec;
import dev.edgegateway.cli.Run;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.SshKey;
import dev.edgegateway.lab.Wait;
import dev.edgegateway.lab.Yaml;
import dev.edgegateway.render.DeniedMap;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CommandsIT {
    @Test
    void renderGivesTheBytesThatTheOperatorPutOnTheHost(@TempDir Path out) {
        try (Edge edge = Edge.builder()
                .spec(
                        "{deniedSources: [127.0.7.7], timeouts: {client: 90s}, routes: [{name: nas, domains: [nas.test], servers: [{name: a, address: 127.0.0.1}]}]}")
                .start()) {
            edge.allowedDomain("shop", "Bücher.test", "*.shop.test");
            edge.ingress("blog", "blog.test");
            edge.awaitServed("blog.test");
            assertSameFiles(edge, out.resolve("built-in"), "yaml", "haproxy.cfg", "domains.map", DeniedMap.PATH);

            OldTemplate.create(edge, edge.name(), OldTemplate.onLoopback(edge) + "# ${jsonencode(odd)}\n");
            edge.patch(OldTemplate.spec(edge.name()));
            edge.patch("deniedSources: []");
            edge.patch("template: {vars: {odd: [0.1, 1e21, 9007199254740993, 'yes', é, null, {a: []}]}}");
            edge.awaitReady();
            for (String format : List.of("yaml", "json")) {
                assertSameFiles(edge, out.resolve(format), format, "haproxy.cfg", "domains.map", "allow_domains.txt");
            }
        }
    }

    private static void assertSameFiles(Edge edge, Path out, String format, String... files) {
        String objects = edge.cluster()
                .kubectl("get", "edgegateways,alloweddomains,ingresses,nodes,namespaces,configmaps", "-A", "-o", format)
                .output();
        List<Object> arguments = new ArrayList<>(List.of("render", "-f", "-", "-g", edge.name(), "-o", out));
        if (!edge.host().exec("test -d /var/lib/haproxy; id haproxy").succeeded()) {
            arguments.add("--no-chroot");
        }

        Run.withInput(objects, arguments.toArray()).output();

        assertThat(Command.of("find", out, "-type", "f", "-printf", "%P\\n")
                        .output()
                        .lines())
                .containsExactlyInAnyOrder(files);
        for (String file : files) {
            assertThat(out.resolve(file))
                    .hasSameTextualContentAs(edge.host().configDir().resolve(file));
            assertThat(out.resolve(file))
                    .hasSameBinaryContentAs(edge.host().configDir().resolve(file));
        }
    }

    @Test
    void explainReadsTheLiveClusterAndAgreesWithTheTraffic() {
        try (Edge edge = Edge.start()) {
            edge.ingress("admin", "admin.test").annotate("edgegateway.dev/expose", "false");
            edge.ingress("shop", "shop.test");
            edge.awaitServed("shop.test");
            edge.awaitRefused("admin.test");
            Path kubeconfig = edge.cluster().kubeconfig();

            assertThat(explain(kubeconfig, "shop.test", "-g", edge.name()).output())
                    .contains("shop.test is admitted", "Ingress " + edge.name() + "/shop admits shop.test");
            Command.Result admin = explain(kubeconfig, "admin.test", "-g", edge.name());
            assertThat(admin.exitCode()).isEqualTo(3);
            assertThat(admin.stdout()).contains("/admin is left out: its annotation");

            edge.create("{apiVersion: v1, kind: ServiceAccount, metadata: {name: nobody}}");
            Command.Result denied = explain(edge.cluster().kubeconfigFor(edge.name(), "nobody"), "shop.test");
            assertThat(denied.exitCode()).isEqualTo(1);
            assertThat(denied.stderr()).hasLineCount(1).contains("cannot list edgegateways", "this account may not");
        }
    }

    @Test
    void aContextIsUsedInPlaceOfTheCurrentOneAndAnUnknownOneIsNamed(@TempDir Path folder) throws IOException {
        try (Edge edge = HostChecks.serving(Edge.builder(), "shop.test")) {
            Path kubeconfig = Files.copy(edge.cluster().kubeconfig(), folder.resolve("kubeconfig"));
            Command.of("sh", "-ec", """
                            kubectl config rename-context "$(kubectl config current-context)" home
                            kubectl config set-cluster away --server "https://127.0.0.1:$0"
                            kubectl config set-context away --cluster away
                            kubectl config use-context away
                            """, Ports.reserve())
                    .environment("KUBECONFIG", kubeconfig)
                    .output();

            assertThat(explain(kubeconfig, "shop.test", "-g", edge.name()).exitCode())
                    .isEqualTo(1);
            assertThat(explain(kubeconfig, "shop.test", "-g", edge.name(), "--context", "home")
                            .output())
                    .contains("shop.test is admitted");
            Command.Result unknown = explain(kubeconfig, "shop.test", "--context", "nowhere");
            assertThat(unknown.exitCode()).isEqualTo(1);
            assertThat(unknown.stderr()).hasLineCount(1).contains("nowhere");
        }
    }

    @Test
    void explainFindsGatewayApiInWhicheverVersionsTheClusterServes() {
        try (Cluster cluster = Cluster.startPrivate()) {
            Map.of("Gateway", "v1", "TLSRoute", "v1alpha2")
                    .forEach((kind, version) ->
                            cluster.apply("""
                    apiVersion: apiextensions.k8s.io/v1
                    kind: CustomResourceDefinition
                    metadata:
                      name: %1$ss.gateway.networking.k8s.io
                      annotations: {api-approved.kubernetes.io: "unapproved, for a test"}
                    spec:
                      group: gateway.networking.k8s.io
                      names: {kind: %2$s, plural: %1$ss}
                      scope: Namespaced
                      versions:
                        - name: %3$s
                          served: true
                          storage: true
                          schema: {openAPIV3Schema: {type: object, x-kubernetes-preserve-unknown-fields: true}}
                    """.formatted(kind.toLowerCase(Locale.ROOT), kind, version)));
            String objects =
                    RefusedSpec.gateway("hosts: [{HOST}], gatewayApi: {gateways: [{namespace: default, name: public}]}")
                            + """
                    ---
                    apiVersion: gateway.networking.k8s.io/v1
                    kind: Gateway
                    metadata: {name: public, namespace: default}
                    spec: {listeners: [{name: tls, port: 443, protocol: TLS}]}
                    ---
                    apiVersion: gateway.networking.k8s.io/v1alpha2
                    kind: TLSRoute
                    metadata: {name: db, namespace: default}
                    spec: {parentRefs: [{name: public}], hostnames: [db.test]}
                    status: {parents: [{parentRef: {name: public}, conditions: [{type: Accepted, status: "True"}]}]}
                    """;
            Wait.until(
                    "the CRDs to be served",
                    () -> cluster.command("kubectl", "apply", "-f", "-")
                            .input(objects)
                            .run()
                            .succeeded());

            assertThat(explain(cluster.kubeconfig(), "db.test").output())
                    .contains("TLSRoute default/db admits db.test");
        }
    }

    @Test
    void aProcessPrintsItsResultAloneAndInUtf8WhateverTheLocale() {
        Object[] render = {
            "render", "-f", Path.of("src/test/resources/render/own-template").toAbsolutePath()
        };
        String key = SshKey.generate().publicKey();

        assertThat(Operator.command(render).environment("LC_ALL", "C").output().strip())
                .isEqualTo(Run.of(render).output().strip())
                .contains("Grüße");
        assertThat(Operator.command("host-setup", "--public-key", "-")
                        .input(key)
                        .output())
                .startsWith("#!");
    }

    private static Command.Result explain(Path kubeconfig, Object... arguments) {
        return Operator.command("explain")
                .arguments(arguments)
                .environment("KUBECONFIG", kubeconfig)
                .run();
    }

    @Test
    void theApiServerRefusesEverySpecThatRenderDoesAndTakesTheOneThatItRenders(@TempDir Path folder)
            throws IOException {
        List<RefusedSpec> specs = RefusedSpec.all();
        for (int i = 0; i < specs.size(); i++) {
            Files.writeString(
                    folder.resolve(i + ".yaml"), specs.get(i).manifest().replace("proxmox", "refused-" + i + "-x"));
        }
        Files.writeString(
                folder.resolve("good.json"),
                Yaml.documents(Files.readString(Path.of("src/test/resources/render/every-feature/input.yaml")))
                        .get(0)
                        .toString());

        Command.Result created = Cluster.shared().kubectl("create", "--dry-run=server", "-o", "name", "-f", folder);

        assertThat(created.stdout().lines())
                .as(created.stderr())
                .containsExactly("edgegateway.edgegateway.dev/proxmox");
        assertThat(IntStream.range(0, specs.size()))
                .allMatch(i -> created.stderr().contains("/" + i + ".yaml\"")
                        || created.stderr().contains("refused-" + i + "-x"));
    }
}
