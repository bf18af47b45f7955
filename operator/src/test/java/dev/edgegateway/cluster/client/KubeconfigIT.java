package dev.edgegateway.cluster.client;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Daemon;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.ForwardProxy;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.Yaml;
import dev.edgegateway.model.BadInput;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each kubeconfig is given to kubectl and to our client, and the API server says who each of them is. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Execution(ExecutionMode.SAME_THREAD)
class KubeconfigIT {
    private static final String REVIEWS = "/apis/authentication.k8s.io/v1/selfsubjectreviews";
    private static final String PLUGIN =
            "exec: {apiVersion: client.authentication.k8s.io/v1, interactiveMode: IfAvailable, ";

    private final Path folder = Folders.temporary();
    private final Cluster cluster = Cluster.shared();
    private final int apiPort = cluster.client().getMasterUrl().getPort();
    private final ForwardProxy proxy = new ForwardProxy(apiPort);
    private String token;

    @BeforeAll
    void writeCredentials() {
        cluster.apply("""
                {apiVersion: v1, kind: ServiceAccount, metadata: {name: kubeconfigs, namespace: default}}
                ---
                apiVersion: rbac.authorization.k8s.io/v1
                kind: ClusterRoleBinding
                metadata: {name: kubeconfigs}
                roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: cluster-admin}
                subjects: [{kind: ServiceAccount, name: kubeconfigs, namespace: default}]
                """);
        token = cluster.kubectl("create", "token", "kubeconfigs", "--namespace=default")
                .output()
                .strip();
        Folders.write(folder.resolve("token"), token + "\n");
        Folders.write(folder.resolve("plugin"), """
                #!/bin/sh
                echo 'Logging in' >&2
                [ "$1 $GREETING" = 'a $b hello' ] || exit 7
                case $KUBERNETES_EXEC_INFO in *'"interactive":false'*) ;; *) exit 8 ;; esac
                case $KUBERNETES_EXEC_INFO in *'"config":{"audience":"lab"}'*) ;; *) exit 9 ;; esac
                echo '{"apiVersion": "client.authentication.k8s.io/v1", "kind": "ExecCredential", "status": {"token": "%s"}}'
                """.formatted(token)).toFile().setExecutable(true);
    }

    @AfterAll
    void stopTheProxy() {
        proxy.close();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "tokenFile: token",
                "tokenFile: token, as: someone",
                "tokenFile: token, as: someone, as-groups: [a, b], as-uid: '7', as-user-extra: {example.com/scope: [x, z]}",
                PLUGIN
                        + "command: ./plugin, args: [a $b], env: [{name: GREETING, value: hello}], provideClusterInfo: true}",
                PLUGIN + "command: no-such-plugin}, token: TOKEN"
            })
    void weAreTheUserThatKubectlIs(String user) throws BadInput {
        assertSameUser(kubeconfig("", user.replace("TOKEN", token)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "socks5"})
    void aProxyLeadsToAServerThatOnlyItCanName(String scheme) throws BadInput {
        assertSameUser(behind(scheme + "://" + ForwardProxy.LOGIN + "@127.0.0.1:" + proxy.port(), ""));
    }

    @Test
    void aProxyMaySpeakTls() throws BadInput {
        int port = Ports.reserve();
        Command.of("sh", "-ec", """
                cd "$0"
                openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=proxy \\
                  -addext subjectAltName=IP:127.0.0.1,DNS:localhost -keyout proxy.crt.key -out proxy.crt
                (cat proxy.crt; echo "$1" | base64 -d) >both.crt
                """, folder, cluster.client().getConfiguration().getCaCertData())
                .output();
        Path config = Folders.write(
                folder.resolve("proxy.cfg"), """
                listen proxy
                  bind 127.0.0.1:%d ssl crt %s
                  server plain 127.0.0.1:%d
                """.formatted(port, folder.resolve("proxy.crt"), proxy.port()));
        try (Daemon tls = Daemon.start("tls-proxy-" + port, Command.of("haproxy", "-W", "-db", "-f", config))) {
            tls.awaitLog("Loading success");
            assertSameUser(behind(
                    "https://" + ForwardProxy.LOGIN + "@127.0.0.1:" + port,
                    ", certificate-authority: both.crt, certificate-authority-data: null"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"ec -pkeyopt ec_paramgen_curve:prime256v1", "rsa:2048"})
    void aClientKeyInPkcs8IsRead(String kind) throws BadInput {
        Command.of(
                        "sh",
                        "-ec",
                        "cd $0; openssl req -x509 -newkey $1 -nodes -subj /CN=me -keyout me.key -out me.crt",
                        folder,
                        kind)
                .output();

        assertSameUser(kubeconfig("", "client-certificate: me.crt, client-key: me.key, tokenFile: token"));
    }

    @Test
    void aRefusalNamesItsCause() {
        assertThat(status(kubeconfig("", "token: expired"))).contains("401");
        assertThat(status(kubeconfig("", "tokenFile: token, as: someone"))).contains("may not list");
        assertThat(status(kubeconfig("", "tokenFile: token, as-groups: [a]"))).contains("no user in as");
        assertThat(status(kubeconfig("", PLUGIN + "command: ./plugin}")))
                .contains("Logging in", "./plugin exited with 7");
        assertThat(status(kubeconfig("", PLUGIN + "command: no-such-plugin, installHint: Get it.}")))
                .contains("no-such-plugin cannot be run", "Get it.");
        assertThat(status(behind("http://user:wrong@127.0.0.1:" + proxy.port(), "")))
                .contains("through the proxy 127.0.0.1", "407")
                .doesNotContain("wrong");
    }

    private Path behind(String proxyUrl, String more) {
        return kubeconfig(
                "server: 'https://%s:%d', tls-server-name: localhost, proxy-url: '%s'%s"
                        .formatted(ForwardProxy.NAME, apiPort, proxyUrl, more),
                "tokenFile: token");
    }

    private Path kubeconfig(String server, String user) {
        ObjectNode config = Yaml.parse(Folders.read(cluster.kubeconfig()));
        config.withObject("/clusters/0/cluster")
                .<ObjectNode>setAll(Yaml.parse(
                        "extensions: [{name: client.authentication.k8s.io/exec, extension: {audience: lab}}]"))
                .setAll(Yaml.parse("{" + server + "}"));
        config.withObject("/users/0").set("user", Yaml.parse("{" + user + "}"));
        return Folders.write(folder.resolve("kubeconfig"), config.toString());
    }

    private static String status(Path kubeconfig) {
        Command.Result result =
                Operator.command("status").environment("KUBECONFIG", kubeconfig).run();
        assertThat(result.exitCode()).as(result.stdout()).isEqualTo(1);
        return result.stderr();
    }

    private void assertSameUser(Path kubeconfig) throws BadInput {
        JsonNode kubectl = Yaml.parse(cluster.kubectl("auth", "whoami", "--output=json", "--kubeconfig", kubeconfig)
                .output());
        Config config = Kubeconfig.load(List.of(kubeconfig.toString()), null, "");
        try (KubernetesClient client = Kubeconfig.client(config)) {
            String ours = client.raw(
                    REVIEWS, "POST", Map.of("apiVersion", "authentication.k8s.io/v1", "kind", "SelfSubjectReview"));

            assertThat(Yaml.parse(ours).at("/status/userInfo")).isNotEmpty().isEqualTo(kubectl.at("/status/userInfo"));
        }
    }
}
