package dev.edgegateway.e2e;

import static dev.edgegateway.e2e.HostChecks.assertNoFailure;
import static dev.edgegateway.e2e.HostChecks.assertWhole;
import static dev.edgegateway.e2e.HostChecks.awaitEvent;
import static dev.edgegateway.e2e.HostChecks.fingerprint;
import static dev.edgegateway.e2e.HostChecks.host;
import static dev.edgegateway.e2e.HostChecks.resync;
import static dev.edgegateway.e2e.HostChecks.serving;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.LoopbackHost;
import java.util.LinkedHashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DriftIT {
    @ParameterizedTest
    @EnumSource(Debian.class)
    void eachKindOfDriftIsRepairedAndNamed(Debian release) {
        LoopbackHost host = host(release);
        try (Edge edge = serving(Edge.builder().host(host), "shop.test")) {
            Load load = edge.load("shop.test");
            Map<String, String> drifts = new LinkedHashMap<>();
            drifts.put("echo '# my edit' >>etc/haproxy.cfg", "haproxy.cfg was edited");
            drifts.put("sed -i '1i # my other edit' etc/haproxy.cfg", "the link haproxy.cfg was replaced");
            drifts.put("echo 'sneaked.test https' >>etc/domains.map", "domains.map was edited");
            drifts.put("rm etc/edgegateway/current/domains.map", "domains.map was deleted");
            drifts.put("rm etc/domains.map", "the link domains.map");
            drifts.put("echo '{' >etc/edgegateway/current/manifest.json", "manifest.json was deleted or damaged");
            drifts.put("rm etc/edgegateway/state.json", "state.json was deleted");
            drifts.forEach((script, finding) -> {
                host.exec("exec 9<etc/edgegateway/.lock; flock 9; " + script).output();
                awaitEvent(edge, "DriftRepaired", finding);
                assertWhole(host);
            });
            assertThat(host.exec("cat etc/edgegateway/edits/*/*").output())
                    .contains("# my edit", "# my other edit", "sneaked.test");
            assertThat(awaitEvent(edge, "DriftRepaired", "haproxy.cfg was edited"))
                    .contains("/edgegateway/edits/");

            long worker = host.workerPid();
            host.runtime("add map domains.map sneaked.test https");
            awaitEvent(edge, "DriftRepaired", "the running process had other entries");
            edge.awaitRefused("sneaked.test");
            assertThat(host.workerPid()).isEqualTo(worker);

            host.exec("exec 9<etc/edgegateway/.lock; flock 9; mv etc wiped").output();
            awaitEvent(edge, "DriftRepaired", "the release was gone");
            assertWhole(host);
            assertNoFailure(load);

            host.killHaproxy();
            awaitEvent(edge, "DriftRepaired", "HAProxy was stopped");
            edge.awaitServed("shop.test");
            edge.awaitReady();
        }
    }

    @Test
    void aHandEditIsKeptEvenIfANameChangeComesBeforeTheResync() {
        try (Edge edge = serving(Edge.builder().spec("resyncSeconds: 600"), "shop.test")) {
            edge.host()
                    .exec("exec 9<etc/edgegateway/.lock; flock 9; echo 'mine.test https' >>etc/domains.map")
                    .output();
            edge.ingress("next", "next.test");
            edge.awaitServed("next.test");
            assertThat(edge.host()
                            .exec("cat etc/edgegateway/edits/*/domains.map")
                            .output())
                    .contains("mine.test");
        }
    }

    @Test
    void aFolderOfANewerFormatIsLeftAlone() {
        LoopbackHost host = LoopbackHost.start();
        try (Edge edge = serving(Edge.builder().host(host), "shop.test")) {
            host.exec(
                            "exec 9<etc/edgegateway/.lock; flock 9; sed -i 's/\"format\" : 1/\"format\" : 2/' etc/edgegateway/state.json")
                    .output();
            assertThat(edge.awaitReason("UnknownFormat")).contains("Upgrade");
            String files = fingerprint(host);
            edge.ingress("next", "next.test");
            resync(edge);
            assertThat(fingerprint(host)).isEqualTo(files);
        }
    }
}
