package dev.edgegateway.e2e;

import static dev.edgegateway.e2e.HostChecks.assertNoFailure;
import static dev.edgegateway.e2e.HostChecks.assertWhole;
import static dev.edgegateway.e2e.HostChecks.resync;
import static dev.edgegateway.e2e.HostChecks.serving;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.SshKey;
import dev.edgegateway.lab.Wait;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SshIT {
    @ParameterizedTest
    @EnumSource(SshKey.Type.class)
    void keysWorkAsPeoplePasteThem(SshKey.Type type) {
        SshKey key = SshKey.generate(type, "open sesame");
        LoopbackHost host = LoopbackHost.builder()
                .clientKey(key)
                .hostKey(SshKey.generate(type))
                .start();
        host.printOnLogin("Welcome!\n3\nno final newline");
        String hashed = host.exec(
                        "echo '" + host.knownHosts() + "' >kh; ssh-keygen -q -H -f kh >/dev/null 2>&1; cat kh")
                .output();
        assertThat(hashed).startsWith("|1|");
        String knownHosts = "\uFEFF# " + host.address() + ":22 SSH-2.0-OpenSSH_9.2p1\n\nnot a line\n  " + hashed;
        try (Edge edge = Edge.builder().host(host).withoutSecret().create()) {
            edge.cluster()
                    .apply(host.secret(new SshKey(pasted(key.privateKey()), "", "open sesame\n"), pasted(knownHosts)));
            edge.awaitReady();
            assertWhole(host);
        }
    }

    @Test
    void eachFaultOfASecretIsNamedAndNoSecretIsEverShown() {
        SshKey key = SshKey.generate(SshKey.Type.ED25519, "right-passphrase");
        LoopbackHost host = LoopbackHost.builder().clientKey(key).start();
        String keyLine = key.privateKey().lines().skip(2).findFirst().orElseThrow();
        try (Edge edge = serving(Edge.builder().host(host), "shop.test")) {
            Load load = edge.load("shop.test");
            Map<String, String> faults = new LinkedHashMap<>();
            faults.put(
                    host.secret(new SshKey(key.privateKey(), "", "wrong-passphrase"), host.knownHosts()),
                    "passphrase is wrong");
            faults.put(host.secret(new SshKey(key.privateKey(), "", ""), host.knownHosts()), "needs a passphrase");
            faults.put(host.secret(new SshKey(key.publicKey(), "", ""), host.knownHosts()), "has a public key");
            faults.put(
                    host.secret(
                            new SshKey(key.privateKey().substring(0, 250), "", "right-passphrase"), host.knownHosts()),
                    "cut short");
            faults.put(host.secret(new SshKey("", "", ""), host.knownHosts()), "no ssh-privatekey");
            faults.put(host.secret(key, key.privateKey()), "not of the form HOST TYPE KEY");
            faults.put(host.secret(key, "elsewhere " + host.hostKey().publicKey()), "ssh-keyscan -p " + host.sshPort());
            faults.put(host.secret().replace("known_hosts", "known-hosts"), "rename that to known_hosts");
            List<String> shown = new ArrayList<>();
            faults.forEach((secret, cause) -> {
                edge.cluster().apply(secret);
                Wait.patiently()
                        .untilAsserted(() ->
                                assertThat(edge.awaitReason("SecretInvalid")).contains(cause));
                shown.add(edge.status().toString());
            });
            edge.cluster()
                    .client()
                    .secrets()
                    .inNamespace(Operator.NAMESPACE)
                    .withName(host.name())
                    .delete();
            Wait.patiently()
                    .untilAsserted(
                            () -> assertThat(edge.awaitReason("SecretInvalid")).contains("does not exist"));

            SshKey rotated = SshKey.generate();
            host.authorize(rotated.publicKey());
            edge.cluster().apply(host.secret(rotated, host.knownHosts()));
            edge.awaitReady();
            assertNoFailure(load);
            assertThat(shown + edge.operator().log() + edge.events())
                    .doesNotContain(keyLine, "right-passphrase", "wrong-passphrase");
        }
    }

    @Test
    void aChangedOrRevokedHostKeyGetsNothing() {
        LoopbackHost host = LoopbackHost.start();
        try (Edge edge = serving(Edge.builder().host(host), "shop.test")) {
            Load load = edge.load("shop.test");
            Resource live = edge.allowedDomain("live", "live.test");
            live.awaitReady();
            host.changeHostKey(SshKey.generate(SshKey.Type.ECDSA));
            assertThat(edge.awaitReason("HostKeyMismatch"))
                    .contains(host.hostKey().fingerprint());
            String log = host.sshdLog();
            Resource late = edge.allowedDomain("late", "late.test");
            late.awaitReason("Pending");
            assertThat(live.condition("Ready").path("status").asText()).isEqualTo("True");

            edge.cluster()
                    .apply(host.secret(
                            host.clientKey(),
                            host.knownHosts() + "@revoked * " + host.hostKey().publicKey()));
            resync(edge);
            edge.awaitReason("HostKeyMismatch");
            assertThat(host.sshdLog().substring(log.length()))
                    .contains("Connection from")
                    .doesNotContain("publickey");

            edge.cluster().apply(host.secret());
            late.awaitReady();
            assertNoFailure(load);
        }
    }

    @Test
    void aRefusedLoginBacksOffWhateverTheEventRate() {
        LoopbackHost host = LoopbackHost.builder().behindRelay().start();
        host.authorize(SshKey.generate().publicKey());
        try (Edge edge = Edge.builder().host(host).spec("resyncSeconds: 300").create()) {
            assertThat(edge.awaitReason("AuthenticationFailed")).contains(host.name(), "authorized_keys");
            for (int i = 0; i < 10; i++) {
                edge.ingress("name-" + i, "name-" + i + ".test");
                edge.patch("maxConnections: " + (100 + i));
            }
            edge.awaitReason("AuthenticationFailed");
            assertThat(host.relay().connections()).isEqualTo(1);

            host.authorize(host.clientKey().publicKey());
            resync(edge);
            edge.awaitServed("name-9.test");
        }
    }

    @Test
    void aRefusedLoginRecoversByItself() {
        LoopbackHost host = LoopbackHost.start();
        host.authorize();
        try (Edge edge = Edge.builder().host(host).create()) {
            edge.awaitReason("AuthenticationFailed");
            host.authorize(host.clientKey().publicKey());
            edge.awaitReady();
            assertWhole(host);
        }
    }

    @Test
    void aSilentHostRunsIntoDeadlinesAndHoldsUpNoOtherGateway() {
        LoopbackHost host = LoopbackHost.builder().behindRelay().start();
        try (Edge stuck = serving(Edge.builder().host(host), "shop.test");
                Edge other = Edge.start()) {
            Load load = stuck.load("shop.test", Load.Kind.TLS);
            host.relay().stall();
            stuck.ingress("late", "late.test");
            other.ingress("free", "free.test");
            other.awaitServed("free.test");
            assertThat(stuck.client().https("late.test").served()).isFalse();
            // First the open connection's call runs out, and then the new login.
            assertThat(stuck.awaitReason("HostUnreachable")).contains("no answer within");
            host.relay().resume();
            stuck.awaitServed("late.test");
            stuck.awaitReady();
            assertNoFailure(load);
        }
    }

    @Test
    void aDroppedConnectionIsReopenedWithoutAnyChangeOrAlarm() {
        LoopbackHost host = LoopbackHost.builder().behindRelay().start();
        try (Edge edge = Edge.builder().host(host).spec("resyncSeconds: 600").start()) {
            host.relay().cut();
            Wait.until("a new connection", () -> host.relay().connections() == 2);
            resync(edge);
            assertThat(edge.events()).noneMatch(event -> event.getType().equals("Warning"));
        }
    }

    @Test
    void onlyModernAlgorithmsAreOffered() throws IOException {
        LoopbackHost host = LoopbackHost.start();
        try (ServerSocket listener = new ServerSocket(Ports.reserve(), 1, InetAddress.getByName(host.address()));
                Edge edge = Edge.builder()
                        .host(host)
                        .withoutSecret()
                        .spec("hosts: ["
                                + host.entry().replace("port: " + host.sshPort(), "port: " + listener.getLocalPort())
                                + "]")
                        .create()) {
            edge.cluster()
                    .apply(host.secret(
                            host.clientKey(),
                            host.knownHosts().replace(":" + host.sshPort(), ":" + listener.getLocalPort())));
            try (Socket client = listener.accept()) {
                client.getOutputStream().write("SSH-2.0-Listener\r\n".getBytes(UTF_8));
                java.io.DataInputStream in = new java.io.DataInputStream(client.getInputStream());
                while (in.readByte() != '\n') {
                    continue;
                }
                String offer = new String(in.readNBytes(in.readInt()), UTF_8);
                assertThat(offer)
                        .contains(
                                "curve25519-sha256",
                                "ssh-ed25519",
                                "rsa-sha2-512",
                                "chacha20-poly1305",
                                "kex-strict-c-v00")
                        .doesNotContain("sha1", "cbc", "arcfour", "md5", "ssh-rsa", "ssh-dss", "3des");
            }
        }
    }

    private static String pasted(String text) {
        return text.strip().replace("\n", "\r\n");
    }
}
