package dev.edgegateway.e2e;

import static dev.edgegateway.e2e.DebianAdmin.CONFIG;
import static dev.edgegateway.e2e.DebianAdmin.HOME;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Wait;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** A Debian host with a past: adopted as root, converted to the mode without root, and converted back. */
class DebianConversionIT {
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
        private String edited;
        private String spec;

        Story(Debian release) {
            super(release);
        }

        @Test
        @Order(1)
        void aFailedInstallIsReportedAndTriedAgain() {
            admin.run("mv /var/cache/apt/archives/haproxy_*.deb /root");
            edge = Edge.builder().host(host).create();
            assertThat(edge.awaitReason("InstallFailed")).contains("apt sources", "E: ");

            // The hook edits the stock config before the operator can see it, as an administrator would have.
            admin.run("""
                    echo 'DPkg::Post-Invoke { "sed -i s/50000/60000/ /etc/haproxy/haproxy.cfg"; };' >/etc/apt/apt.conf.d/edit
                    mv /root/haproxy_*.deb /var/cache/apt/archives
                    """);

            edge.gateway().awaitEvent("Installed");
            admin.run("rm /etc/apt/apt.conf.d/edit");
        }

        @Test
        @Order(2)
        void theOperatorAndTheScriptLeaveAnEditedStockConfigAlone() {
            edited = admin.packagedConfig().replace("50000", "60000");
            assertThat(edge.awaitReason("ForeignConfig")).contains("adopt: true");
            admin.storeSetupScript(host.clientKey());

            assertThat(refusal()).contains("is not Debian's");
            admin.run("install -m 600 %1$s /root/mine.cfg; ln -sf /root/mine.cfg %1$s".formatted(CONFIG));
            assertThat(refusal()).contains("is not Debian's");

            assertThat(admin.run("cat " + CONFIG)).isEqualTo(edited);
            assertThat(admin.has(HOME)).isFalse();
            assertThat(admin.has("/var/lib/edgegateway")).isFalse();
            assertThat(host.exec("id edgegateway").succeeded()).isFalse();
        }

        @Test
        @Order(3)
        void anUpgradeAsksNothingAfterAnAdoptionEither() {
            edge.patch("adopt: true");
            admit("shop");
            Wait.until("the set-up to be complete", () -> admin.has("/usr/local/sbin/edgegateway-host"));

            withNoFailedRequest(() -> {
                admin.upgrade();
                admit("upgraded");
            });

            assertThat(admin.run("cat /etc/haproxy/edgegateway-original/haproxy.cfg"))
                    .isEqualTo(edited);
        }

        @Test
        @Order(4)
        void theUserIsAModeMismatchUntilTheScriptHasRun() {
            admin.run("""
                    useradd --create-home --password '*' edgegateway
                    install -D -m 644 /root/.ssh/authorized_keys /home/edgegateway/.ssh/authorized_keys
                    """);
            withNoFailedRequest(() -> {
                logInAs("edgegateway");
                assertThat(edge.awaitReason("ModeMismatch")).contains("host-setup");
                assertThat(refusal()).contains("its home is not");
                logInAs("root");
                edge.awaitReady();
            });
            Wait.until(
                    "the user's session to end",
                    () -> host.exec("userdel edgegateway").succeeded());
        }

        @Test
        @Order(5)
        void theScriptRefusesWhatWouldNotWorkWithoutRoot() {
            String master = admin.masterPid();
            withNoFailedRequest(() -> {
                admin.run("echo 'EXTRAOPTS=\"-S /run/master.sock\"' >/etc/default/haproxy");
                assertThat(refusal()).contains("/etc/default/haproxy", "-S /run/master.sock");
                admin.run(": >/etc/default/haproxy");

                String override = "/etc/systemd/system/haproxy.service.d/override.conf";
                admin.run("""
                        printf '[Service]\\nExecStartPre=+/usr/sbin/haproxy -c -f $CONFIG\\n' | install -Dm644 /dev/stdin %s
                        systemctl daemon-reload
                        """.formatted(override));
                assertThat(refusal()).contains("ExecStartPre=+");
                admin.run("rm " + override + "; systemctl daemon-reload; echo 127.0.0.1 >/root/list");

                edge.patch("extraConfig: \"backend private\\n  acl listed src -f /root/list\"");
                edge.awaitReady();
                assertThat(refusal()).contains("/root/list", "does not work without root");

                // The script got as far as the user, and that is all that there is to undo.
                undo();
                assertThat(host.exec("id edgegateway").succeeded()).isFalse();
                admit("still-roots");
            });
            assertThat(admin.masterPid()).isEqualTo(master);

            edge.patch("extraConfig: \"listen private\\n  bind unix@/run/private.sock\"");
            edge.awaitReady();
            assertThat(refusal()).contains("runs as before");
            assertThat(edge.client().https(SHOP).served()).isTrue();
            edge.patch("extraConfig: null");
            edge.awaitReady();
        }

        @Test
        @Order(6)
        void theScriptConvertsTheHostWithOneRestart() {
            admin.run("printf 'PIDFILE=/run/other.pid\\nEXTRAOPTS=\"-L mine\"\\n' >/etc/default/haproxy");
            int starts = admin.starts();

            admin.run("sh /root/setup.sh");

            withNoFailedRequest(() -> {
                assertThat(admin.haproxyUsers().split(" ")).containsOnly("edgegateway");
                assertThat(admin.run("ps -o args= -p " + admin.masterPid())).contains("-L mine");
                edge.awaitReason("ModeMismatch");
                logInAs("edgegateway");
                edge.awaitReady();
                admit("converted");
                assertThat(host.exec("edgegateway-host rollback").stderr()).contains("run as root");
                admin.upgrade();
            });
            assertThat(admin.starts()).isEqualTo(starts + 1);
        }

        @Test
        @Order(7)
        void theDocumentedStepsGiveTheHostBackToRoot() {
            String page = Folders.read(Folders.REPOSITORY.resolve("docs/guides/without-root.md"));
            String steps = page.split("## Going back to root")[1].split("```(sh)?")[1];
            edge.patch("suspend: true");
            edge.awaitReason("Suspended");

            admin.run(steps);
            logInAs("root");
            edge.patch("suspend: false");

            edge.awaitReady();
            edge.awaitServed("converted.example.com");
            assertThat(admin.haproxyUsers()).isEqualTo("root haproxy");
            spec = edge.gateway().get().path("spec").toString();
            deleteWithRestore("Restored");
            assertThat(admin.run("stat -c %a " + CONFIG)).isEqualTo("600");
            assertThat(admin.run("cat " + CONFIG)).isEqualTo(edited);
        }

        @Test
        @Order(8)
        void undoPutsAnAdoptedConfigAndItsListBack() {
            admin.run("echo old.example.com >/etc/haproxy/allow_domains.txt");
            undo();
            edge.cluster()
                    .apply("{apiVersion: edgegateway.dev/v1alpha1, kind: EdgeGateway, metadata: {name: %s}, spec: %s}"
                            .formatted(edge.gateway().name(), spec));
            admit("old");
            Wait.until("the set-up to be complete", () -> admin.has("/usr/local/sbin/edgegateway-host"));
            edge.gateway().delete();
            admin.run("sh /root/setup.sh");

            undo();

            assertThat(admin.run("stat -c '%F %U %a' " + CONFIG)).isEqualTo("regular file root 600");
            assertThat(admin.run("cat " + CONFIG)).isEqualTo(edited);
            assertThat(admin.run("cat /etc/haproxy/allow_domains.txt")).isEqualTo("old.example.com");
            assertThat(admin.has("/etc/haproxy/domains.map")).isFalse();
            assertThat(admin.haproxyUsers()).isEqualTo("root haproxy");
        }

        private void undo() {
            String script = Operator.command("host-setup", "--undo").output();
            admin.ssh("root", host.clientKey(), host.knownHosts(), "sh", script).output();
        }

        private String refusal() {
            Command.Result result = host.exec("sh /root/setup.sh");
            assertThat(result.exitCode()).as(result.stderr()).isEqualTo(1);
            assertThat(result.stdout()).isEmpty();
            return result.stderr();
        }
    }
}
