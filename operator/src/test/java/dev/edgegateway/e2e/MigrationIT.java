package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.cli.Run;
import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Desk;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Host;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Manual;
import dev.edgegateway.lab.Nodes;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.SystemdHost;
import dev.edgegateway.template.Template;
import dev.edgegateway.template.TemplateException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The steps of docs/guides/migration.md. */
class MigrationIT {
    private static final String LIST = "# the shop\nshop.test\n.shop.test\n";
    private static final String FILES =
            "cd /etc/haproxy; stat -c %F haproxy.cfg allow_domains.txt; cat haproxy.cfg allow_domains.txt";

    @Test
    void aHostMovesToTheOperatorAndBackWithNoFailedRequest() throws TemplateException {
        try (Edge edge =
                Edge.builder().host(SystemdHost.start()).withoutSecret().create()) {
            Host host = edge.host();
            setUpAsAnsibleDid(edge);
            String before = host.exec(FILES).output();
            edge.ingress("private", "private.test").annotate("edgegateway.dev/expose", "false");
            edge.awaitServed("www.shop.test");
            assertThat(edge.client().https("evilshop.test").served()).isTrue();

            try (Load load = edge.load("www.shop.test", Load.Kind.NEW_CONNECTIONS, Load.Kind.TLS)) {
                edge.cluster().apply(host.secret());
                edge.awaitReason("ForeignConfig");
                edge.patch("{adopt: true, deletionPolicy: Restore}");
                assertThat(edge.awaitReason("WouldDropNames")).contains(".shop.test");
                assertThat(host.exec(FILES).output()).isEqualTo(before);

                String list = host.exec("cat /etc/haproxy/allow_domains.txt").stdout();
                edge.create(Run.withInput(list, "import", "-", "--gateway", edge.name())
                        .output());
                edge.awaitReady();
                edge.awaitRefused("evilshop.test");
                edge.awaitRefused("private.test");
                edge.ingress("blog", "blog.test");
                edge.awaitServed("blog.test");

                // Only now, as the old config closes idle connections on any reload, whoever asks for it.
                try (Load keptAlive = edge.load("shop.test", Load.Kind.KEEP_ALIVE)) {
                    edge.gateway().delete();
                    edge.awaitServed("evilshop.test");
                    assertThat(keptAlive.stop().failures()).isEmpty();
                }
                Load.Report report = load.stop();
                assertThat(report.failures()).isEmpty();
                assertThat(report.requests()).isGreaterThan(10);
            }

            assertThat(host.exec(FILES).output()).isEqualTo(before);
            assertThat(edge.client().http("blog.test").status()).isEqualTo(403);
            host.exec("test ! -e /etc/haproxy/edgegateway; systemctl reload haproxy")
                    .output();
        }
    }

    @Test
    void aHostThatKeepsItsTemplateGetsWhatRenderForetoldAndThenItsOwnListBack() throws TemplateException, IOException {
        LoopbackHost host = LoopbackHost.start();
        try (Edge edge = Edge.builder()
                .host(host)
                .withoutSecret()
                .spec("{adopt: true, deletionPolicy: Restore}")
                .spec(OldTemplate.spec(host.name()))
                .create()) {
            Path list = Files.writeString(host.configDir().resolve("allow_domains.txt"), LIST);
            // Many such templates check no server on the TLS port.
            String template = OldTemplate.onLoopback(edge)
                    .replace("/etc/haproxy", host.configDir().toString())
                    .replace(":30443 check", ":30443");
            Files.writeString(host.configDir().resolve("haproxy.cfg"), asTerraformWould(template, edge));
            host.startHaproxy().output();
            OldTemplate.create(edge, host.name(), template);
            edge.create(Run.of("import", list, "--gateway", edge.name()).output());
            edge.ingress("grafana", "grafana.test");
            edge.awaitServed("shop.test");
            edge.awaitRefused("grafana.test");

            String objects = edge.cluster()
                    .kubectl("get", "edgegateways,alloweddomains,ingresses,configmaps", "-A", "-o", "yaml")
                    .output();
            String foretold = Run.withInput(
                            objects, "render", "-f", "-", "-g", edge.name(), "--only", "allow_domains.txt")
                    .out();
            assertThat(foretold).isEqualTo(".shop.test\ngrafana.test\nshop.test\n");

            try (Load load = edge.load("shop.test", Load.Kind.NEW_CONNECTIONS, Load.Kind.TLS)) {
                edge.cluster().apply(host.secret());
                edge.awaitReady();
                edge.awaitServed("grafana.test");
                edge.gateway().awaitCondition("BackendsHealthy", "True");
                assertThat(list).hasContent(foretold);

                Desk desk = new Desk(edge.cluster().kubeconfig());
                desk.install("edgegateway", "exec " + Operator.command() + " \"$@\"");
                Path mine = Folders.write(desk.home().resolve("allow_domains.txt"), LIST);
                String save = Manual.blocks("guides/migration.md", "Going back", "sh")
                        .get(0)
                        .replace("pve", edge.name())
                        .replace(" -A ", " -A -l " + Nodes.EDGE_LABEL + "=" + edge.name() + " ");
                desk.shell(save).output();
                assertThat(mine).hasContent(foretold);
                assertThat(desk.shell("cat allow_domains.*.old").output()).isEqualTo(LIST);

                edge.gateway().delete();
                assertThat(desk.shell(save).run().stderr()).contains("found no EdgeGateway");
                assertThat(mine).hasContent(foretold);
                edge.awaitRefused("grafana.test");
                assertThat(load.stop().failures()).isEmpty();
            }
            assertThat(list).hasContent(LIST);
        }
    }

    private static String asTerraformWould(String template, Edge edge) throws TemplateException {
        return Template.parse(template)
                .render(Map.of(
                        "idle_timeout", "50s",
                        "masters", servers(edge.nodes().controlPlanes(), "hostname"),
                        "workers", servers(edge.nodes().workers(), "name")));
    }

    private static void setUpAsAnsibleDid(Edge edge) throws TemplateException {
        String config = asTerraformWould(OldTemplate.TEXT, edge);
        edge.host().exec("""
                apt-get -qy --no-install-recommends install haproxy
                cat > /etc/haproxy/allow_domains.txt <<'END'
                %sEND
                cat > /etc/haproxy/haproxy.cfg <<'END'
                %sEND
                systemctl restart haproxy
                """.formatted(LIST, config)).output();
    }

    private static List<Map<String, String>> servers(List<Backend> nodes, String nameKey) {
        return nodes.stream()
                .map(node -> Map.of(nameKey, node.name(), "ip", node.address()))
                .toList();
    }
}
