package dev.edgegateway.e2e;

import static dev.edgegateway.e2e.HostChecks.assertNoFailure;
import static dev.edgegateway.e2e.HostChecks.assertWhole;
import static dev.edgegateway.e2e.HostChecks.holdsFor;
import static dev.edgegateway.e2e.HostChecks.host;
import static dev.edgegateway.e2e.HostChecks.serving;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.Resource;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A config that cannot go live leaves the old one serving, with today's names. */
class ConfigFaultsIT {
    @ParameterizedTest
    @EnumSource(Debian.class)
    void aRejectedConfigIsQuotedAndDoesNotFreezeNames(Debian release) {
        LoopbackHost host = host(release);
        try (Edge edge = serving(Edge.builder().host(host), "shop.test")) {
            Resource old = edge.ingress("old", "old.test");
            edge.awaitServed("old.test");
            long worker = host.workerPid();
            Load load = edge.load("shop.test");

            edge.patch("extraConfig: \"listen typo\\n  bnid :1\"");
            assertThat(edge.awaitReason("ConfigInvalid"))
                    .contains(host.name(), "[ALERT]", "unknown keyword 'bnid'", "\"bnid :1\"");
            assertThat(edge.gateway().condition("Stalled").path("status").asText())
                    .isEqualTo("True");
            edge.allowedDomain("new", "new.test").awaitReady();
            old.delete();
            edge.awaitServed("new.test");
            edge.awaitRefused("old.test");

            edge.patch("extraConfig: 'option forwardfor'");
            assertThat(edge.awaitReason("ConfigInvalid")).contains("whole sections");
            edge.patch("{extraConfig: null, timeouts: {connect: 0s}}");
            assertThat(edge.awaitReason("SpecInvalid")).contains("spec.timeouts.connect");
            edge.ingress("newer", "newer.test");
            edge.awaitServed("newer.test");
            assertWhole(host);
            assertThat(host.workerPid()).isEqualTo(worker);

            int port = Ports.reserve();
            edge.patch(
                    "{timeouts: {connect: 5s}, extraConfig: \"frontend extra\\n mode http\\n bind %s:%d\\n http-request return status 418\"}"
                            .formatted(host.address(), port));
            edge.awaitReady();
            assertThat(new Client(host.address(), port, port).http("any").status())
                    .isEqualTo(418);
            assertNoFailure(load);
        }
    }

    @ParameterizedTest
    @EnumSource(Debian.class)
    void aPortInUseOrAMissingAddressIsCaughtBeforeAnyReload(Debian release) throws IOException {
        LoopbackHost host = host(release);
        try (Edge edge = serving(Edge.builder().host(host), "shop.test")) {
            long worker = host.workerPid();
            Load load = edge.load("shop.test");
            // An address for documentation, which no machine has. It is only ever bound, never connected to.
            edge.patch("stats: {enabled: true, bindAddress: '2001:db8::1'}");
            assertThat(edge.awaitReason("AddressMissing")).contains("[2001:db8::1]:8404");

            int port = Ports.reserve();
            try (ServerSocket squatter = new ServerSocket()) {
                // As another HAProxy would, with which ours would share the port and lose half its traffic.
                squatter.setOption(java.net.StandardSocketOptions.SO_REUSEPORT, true);
                squatter.bind(new InetSocketAddress(host.address(), port));
                edge.patch("stats: {bindAddress: %s, port: %d}".formatted(host.address(), port));
                assertThat(edge.awaitReason("PortInUse")).contains(":" + port);
                assertThat(host.workerPid()).isEqualTo(worker);
                assertWhole(host);
            }
            edge.awaitReady();
            assertNoFailure(load);
        }
    }

    @ParameterizedTest
    @EnumSource(Debian.class)
    void aReloadThatFailsIsSwitchedBackAndNotRetriedInALoop(Debian release) throws IOException {
        LoopbackHost host = host(release);
        try (Edge edge = serving(Edge.builder().host(host).spec("resyncSeconds: 2"), "shop.test")) {
            String before = assertWhole(host);
            Load load = edge.load("shop.test", Load.Kind.NEW_CONNECTIONS);
            try (ServerSocket squatter = new ServerSocket(Ports.reserve(), 1, InetAddress.getByName("127.0.0.1"))) {
                // A name, which the check of new binds does not resolve.
                edge.patch(
                        "extraConfig: \"listen hidden\\n bind ipv4@localhost:%d\"".formatted(squatter.getLocalPort()));
                assertThat(edge.awaitReason("ReloadFailed")).contains("switched back");
                assertThat(assertWhole(host)).startsWith(before.substring(0, 12));
                System.out.printf(
                        "HAProxy %s: a failed reload closed the ports for %d ms%n",
                        host.info("Version"), load.stop().longestGap().toMillis());

                Load afterwards = edge.load("shop.test");
                edge.ingress("late", "late.test");
                edge.awaitServed("late.test");
                holdsFor(
                        Duration.ofSeconds(4),
                        () -> afterwards.soFar().failures().isEmpty());
                assertNoFailure(afterwards);
            }
            edge.awaitReady();
            assertWhole(host);
        }
    }

    @Test
    void onlyAFloatingAddressOnATransparentBindMayBeMissingAndItsPortIsStillChecked() throws IOException {
        LoopbackHost host = host(Debian.TRIXIE);
        String floating = "hosts: ["
                + host.entry().replaceFirst("\\{", "{floatingAddresses: ['2001:DB8:0::1', 203.0.113.201], ") + "]";
        try (Edge edge = serving(Edge.builder().host(host), "shop.test")) {
            int port = Ports.reserve();
            edge.patch("stats: {enabled: true, bindAddress: '2001:db8::1', port: %d}".formatted(port));
            assertThat(edge.awaitReason("AddressMissing")).contains("floatingAddresses");
            edge.patch(floating);
            edge.awaitReady();

            edge.patch("stats: {bindAddress: 203.0.113.202}");
            assertThat(edge.awaitReason("AddressMissing")).contains("203.0.113.202");
            edge.patch("{stats: {enabled: false}, extraConfig: \"listen own\\n bind 203.0.113.201:%d # transparent\"}"
                    .formatted(port));
            assertThat(edge.awaitReason("AddressMissing")).contains("203.0.113.201");

            int taken = Ports.reserve();
            try (ServerSocket squatter = new ServerSocket(taken)) {
                edge.patch("extraConfig: \"listen own\\n bind 203.0.113.201:%d transparent # may come up late\""
                        .formatted(squatter.getLocalPort()));
                assertThat(edge.awaitReason("PortInUse")).contains("203.0.113.201:" + taken);
            }
            edge.awaitReady();
        }
    }
}
