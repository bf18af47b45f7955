package dev.edgegateway.e2e;

import static dev.edgegateway.e2e.DebianAdmin.CONFIG;
import static dev.edgegateway.e2e.DebianAdmin.HOME;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.LoadBalancer;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.SshKey;
import dev.edgegateway.lab.Wait;
import java.util.List;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** A fresh Debian host that the host-setup script prepares, managed as the user edgegateway. */
class DebianWithoutRootIT {
    @Nested
    class Debian12 extends Story {
        Debian12() {
            super(Debian.BOOKWORM);
        }
    }

    @Nested
    class Debian13 extends Story {
        Debian13() {
            super(Debian.TRIXIE);
        }
    }

    abstract static class Story extends DebianStory {
        private static final String USER = "edgegateway";

        private final SshKey key = SshKey.generate();
        private String knownHosts;

        Story(Debian release) {
            super(release);
        }

        @Test
        @Order(1)
        void theScriptPreparesAFreshHostAndPrintsAKnownHostsLineThatWorks() {
            String script = DebianAdmin.setupScript(key);
            assertThat(script).startsWith("#!/bin/sh\n");
            knownHosts = admin.ssh("root", host.clientKey(), host.knownHosts(), "sh -s " + host.address(), script)
                    .output();
            assertThat(knownHosts).hasLineCount(1).startsWith(host.address() + " ssh-ed25519 ");
            assertThat(host.exec("edgegateway-host list").stderr()).contains("no release");

            host.logInAs(USER);
            edge = Edge.builder().host(host).withoutSecret().create();
            edge.cluster().apply(host.secret(key, knownHosts));
            edge.awaitReady();
            admit("shop");

            assertThat(edge.client().http(SHOP, "/logged").status()).isEqualTo(301);
            assertThat(admin.run("journalctl --sync; journalctl -u haproxy")).contains("GET /logged");
            assertThat(admin.run("cat /etc/haproxy/edgegateway-original/haproxy.cfg"))
                    .isEqualTo(admin.packagedConfig());
        }

        @Test
        @Order(2)
        void theUserMayBindLowPortsAndWriteItsFolderAndNoMore() {
            assertThat(admin.haproxyUsers().split(" ")).containsOnly(USER);
            assertThat(admin.run("cat /proc/" + admin.masterPid() + "/status"))
                    .contains("CapEff:\t0000000000000400", "CapBnd:\t0000000000000400", "NoNewPrivs:\t1");
            assertThat(admin.run("cat ~edgegateway/.ssh/authorized_keys")).startsWith("restrict ssh-ed25519 ");
            assertThat(admin.has("/usr/bin/sudo")).isFalse();

            String look = "id -Gn; find /etc /usr/local /var -writable ! -type l -print -prune 2>/dev/null | sort";
            assertThat(admin.ssh(USER, key, knownHosts, look, "").output().lines())
                    .containsExactly(USER, HOME, "/var/tmp");
        }

        @Test
        @Order(3)
        void aSecondRunRestartsNothing() {
            String master = admin.masterPid();
            long worker = host.workerPid();
            admin.storeSetupScript(key);
            withNoFailedRequest(() -> {
                String line = admin.run("sh /root/setup.sh");
                assertThat(admin.ssh(USER, key, line, "true", "").succeeded()).isTrue();
                admit("again");
            });

            assertThat(admin.masterPid()).isEqualTo(master);
            assertThat(host.workerPid()).isEqualTo(worker);
        }

        @Test
        @Order(4)
        void reloadsAndTheirChecksWork() {
            admin.run("systemd-run --unit squatter --socket-property ListenStream=0.0.0.0:81 true");
            withNoFailedRequest(() -> {
                reconfigure(41);
                edge.patch("tcp: [{name: low, port: 81, targetPort: 30080, pool: Workers}]");
                assertThat(edge.awaitReason("PortInUse")).contains(":81");
                admin.run("systemctl stop squatter.socket");
                edge.awaitReady();
                assertThat(new Client(host.address(), 81, 0).http(SHOP).served())
                        .isTrue();

                edge.patch("stats: {enabled: true, bindAddress: 192.0.2.1}");
                assertThat(edge.awaitReason("AddressMissing")).contains("192.0.2.1");
                edge.patch("stats: null");
                edge.awaitReady();
            });
            edge.patch(FAILS_TO_START);
            assertThat(edge.awaitReason("ReloadFailed")).contains("journalctl -u haproxy");
            edge.patch("extraConfig: null");
            edge.awaitReady();
            assertThat(edge.client().https(SHOP).served()).isTrue();
        }

        @Test
        @Order(5)
        void aRollbackHoldsUntilResumeWhateverAnotherUserLocks() {
            admin.runAs("nobody", """
                    for path in $(find /etc/haproxy -readable ! -type l); do exec 9<"$path"; flock 9; sleep 20 >/dev/null 2>&1 & done
                    """).output();
            withNoFailedRequest(() -> {
                assertThat(admin.run("edgegateway-host rollback")).contains("Rolled back");
                edge.awaitReason("RolledBack");
                assertThat(admin.run("cat " + CONFIG)).doesNotContain("listen low");
                assertThat(admin.run("find " + HOME + " ! -user " + USER)).isEmpty();
                Command.Result refused = host.exec("edgegateway-host rollback zzz");
                assertThat(refused.exitCode()).isEqualTo(1);
                assertThat(refused.stderr()).contains("zzz");

                admin.runAs(USER, "edgegateway-host resume").output();
                edge.awaitReady();
            });
        }

        @Test
        @Order(6)
        void driftIsRepairedAndAWipeOfRootsFolderTakesTheScript() {
            withNoFailedRequest(() -> {
                admin.run("echo '# mine' >>" + CONFIG);
                awaitRepair("haproxy.cfg was edited");
                assertThat(admin.run("cat " + HOME + "/edits/*/haproxy.cfg")).endsWith("# mine");
                host.runtime("add map domains.map stray.example.com https");
                awaitRepair("other entries");
                edge.awaitRefused("stray.example.com");
                admin.run("flock /etc/haproxy/edgegateway/.lock sh -c 'rm -r " + HOME + "/*'");
                awaitRepair("the release was gone");

                admin.run("flock /etc/haproxy/edgegateway/.lock mv /etc/haproxy /root/wiped");
                assertThat(edge.awaitReason("ModeMismatch")).contains("host-setup");
                admin.run("sh /root/setup.sh");
                edge.awaitReady();
                admit("rebuilt");
            });
        }

        @Test
        @Order(7)
        void aStoppedServiceIsReportedAndStartsWithTheNamesThatCameMeanwhile() {
            admin.run("systemctl stop haproxy");
            assertThat(edge.awaitReason("ServiceStopped")).contains("systemctl restart haproxy");
            edge.ingress("late", "late.example.com");
            Wait.until(
                    "the name to be stored",
                    () -> admin.run("cat /etc/haproxy/domains.map").contains("late.example.com"));
            assertThat(admin.masterPid()).isEqualTo("0");

            admin.run("systemctl restart haproxy");

            assertThat(edge.client().https("late.example.com").served()).isTrue();
            edge.awaitReady();
        }

        @Test
        @Order(7)
        void aServicesPortThatIsTakenAsHaproxyStartsKeepsNoOtherPortDown() {
            edge.patch("services: {ports: ['2525']}");
            try (LoadBalancer mail = new LoadBalancer(edge, "mail", "spec: {ports: [{port: 2525}]}")) {
                mail.awaitReason("Live");
                edge.patch("suspend: true");
                edge.awaitReason("Suspended");
                admin.run("""
 systemctl stop haproxy
 systemd-run --unit early --socket-property ListenStream=0.0.0.0:2525 true
 ! systemctl start haproxy""");
                Wait.until(
                        "systemd to have tried again twice",
                        () -> Integer.parseInt(admin.run("systemctl show --value -p NRestarts haproxy")) > 1);
                assertThat(admin.run("systemctl show --value -p StartLimitIntervalUSec haproxy"))
                        .isEqualTo("0");

                edge.patch("suspend: false");
                edge.awaitServed(SHOP);
                mail.awaitReason("PortInUse");
                admin.run("systemctl stop early.socket");
            }
            edge.patch("services: null");
            edge.awaitReady();
        }

        @Test
        @Order(8)
        void rootIsAModeMismatch() {
            withNoFailedRequest(() -> {
                edge.cluster().apply(host.secret());
                logInAs("root");
                assertThat(edge.awaitReason("ModeMismatch")).contains("user: edgegateway");
                assertThat(admin.run("find " + HOME + " ! -user " + USER)).isEmpty();
                edge.cluster().apply(host.secret(key, knownHosts));
                logInAs(USER);
                edge.awaitReady();
            });
        }

        @Test
        @Order(9)
        void rootNeverRunsWhatTheUserWrote() {
            edge.patch("suspend: true");
            edge.awaitReason("Suspended");
            admin.runAs(USER, """
                    cd /etc/haproxy/edgegateway
                    echo 'io.open("/root/marker", "w")' >marker.lua
                    printf 'global\\n  lua-load %s/marker.lua\\n' "$PWD" >>current/haproxy.cfg
                    echo 'open my $file, ">", "/root/marker"; print "ran as ", scalar getpwuid $>, "\\e[2J"' >host.pl
                    """).output();

            withNoFailedRequest(() -> {
                admin.reinstall();
                admin.upgrade();
                admin.run("sh /root/setup.sh; service haproxy reload");
                host.exec("SYSTEMCTL_SKIP_REDIRECT=1 /etc/init.d/haproxy start");
                assertThat(admin.run("edgegateway-host list")).isEqualTo("ran as edgegateway[2J");
                assertThat(admin.runAs("nobody", "edgegateway-host list").stderr())
                        .contains("run this as root");
            });
            host.reboot();

            assertThat(edge.client().https(SHOP).served()).isTrue();
            assertThat(admin.haproxyUsers().split(" ")).containsOnly(USER);
            assertThat(admin.has("/root/marker")).isFalse();
            // The marker does appear when root is careless, so its absence means something.
            admin.run("haproxy -c -f " + CONFIG + "; rm /root/marker");
        }

        @Test
        @Order(10)
        void rootNeverFollowsTheUsersLinks() {
            // dpkg replaces a config that is as the package shipped it, without a question.
            admin.run("mkdir /root/private; cp /var/lib/edgegateway/haproxy.cfg.debian /root/private/haproxy.cfg");
            String look = "find /root/private -printf '%p %u %m %s %T@\\n'";
            String before = admin.run(look);
            admin.runAs(USER, """
                    cd /etc/haproxy/edgegateway
                    cp -P current kept
                    ln -sfn /root/private current
                    ln -s /root/private releases/setup
                    ln -s /root/private /run/haproxy/link
                    """).output();

            withNoFailedRequest(() -> {
                admin.upgrade();
                admin.run("sh /root/setup.sh; systemd-tmpfiles --create haproxy.conf");
                admin.runAs(USER, "cd " + HOME + "; mv -T kept current; rm releases/setup")
                        .output();
                edge.patch("suspend: false");
                edge.awaitReady();
            });

            assertThat(admin.run(look)).isEqualTo(before);
            assertThat(admin.run("cat " + CONFIG)).doesNotContain("marker");
            assertThat(admin.run("edgegateway-host list")).contains("REVISION");
        }

        @Test
        @Order(11)
        void restoreSaysThatItNeedsRoot() {
            withNoFailedRequest(
                    () -> assertThat(deleteWithRestore("NotRestored")).contains("needs root"));
        }

        @Test
        @Order(12)
        void undoRefusesAConfigThatTheUserCouldWrite() {
            admin.run("chown " + USER + " /var/lib/edgegateway/haproxy.cfg.debian");
            withNoFailedRequest(() -> {
                Command.Result refused = undo();
                assertThat(refused.exitCode()).isEqualTo(1);
                assertThat(refused.stderr()).contains("can write /var/lib/edgegateway/haproxy.cfg.debian");
            });
            assertThat(admin.ssh(USER, key, knownHosts, "true", "").succeeded()).isTrue();
            admin.run("chown root /var/lib/edgegateway/haproxy.cfg.debian");
        }

        @Test
        @Order(13)
        void anUndoThatIsCutShortAtAnyStepNeverHasRootRunWhatTheUserWrote() {
            admin.runAs(USER, """
                    cd /etc/haproxy/edgegateway
                    echo 'io.open("/root/marker", "w")' >marker.lua
                    printf 'global\\n  lua-load %s/marker.lua\\n' "$PWD" >>current/haproxy.cfg
                    ln -s /root/private releases/link
                    setsid sleep 600 >/dev/null 2>&1 &
                    """).output();
            String script = Operator.command("host-setup", "--undo").output();

            for (String step : List.of("for file in", "dpkg-divert", "systemctl daemon-reload", "tries=0")) {
                assertThat(script).containsOnlyOnce(step);
                Command.Result cut = asRoot(script.replace(step, "exit 9; " + step));
                assertThat(cut.exitCode()).as(cut.stderr()).isEqualTo(9);
                // As a reboot would.
                host.exec("systemctl daemon-reload; systemctl reset-failed haproxy; systemctl restart haproxy");
                assertThat(admin.has("/root/marker")).as(step).isFalse();
            }
        }

        @Test
        @Order(14)
        void undoLeavesAHostThatCanBePreparedAgain() {
            // The wipe of /etc/haproxy took the original, and the error pages that the package's config names.
            Command.Result undone = undo();
            assertThat(undone.exitCode()).isEqualTo(1);
            assertThat(undone.stderr()).contains("all is undone, but HAProxy does not start");
            admin.run("""
                    dpkg-deb --fsys-tarfile /var/cache/apt/archives/haproxy_*.deb | tar -x -C / ./etc/haproxy/errors
                    systemctl stop haproxy; systemctl reset-failed; systemctl start haproxy
                    """);

            assertThat(admin.haproxyUsers()).isEqualTo("root haproxy");
            assertThat(admin.run("cat " + CONFIG)).startsWith(admin.packagedConfig());
            assertThat(admin.run("find /etc /var /run /usr/local -nouser -o -nogroup -o -name '*edgegateway*'"))
                    .isIn("", "/etc/haproxy/edgegateway-original");
            assertThat(admin.run("dpkg-divert --list '*haproxy*'; getent passwd edgegateway || true"))
                    .isEmpty();
            assertThat(admin.has("/root/private/haproxy.cfg")).isTrue();
            assertThat(undo().stderr()).contains("nothing to undo");

            admin.run("sh /root/setup.sh");
            assertThat(admin.haproxyUsers().split(" ")).containsOnly(USER);
        }

        private Command.Result undo() {
            return asRoot(Operator.command("host-setup", "--undo").output());
        }

        private Command.Result asRoot(String script) {
            return admin.ssh("root", host.clientKey(), host.knownHosts(), "sh", script);
        }
    }
}
