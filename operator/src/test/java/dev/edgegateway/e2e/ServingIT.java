package dev.edgegateway.e2e;

import static dev.edgegateway.e2e.HostChecks.assertNoFailure;
import static dev.edgegateway.e2e.HostChecks.assertWhole;
import static dev.edgegateway.e2e.HostChecks.awaitEvent;
import static dev.edgegateway.e2e.HostChecks.holdsFor;
import static dev.edgegateway.e2e.HostChecks.resync;
import static dev.edgegateway.e2e.HostChecks.serving;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.Relay;
import dev.edgegateway.lab.Wait;
import dev.edgegateway.lab.Yaml;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Ready follows what clients get, and what a hand does to HAProxy is repaired by the mildest remedy. */
class ServingIT {
    @ParameterizedTest
    @EnumSource(Debian.class)
    void whatStopsHaproxyServingIsReportedAndThenRepaired(Debian release) {
        LoopbackHost host = HostChecks.host(release);
        try (Edge edge = serving(Edge.builder().host(host).spec("resyncSeconds: 600"), "shop.test")) {
            long worker = host.workerPid();
            host.runtime("disable frontend http");
            awaitEvent(edge, "Resumed", "\"http\" accepts no connections");
            assertThat(edge.client().http("shop.test").status()).isEqualTo(301);
            edge.awaitReady();

            host.exec("kill -STOP " + worker).output();
            awaitEvent(edge, "Resumed", "stopped HAProxy's worker " + worker);
            assertThat(host.workerPid()).isEqualTo(worker);
            edge.awaitReady();

            host.runtime("clear map domains.map");
            edge.awaitServed("shop.test");

            String master = master(host);
            host.runtime("set maxconn frontend https 0");
            awaitEvent(edge, "ReloadedToRepair", "\"https\" accepts no connections");
            edge.awaitServed("shop.test");
            edge.awaitReady();
            assertThat(master(host)).isEqualTo(master);

            host.exec("rm run/edgegateway.sock").output();
            edge.ingress("late", "late.test");
            assertThat(edge.awaitReason("NotServing")).contains("runtime socket");
            assertThat(edge.gateway().awaitEvent("Restarted")).contains("runtime socket", "cut its connections");
            edge.awaitServed("late.test");
            edge.awaitReady();
            assertWhole(host);
        }
    }

    @Test
    void aSecondHaproxyIsNamedAndNeverSignalled() {
        LoopbackHost host = LoopbackHost.start();
        try (Edge edge = serving(Edge.builder().host(host), "shop.test")) {
            String master = master(host);
            String stranger = host.exec("sed s/abns@/abns@other-/ etc/haproxy.cfg >etc/copy.cfg; " + host.haproxy()
                            + " -D -f $PWD/etc/copy.cfg -p stranger.pid; cat stranger.pid")
                    .output()
                    .strip();

            assertThat(edge.awaitReason("NotServing")).contains("process " + stranger, ":" + edge.httpPort());
            edge.ingress("late", "late.test");
            Wait.until(
                    "the name to be stored",
                    () -> host.exec("grep -q late.test etc/domains.map").succeeded());
            resync(edge);
            assertThat(master(host)).isEqualTo(master);
            assertThat(host.info("Pid")).isEqualTo(stranger);
            assertThat(edge.events()).noneMatch(event -> event.getReason().equals("DriftRepaired"));

            host.exec("kill " + stranger).output();
            edge.awaitReady();
            edge.awaitServed("late.test");
            assertWhole(host);
        }
    }

    @Test
    void filtersAndListenersThatAreOffByDesignAreNoFaultAndTheCheckOpensNoConnection() {
        LoopbackHost host = LoopbackHost.start();
        String extra = """
                listen off
                  disabled
                  bind %1$s:%2$d
                .if defined(NEVER_SET)
                listen conditional
                  bind %1$s:%3$d
                .endif
                """.formatted(host.address(), Ports.reserve(), Ports.reserve());
        try (Edge edge = Edge.builder()
                .host(host)
                .spec("{allowedSources: [192.0.2.1], extraConfig: %s}".formatted(Yaml.inline(extra)))
                .start()) {
            long worker = host.workerPid();
            holdsFor(
                    Duration.ofSeconds(7),
                    () -> edge.gateway()
                            .condition("Ready")
                            .path("status")
                            .asText()
                            .equals("True"));

            assertThat(host.workerPid()).isEqualTo(worker);
            List<List<String>> frontends = host.runtime("show stat -1 1 -1")
                    .strip()
                    .lines()
                    .map(line -> List.of(line.split(",")))
                    .toList();
            int connections = frontends.get(0).indexOf("conn_tot");
            assertThat(frontends.stream().skip(1).map(row -> row.get(connections)))
                    .hasSize(3)
                    .containsOnly("0");
        }
    }

    @Test
    void oneMachineThatIsListedTwiceIsManagedOnce() {
        LoopbackHost host = LoopbackHost.builder().behindRelay().start();
        try (Edge edge = serving(Edge.builder().host(host), "shop.test");
                Relay otherWay = Relay.start(host.address(), host.sshPort())) {
            long worker = host.workerPid();
            Load load = edge.load("shop.test");
            edge.cluster()
                    .apply(host.secret(
                            host.clientKey(),
                            host.knownHosts()
                                    + host.knownHosts().replace(":" + host.sshPort(), ":" + otherWay.port())));
            ObjectNode twin = Yaml.parse(host.entry()).put("name", "again").put("port", otherWay.port());
            twin.putArray("bindAddresses").add(host.nodeAddress(99));
            edge.patch("hosts: [%s, %s]".formatted(host.entry(), twin));

            assertThat(edge.awaitReason("SpecInvalid"))
                    .contains("Host again", "same machine and folder as host " + host.name());
            edge.ingress("late", "late.test");
            edge.awaitServed("late.test");
            assertThat(host.workerPid()).isEqualTo(worker);
            assertNoFailure(load);
        }
    }

    private static String master(LoopbackHost host) {
        return host.exec("cat run/haproxy.pid").output().strip();
    }
}
