package dev.edgegateway.e2e;

import static dev.edgegateway.e2e.DebianAdmin.CONFIG;
import static dev.edgegateway.e2e.DebianAdmin.HOME;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.Wait;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** The smallest gateway on a fresh Debian host, managed as root, from the install to Restore. */
class DebianAsRootIT {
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
        private Cluster cluster;
        private Operator operator;

        Story(Debian release) {
            super(release);
        }

        @AfterAll
        @Override
        void shutDown() {
            Cluster ownCluster = cluster;
            Operator ownOperator = operator;
            try (ownCluster;
                    ownOperator) {
                super.shutDown();
            }
        }

        @Test
        @Order(1)
        void theSmallestGatewayInstallsHaproxyAndServesAnIngress() {
            assertThat(admin.has("/usr/sbin/haproxy")).isFalse();
            admin.run("echo 'deb file:/nowhere stable main' >/etc/apt/sources.list.d/broken.list");
            assertThat(host.exec("apt-get update").succeeded()).isFalse();
            cluster = Cluster.startPrivate();
            operator = Operator.start(cluster, "--verbose");

            edge = Edge.builder().operator(operator).host(host).smallest().start();
            admit("shop");

            assertThat(edge.client().http(SHOP, "/cart").header("Location")).isEqualTo("https://" + SHOP + "/cart");
            assertThat(edge.client().http(SHOP, "/.well-known/acme-challenge/a").served())
                    .isTrue();
            assertThat(edge.client().http("other.example.com").status()).isEqualTo(403);
            assertThat(host.info("Version")).startsWith(release.haproxyVersion());
            assertThat(edge.gateway().awaitEvent("Installed")).contains("apt");
            assertThat(admin.run("cat /etc/haproxy/edgegateway-original/haproxy.cfg"))
                    .isEqualTo(admin.packagedConfig());
            assertThat(admin.run("systemctl is-enabled haproxy")).isEqualTo("enabled");
        }

        @Test
        @Order(2)
        void theKubernetesApiIsOpenOnLoopbackAlone() {
            String reply = Command.of("ip", "netns", "exec", host.name())
                    .arguments("curl", "--noproxy", "*", "--insecure", "--include", "https://127.0.0.1:6443/")
                    .output();

            assertThat(reply).contains(edge.name() + "-control-1");
            assertThat(host.exec("bash -c ': </dev/tcp/%s/6443'".formatted(host.address()))
                            .stderr())
                    .contains("Connection refused");
        }

        @Test
        @Order(3)
        void theWorkerIsChrootedAsHaproxyAndLogsToTheJournal() {
            long worker = host.workerPid();
            assertThat(admin.run("stat -c %U /proc/" + worker)).isEqualTo("haproxy");
            assertThat(admin.run("readlink /proc/" + worker + "/root")).isEqualTo("/var/lib/haproxy");

            edge.client().http(SHOP, "/logged");

            Wait.patiently()
                    .untilAsserted(() ->
                            assertThat(admin.run("journalctl -u haproxy")).contains("GET /logged", "workers_https/"));
        }

        @Test
        @Order(4)
        void aStoppedAndDisabledHaproxyIsStartedAndEnabled() {
            edge.patch("resyncSeconds: 1");
            edge.awaitReady();

            admin.run("flock /etc/haproxy/edgegateway/.lock systemctl disable --now haproxy");

            awaitRepair("HAProxy was stopped");
            Wait.until(
                    "the service to be enabled",
                    () -> host.exec("systemctl is-enabled haproxy").succeeded());
        }

        @Test
        @Order(5)
        void aReinstallAndAnUpgradeLeaveOurLinkAlone() {
            String config = admin.run("cat " + CONFIG);
            withNoFailedRequest(() -> {
                admin.reinstall();
                admin.upgrade();
                admit("upgraded");
            });

            assertThat(admin.run("readlink " + CONFIG)).isEqualTo("edgegateway/current/haproxy.cfg");
            assertThat(admin.run("cat " + CONFIG)).isEqualTo(config);
            assertThat(admin.run("find /etc/haproxy -name '*.dpkg-*' -o -name edits"))
                    .isEmpty();
        }

        @Test
        @Order(6)
        void aFailedReloadIsSwitchedBackAndQuotesTheAlert() {
            String current = admin.run("readlink " + HOME + "/current");
            withNoFailedRequest(() -> {
                edge.patch(FAILS_TO_START);

                assertThat(edge.awaitReason("ReloadFailed")).contains("[ALERT]", "/nowhere/broken.sock");
                assertThat(admin.run("readlink " + HOME + "/current")).isEqualTo(current);
                admit("meanwhile");
                edge.patch("extraConfig: null");
                edge.awaitReady();
            });
        }

        @Test
        @Order(7)
        void aRollbackNeedsNoOperatorOutlivesARebootAndHoldsUntilResume() {
            String older = admin.run("basename $(readlink " + HOME + "/current)");
            reconfigure(41);
            admit("newer");
            // To the host a frozen operator is as good as a dead one, and it comes back sooner.
            signalOperator("STOP");

            withNoFailedRequest(() -> {
                assertThat(admin.run("edgegateway-host list").lines())
                        .satisfiesExactly(
                                header -> assertThat(header).contains("REVISION"),
                                newest -> assertThat(newest).startsWith("* ").containsPattern(":\\d\\d +4 "),
                                before -> assertThat(before)
                                        .startsWith("  " + older)
                                        .containsPattern(":\\d\\d +3 "));
                assertThat(admin.run("edgegateway-host rollback")).contains("Rolled back to " + older);
                assertThat(host.exec("edgegateway-host rollback").stderr()).contains("no older release");
                assertThat(host.exec("edgegateway-host rollback zzz").stderr()).contains("zzz");
                assertThat(admin.runAs("nobody", "edgegateway-host resume").stderr())
                        .contains("run this as root");
            });
            assertThat(admin.run("cat " + CONFIG)).doesNotContain("41s");
            assertThat(edge.client().https("newer.example.com").served()).isTrue();

            host.reboot();
            assertThat(edge.client().https(SHOP).served()).isTrue();
            assertThat(edge.client().http(SHOP).status()).isEqualTo(301);

            withNoFailedRequest(() -> {
                signalOperator("CONT");
                assertThat(edge.awaitReason("RolledBack")).contains(older, "edgegateway-host resume");
                assertThat(admin.run("edgegateway-host list")).contains("* " + older, "Held by a rollback");
                admin.run("edgegateway-host resume");
                edge.awaitReady();
                edge.awaitServed("newer.example.com");
            });
        }

        private void signalOperator(String signal) {
            Command.of("sh", "-c", "kill -" + signal + " " + operator.pid()).output();
        }

        @Test
        @Order(8)
        void aFormerOwnerIsRefusedUntilCleared() {
            withNoFailedRequest(() -> {
                edge.patch("{ownerId: second, adopt: true}");
                edge.awaitReady();
                edge.patch("ownerId: null");
                assertThat(edge.awaitReason("HostOwned")).contains("clear-owners");

                admin.run("edgegateway-host clear-owners");

                edge.awaitReady();
                edge.patch("adopt: false");
            });
        }

        @Test
        @Order(9)
        void aFullOrReadOnlyDiskKeepsAReleaseThatStarts() {
            admin.run("""
                    mount -t tmpfs -o size=1m,mode=755 disk /mnt
                    flock /etc/haproxy/edgegateway/.lock sh -ec 'cp -a /etc/haproxy/. /mnt; mount --bind /mnt /etc/haproxy'
                    """);
            // One page is left, so that staging fails after it has begun.
            survive(
                    42,
                    "cat /dev/zero >/mnt/filler || truncate --size=-4096 /mnt/filler",
                    "No space left",
                    "rm /mnt/filler");
            survive(43, "mount -o remount,ro /mnt", "Read-only file system", "mount -o remount,rw /mnt");

            // A lone name goes to the running HAProxy ahead of the disk, and must be taken back.
            admin.run("cat /dev/zero >/mnt/filler || true");
            Resource unstored = edge.allowedDomain("unstored", "unstored.example.com");
            edge.awaitReason("WriteFailed");
            unstored.awaitReason("Pending");
            assertThat(edge.client().https("unstored.example.com").served()).isFalse();
            admin.run("rm /mnt/filler");
            unstored.awaitReady();
            assertThat(edge.client().https("unstored.example.com").served()).isTrue();
        }

        private void survive(int seconds, String fault, String cause, String cure) {
            String name = "disk" + seconds + ".example.com";
            String stored = "readlink " + HOME + "/current; cat " + CONFIG + " /etc/haproxy/domains.map";
            String before = admin.run(stored);
            int seen = operator.log().length();
            long began = System.nanoTime();
            withNoFailedRequest(() -> {
                admin.run("flock /etc/haproxy/edgegateway/.lock sh -c '" + fault + "'");
                edge.ingress("disk" + seconds, name);
                Wait.until("the names to fail", () -> failures(seen, "names", cause) > 0);
                edge.patch("timeouts: {client: %ds}".formatted(seconds));
                Wait.until("the config to fail again", () -> failures(seen, "reload", cause) > 1);
                assertThat(edge.awaitReason("WriteFailed")).contains(cause);
            });
            assertThat(failures(seen, "reload", cause))
                    .isLessThanOrEqualTo(
                            1 + Duration.ofNanos(System.nanoTime() - began).toSeconds() / 2);
            assertThat(admin.run(stored)).isEqualTo(before);

            // The operator is frozen, so that what starts is what the disk has and not a repair.
            signalOperator("STOP");
            admin.run("systemctl restart haproxy");
            assertThat(admin.run("stat -f -c %T /proc/" + admin.masterPid() + "/root/etc/haproxy"))
                    .isEqualTo("tmpfs");
            assertThat(before).startsWith("releases/" + host.info("description"));
            assertThat(edge.client().https(SHOP).served()).isTrue();
            assertThat(edge.client().https(name).served()).isFalse();
            signalOperator("CONT");

            withNoFailedRequest(() -> {
                admin.run(cure);
                edge.awaitReady();
                edge.awaitServed(name);
            });
            assertThat(admin.run("cat " + CONFIG)).contains("timeout client " + seconds + "s");
        }

        private long failures(int from, String kind, String cause) {
            return operator.log()
                    .substring(from)
                    .lines()
                    .filter(line -> line.matches(".*: " + kind + " \\S+ failed: .*" + cause + ".*"))
                    .count();
        }

        @Test
        @Order(10)
        void aWipedFolderIsRebuilt() {
            withNoFailedRequest(() -> {
                admin.run("""
                        umount --lazy /etc/haproxy
                        mkdir /root/kept
                        cp -a /etc/haproxy/errors /etc/haproxy/edgegateway-original /root/kept
                        flock /etc/haproxy/edgegateway/.lock mv /etc/haproxy /root/wiped
                        """);
                awaitRepair("the release was gone");
                admit("rebuilt");
            });
            admin.run("haproxy -c -f " + CONFIG + " && edgegateway-host list && cp -a /root/kept/. /etc/haproxy");
        }

        @Test
        @Order(11)
        void restoreLeavesTheHostAsDebianMadeIt() {
            assertThat(deleteWithRestore("Restored")).contains(host.name());

            assertThat(admin.run("test ! -L %1$s && cat %1$s".formatted(CONFIG)))
                    .as("the config of the package as it was upgraded")
                    .isEqualTo(admin.packagedConfig() + "\n# New in "
                            + admin.run("dpkg-query -W -f '${Version}' haproxy"));
            assertThat(admin.run("ls /etc/haproxy").lines())
                    .containsExactly("edgegateway-original", "errors", "haproxy.cfg");
            assertThat(admin.run("dpkg-divert --list '*haproxy*'")).isEmpty();
            assertThat(admin.has("/usr/local/sbin/edgegateway-host")).isFalse();
            assertThat(admin.has("/var/lib/edgegateway")).isFalse();
            assertThat(admin.run("systemctl is-active haproxy")).isEqualTo("active");
            Wait.until("port 80 to close", () -> edge.client().http(SHOP).body().contains("Connection refused"));
        }
    }
}
