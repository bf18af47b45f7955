package dev.edgegateway.e2e;

import static dev.edgegateway.e2e.HostChecks.assertNoFailure;
import static dev.edgegateway.e2e.HostChecks.assertWhole;
import static dev.edgegateway.e2e.HostChecks.awaitEvent;
import static dev.edgegateway.e2e.HostChecks.holdsFor;
import static dev.edgegateway.e2e.HostChecks.resync;
import static dev.edgegateway.e2e.HostChecks.serving;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.Yaml;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The folder on the host: whatever state it is found in, what it keeps, and what is not ours in it. */
class FolderIT {
    private static final String LOCKED = "exec 9<etc/edgegateway/.lock; flock 9; cd etc/edgegateway; ";

    @Test
    void itIsRepairedFromWhateverABackupOrAHandLeaves() {
        LoopbackHost host = LoopbackHost.start();
        try (Edge edge = serving(Edge.builder().host(host), "shop.test")) {
            Load load = edge.load("shop.test");
            List<String> damage = List.of(
                    "cp -rL current copy; rm current; mv copy current",
                    "cd ..; cp -rL . ../copy; rm -r ./*; mv ../copy/* .; rmdir ../copy",
                    "ln -sfn \"$(readlink -f current)\" current",
                    "rm state.json; mkdir state.json state.copy.json.new; : >releases/.stage",
                    "rm current/domains.map host.pl; mkfifo current/domains.map; mkdir host.pl",
                    "rm -rf releases edits writer; : >releases; : >edits; mkdir writer",
                    "rm ../domains.map; mkdir ../domains.map kept.new",
                    "cd ..; rm -r edgegateway; : >edgegateway",
                    "chmod 0 current/manifest.json releases");
            for (int i = 0; i < damage.size(); i++) {
                host.exec(LOCKED + damage.get(i)).output();
                edge.ingress("after-" + i, "after-" + i + ".test");
                resync(edge);
                edge.awaitServed("after-" + i + ".test");
                edge.awaitReady();
                assertWhole(host);
                host.exec(LOCKED + "test -f state.json; test -f host.pl").output();
            }
            assertNoFailure(load);
        }
    }

    @Test
    void aFileThatCannotBeReadIsNotTakenForAnEmptyOne() {
        LoopbackHost host = LoopbackHost.start();
        try (Edge edge = serving(Edge.builder().host(host), "shop.test")) {
            // Reading it fails with an I/O error, even for root.
            host.exec(LOCKED + "mv state.json ../../state; ln -s /proc/self/mem state.json")
                    .output();
            assertThat(edge.awaitReason("HostError")).contains("cannot read", "state.json", "Input/output error");

            host.exec(LOCKED + "test -L state.json; mv ../../state state.json").output();
            edge.awaitReady();
        }
    }

    @Test
    void anEmptiedStateGivesAWaitingGatewayNothing() {
        LoopbackHost host = LoopbackHost.start();
        try (Edge edge = serving(Edge.builder().host(host).spec("resyncSeconds: 600"), "shop.test")) {
            Load load = edge.load("shop.test");
            ObjectNode spec = ((ObjectNode) edge.gateway().get().path("spec")).put("resyncSeconds", 1);
            spec.withObject("/ingress").put("enabled", false);
            Resource rival = edge.create(
                    "{apiVersion: edgegateway.dev/v1alpha1, kind: EdgeGateway, metadata: {name: %s-lan, namespace: null}, spec: %s}"
                            .formatted(edge.name(), spec));
            assertThat(rival.awaitReason("HostOwned"))
                    .contains("live gateway " + edge.name(), "paths.configDir")
                    .doesNotContain("adopt");

            host.exec(LOCKED + ": >state.json").output();
            holdsFor(
                    Duration.ofSeconds(3),
                    () -> rival.condition("Ready").path("reason").asText().equals("HostOwned"));
            resync(edge);
            awaitEvent(edge, "DriftRepaired", "state.json");
            assertThat(host.exec(LOCKED + "cat state.json").output()).contains("/" + edge.name() + "\"");
            assertNoFailure(load);
        }
    }

    @Test
    void aMapOfTheUsersOwnIsLeftAloneAndCopiesOfEditsAreBounded() {
        LoopbackHost host = LoopbackHost.start();
        host.exec("mkdir etc/maps; echo 'mine.test backend' >etc/maps/domains.map")
                .output();
        String map = host.configDir() + "/maps/domains.map";
        String extra =
                "backend mine\n  mode http\n  http-request set-header X-Mine %[req.hdr(host),map(" + map + ")]\n";
        try (Edge edge = serving(Edge.builder().host(host).spec("extraConfig: " + Yaml.inline(extra)), "shop.test")) {
            resync(edge);
            assertThat(host.runtime("show map " + map).strip()).hasLineCount(1).endsWith("mine.test backend");
            assertThat(edge.events()).noneMatch(event -> event.getReason().equals("DriftRepaired"));
            edge.awaitReady();

            host.exec(
                            LOCKED
                                    + "for i in $(seq 10 59); do mkdir -p edits/2001$i; done; echo '# edit' >>current/haproxy.cfg")
                    .output();
            awaitEvent(edge, "DriftRepaired", "haproxy.cfg was edited");
            assertThat(host.exec(LOCKED + "ls edits").output().lines())
                    .hasSize(21)
                    .contains("200110", "200159");
        }
    }

    @Test
    void whenMostNamesGoTheListFromBeforeCanBeRolledBackTo() {
        LoopbackHost host = LoopbackHost.start();
        try (Edge edge = Edge.builder().host(host).start()) {
            List<Resource> ingresses = IntStream.range(0, 12)
                    .mapToObj(i -> edge.ingress("n" + i, "n" + i + ".test"))
                    .toList();
            edge.awaitServed("n11.test");
            String before = assertWhole(host);

            ingresses.forEach(Resource::delete);
            edge.awaitRefused("n11.test");
            assertThat(edge.gateway().awaitEvent("ManyNamesRemoved")).contains("12 names", "rollback " + before);

            assertThat(host.exec("perl etc/edgegateway/host.pl rollback").output())
                    .contains(before);
            IntStream.range(0, 12).forEach(i -> edge.awaitServed("n" + i + ".test"));
            edge.awaitReason("RolledBack");
            host.exec("perl etc/edgegateway/host.pl resume").output();
            edge.awaitRefused("n0.test");
            assertThat(host.exec("perl etc/edgegateway/host.pl list").output()).contains("  " + before);
        }
    }

    @Test
    void theLoginsEnvironmentDoesNotReachTheProgramOrHaproxy() {
        LoopbackHost host = LoopbackHost.start();
        host.exec("""
                cat >shell <<'END'
                #!/bin/sh
                export PERL5OPT=-MNowhere PERL_UNICODE=SDA PERLIO=:crlf LC_ALL=xx_XX.UTF-8 PATH=/nowhere FROM_LOGIN=1
                umask 777
                trap '' CHLD USR2 TERM
                exec /bin/sh "$@"
                END
                """).output();
        try (Edge edge = serving(Edge.builder().host(host).spec("extraConfig: '# é'"), "shop.test")) {
            edge.patch("maxConnections: 500");
            edge.awaitReady();

            assertWhole(host);
            assertThat(host.runtime("show env")).doesNotContain("FROM_LOGIN").contains("LC_ALL=C");
            assertThat(host.exec("stat -Lc %a etc/haproxy.cfg").output()).isEqualTo("644\n");
        }
    }

    @Test
    void anEmptyFolderOfConfigsIsNotForeignAndAnOldHaproxyIsNamed(@TempDir Path folder) throws IOException {
        Path more = Files.createDirectory(folder.resolve("conf.d"));
        Path wrapper =
                Files.writeString(folder.resolve("haproxy"), """
                #!/bin/sh
                if [ -e %1$s/old ]; then echo 'HAProxy version 2.4.22-1 2023/02/14'; [ "$1" = -v ]; exit; fi
                exec %2$s "$@" -f %3$s
                """.formatted(folder, Command.find("haproxy"), more));
        assertThat(wrapper.toFile().setExecutable(true)).isTrue();
        Path old = Files.createFile(folder.resolve("old"));
        try (Edge edge = Edge.builder()
                .host(LoopbackHost.builder().haproxy(wrapper).start())
                .create()) {
            assertThat(edge.awaitReason("HaproxyTooOld")).contains("version 2.4", "oldest that works is 2.6");

            Files.delete(old);
            edge.awaitReady();
            Files.writeString(more.resolve("mine.cfg"), "");
            assertThat(edge.awaitReason("ForeignConfig")).contains("conf.d");
        }
    }
}
