package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.Manual;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.ProxyProtocol;
import dev.edgegateway.lab.SshKey;
import dev.edgegateway.lab.Story;
import dev.edgegateway.lab.UdpEcho;
import dev.edgegateway.lab.Wait;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** The command init, with a real ssh, Debian host, API server and operator. */
@Story
class InitIT extends InitFixture {
    @Test
    @Order(1)
    void itStopsWithoutTheChart() {
        assertThat(refusal(init("--yes"))).contains("lacks the chart", "helm install");
        operator = Operator.start(cluster);
    }

    @Test
    @Order(2)
    void itStopsAtALoginThatFailsOrIsNotRoots() {
        admin.run("""
                useradd --create-home --password '*' alice
                install -D -m 644 /root/.ssh/authorized_keys /home/alice/.ssh/authorized_keys
                """);
        assertThat(refusal(desk.edgegateway("init", "bob@pve"))).contains("Permission denied", "ssh bob@pve");
        assertThat(refusal(desk.edgegateway("init", "alice@pve"))).contains("is not root", "root@pve");
    }

    @Test
    @Order(3)
    void itStopsAtAllThatNeedsItsPortsAndAtSomeonesConfig() {
        admin.run("""
                systemd-run --unit squatter --socket-property ListenStream=443 true
                mkdir /etc/haproxy; echo '# mine' >/etc/haproxy/haproxy.cfg
                mkdir -p /etc/pve/local; echo 'acmedomain0: pve.example.com' >/etc/pve/local/config
                apt-get -qy --no-install-recommends install nftables
                nft 'table ip owners { chain in { type nat hook prerouting priority dstnat; tcp dport { 25, 80 } dnat to 10.9.9.9; }; }'
                """);

        assertThat(refusal(init("--yes")))
                .contains(
                        "port 443 of the host is taken by systemd",
                        "someone's own config",
                        "docs/guides/migration.md",
                        "DNAT rule of the host takes port 80 of " + host.address(),
                        "renews its own certificate on port 80");

        assertNothingIsMade();
        admin.run("systemctl stop squatter.socket; rm -r /etc/haproxy; nft delete table ip owners");
    }

    @Test
    @Order(4)
    void itSaysWhatItWillDoAndDoesNothingWithoutAYes() {
        admin.run("""
                echo 'acmedomain0: pve.example.com,plugin=dns' >/etc/pve/local/config
                echo 'echo Welcome; echo config foreign' >/root/.bashrc
                """);
        Path folder = desk.home().resolve("never");

        Command.Result dry = init("--dry-run", "-o", folder).run();
        assertThat(dry.output())
                .contains("toward the Nodes is " + host.address(), "Found no ingress controller", "Run host-setup");
        assertThat(dry.stderr()).contains("cannot order a certificate of its own on port 80");
        assertThat(refusal(init().input("no\n"))).contains("nothing was changed");
        assertThat(refusal(init())).contains("--yes");

        assertNothingIsMade();
        assertThat(folder).doesNotExist();
    }

    @Test
    @Order(5)
    void aRunThatFailsOnTheHostOrIsCutOffCanBeRepeated() {
        admin.run("mv /var/cache/apt/archives/haproxy_*.deb /root");
        assertThat(refusal(init("--yes"))).contains("E: ", "failed on the host");
        assertNothingIsMade();

        // The connection drops in the middle of host-setup.
        admin.run("""
                mv /root/haproxy_*.deb /var/cache/apt/archives
                echo 'DPkg::Post-Invoke { "rm /etc/apt/apt.conf.d/cut; kill $(pgrep -f ^sshd:.root)"; };' >/etc/apt/apt.conf.d/cut
                """);
        assertThat(refusal(init("--yes"))).contains("was cut off");
        Wait.until(
                "host-setup to finish by itself",
                () -> host.exec("test $(stat -c %U /etc/haproxy/edgegateway) = edgegateway")
                        .succeeded());

        operator.stop();
        assertThat(refusal(init("--yes", "--timeout=1", "--address", host.address() + ":2222")))
                .contains("the operator has not reported", "former key still logs in");
        operator.restart();

        assertThat(init("--address", host.address() + ":22").input("y\n").output())
                .contains("Change the EdgeGateway edge", "is Ready");
        assertThat(admin.run("cat ~edgegateway/.ssh/authorized_keys")).hasLineCount(1);
        cluster.kubectl("create", "ingress", "shop", "--rule=" + SHOP + "/*=shop:80")
                .output();
        Wait.until("the name to be admitted", () -> client().http(SHOP).status() == 301);
    }

    @Test
    @Order(6)
    void aSecondRunAsksNothingAndChangesNothing() {
        String files = "find /etc /var/lib/edgegateway /usr/local -printf '%p %T@\\n' | sort";
        String before = admin.run(files);
        JsonNode secret = cluster.get(SECRET);
        JsonNode gateway = cluster.get(GATEWAY);

        assertThat(init().output()).contains("nothing to change", "is Ready");

        assertThat(admin.run(files)).isEqualTo(before);
        assertThat(cluster.get(SECRET)).isEqualTo(secret);
        assertThat(cluster.get(GATEWAY).path("spec")).isEqualTo(gateway.path("spec"));
        assertThat(cluster.get(GATEWAY).at("/metadata/annotations")).isEqualTo(gateway.at("/metadata/annotations"));
    }

    @Test
    @Order(7)
    void thePrivateKeyIsOnNeitherDisk() {
        String line = key().privateKey().lines().toList().get(4);
        String encoded = cluster.get(SECRET).at("/data/ssh-privatekey").asText();

        assertThat(Command.of("grep", "-rlF", "-e", line, "-e", encoded, desk.home())
                        .run()
                        .exitCode())
                .isEqualTo(1);
        assertThat(host.exec("grep -rlF -e '" + line + "' /etc /root /tmp /var/lib/edgegateway /var/log /var/tmp")
                        .exitCode())
                .isEqualTo(1);
    }

    @Test
    @Order(8)
    void aNewKeyLogsInBeforeTheOldOneStopsTo() {
        SshKey old = key();
        assertThat(logsIn(old)).isTrue();
        long worker = host.workerPid();

        try (Load load = Load.start(client(), SHOP, Load.Kind.NEW_CONNECTIONS)) {
            init("--rotate-key", "--yes").output();
            assertThat(load.stop().failures()).isEqualTo(Map.of());
        }

        assertThat(logsIn(key())).isTrue();
        assertThat(host.sshdLog()).doesNotContain("authenticating user edgegateway");
        assertThat(logsIn(old)).isFalse();
        assertThat(host.workerPid()).isEqualTo(worker);
    }

    @Test
    @Order(9)
    void oneStepTurnsServicesOnAndNoPortInUseIsLostUnasked() {
        admin.run("echo 1 >/proc/sys/net/ipv4/ip_forward");
        init("--service-ports=19132", "--public-address=home.example.com", "--yes")
                .output();
        cluster.apply("""
                apiVersion: v1
                kind: Service
                metadata: {name: game, namespace: default}
                spec:
                  type: LoadBalancer
                  loadBalancerClass: edgegateway.dev/edge
                  ports: [{port: 19132, nodePort: 31132, protocol: UDP}]
                """);
        game = new UdpEcho("game", host.nodeAddress(1), 31_132);
        awaitGame();
        Wait.until(
                "the Service to get the public address",
                () -> cluster.get("/api/v1/namespaces/default/services/game")
                        .at("/status/loadBalancer/ingress/0/hostname")
                        .asText()
                        .equals("home.example.com"));

        assertThat(refusal(init("--udp-ports=53", "--yes")))
                .contains("UDP 19132 of the Service default/game", "--close-ports 19132");

        assertThat(admin.run("cat /etc/edgegateway-udp.ports /etc/edgegateway-tcp.ports")
                        .lines())
                .containsExactly("19132", "19132");
    }

    @Test
    @Order(10)
    void theGuideForATheftLeavesNothingOfTheThief() {
        SshKey stolen = key();
        admin.ssh("edgegateway", stolen, host.knownHosts(), "sh -e", """
                        echo 'sleep 0.02; exec setsid -f sh /var/tmp/thief' >/var/tmp/thief
                        setsid -f sh /var/tmp/thief </dev/null >/dev/null 2>&1
                        setsid -f sleep 600 </dev/null >/dev/null 2>&1
                        cd /etc/haproxy/edgegateway
                        printf 'program thief\\n  command /bin/sleep 601\\n' >>current/haproxy.cfg
                        kill -USR2 $(cat /run/haproxy/haproxy.pid)
                        touch thief
                        """).output();
        Wait.until(
                "the thief's config to start its program",
                () -> host.exec("pgrep -f '^/bin/sleep 601'").succeeded());
        admin.run("install -D -o edgegateway /dev/null /var/spool/cron/crontabs/edgegateway");
        int starts = admin.starts();

        String line = Manual.blocks("guides/rotate-the-key.md", "After a theft", "sh")
                .get(0)
                .strip();
        desk.edgegateway(Stream.of(line.split(" ")).skip(1).toArray())
                .input("y\n")
                .output();

        assertThat(admin.run("ps --no-headers -o args -u edgegateway")).doesNotContain("sleep", "thief");
        assertThat(
                        admin.run(
                                "find /etc/haproxy /var/tmp /var/spool -name '*thief*' -o -name '*stolen*' -o -path '*/crontabs/*'"))
                .isEmpty();
        assertThat(admin.starts()).isEqualTo(starts + 1);
        assertThat(logsIn(stolen)).isFalse();
        assertThat(client().http(SHOP).status()).isEqualTo(301);
        awaitGame();
    }

    @Test
    @Order(11)
    void theManifestsForGitBringTheGatewayBack() {
        Path folder = desk.home().resolve("git/edge");
        Command.Result written = init("-o", folder, "--yes").run();
        assertThat(written.exitCode()).as(written.stderr()).isZero();
        assertThat(written.stderr()).contains("edge-ssh.secret.yaml is the Secret");
        assertThat(desk.shell("cd git/edge; stat -c '%n %a' $(ls -A)").output().lines())
                .containsExactlyInAnyOrder("edge-ssh.secret.yaml 600", "edge.gateway.yaml 644");
        assertThat(Folders.read(folder.resolve("edge.gateway.yaml")))
                .contains("ownerId")
                .doesNotContain("status", "uid", "resyncSeconds");

        cluster.kubectl("delete", "--filename", folder).output();
        cluster.kubectl("apply", "--filename", folder).output();

        assertThat(init("-o", folder).output()).contains("nothing to change", "is Ready");
    }

    @Test
    @Order(12)
    void itLeavesTheKeyOfAnotherGatewayAlone() {
        SshKey key = key();
        cluster.kubectl("delete", "edgegateway", "edge").output();

        assertThat(refusal(init("--name=other", "--yes", "--rotate-key"))).contains("belongs to the gateway", "/edge");

        assertThat(logsIn(key)).isTrue();
    }

    @Test
    @Order(13)
    void itServesTwoGatewaysAndPublishesNothingPrivate() {
        addGateway("external", 31_080);
        addGateway("internal", 32_080);
        addRoute("blog", "external", "true");
        addRoute("admin", "external", "lan");
        addRoute("wiki", "internal", "true");
        try (Backend external = Backend.start("external", host.nodeAddress(1), 31_080, 31_081);
                Backend internal = Backend.start("internal", host.nodeAddress(1), 32_080, 32_081)) {
            external.expectProxyProtocol(ProxyProtocol.V2, ProxyProtocol.V2);
            assertThat(refusal(init("--yes")))
                    .contains("admin.example.com through blog.example.com", "--accept-exposure");
            assertThat(cluster.get(GATEWAY).isMissingNode()).isTrue();
            external.checkHost(true);

            assertThat(init().input("y\n").output())
                    .containsSubsequence(
                            "become public:",
                            "blog.example.com",
                            "kept to the LAN",
                            "admin.example.com",
                            "wiki.example.com",
                            "left out:",
                            SHOP,
                            "Go on?");

            Client stranger = client().from(host.nodeAddress(2));
            assertThat(stranger.https("blog.example.com").header("X-Client")).isEqualTo(host.nodeAddress(2));
            assertThat(cluster.get(GATEWAY).at("/spec/http/proxyProtocol").asText())
                    .isEqualTo("V2");
            assertThat(stranger.https("admin.example.com").served()).isFalse();
            assertThat(stranger.https("wiki.example.com").served()).isFalse();
            cluster.kubectl(
                            "patch",
                            "edgegateway",
                            "edge",
                            "--type=merge",
                            "-p",
                            "spec: {lanSources: [" + host.nodeAddress(3) + "]}")
                    .output();
            Wait.until(
                    "the LAN to reach the internal Gateway",
                    () -> client().from(host.nodeAddress(3))
                            .https("wiki.example.com")
                            .backend()
                            .equals(internal.name()));
        }
    }
}
