package dev.edgegateway.e2e;

import static dev.edgegateway.e2e.UdpIT.HELPER;
import static dev.edgegateway.e2e.UdpIT.PORT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.LastRelease;
import dev.edgegateway.lab.LoadBalancer;
import dev.edgegateway.lab.SystemdHost;
import dev.edgegateway.lab.UdpFlow;
import dev.edgegateway.lab.Wait;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;

/** The steps of {@link UdpIT} that are about the helper itself. The game is a Service that is live on a UDP port. */
record HelperSteps(Edge edge, SystemdHost host, DebianAdmin admin, LoadBalancer game) {
    void itTakesOnlyRootsPortsAndPlainAddresses() {
        edge.patch("suspend: true");
        edge.awaitReason("Suspended");
        String rules = admin.run("nft list table inet edgegateway");
        String node = edge.nodes().workers().get(0).address();
        Map.of(
                        "53 30000 spread " + node + " any any",
                        "is not among",
                        "servers " + node + " none\nservice spread tcp:1 any\ntcp 22 30000 any",
                        "line 3: TCP port 22 is kept for the host's SSH",
                        "20101 30000 spread " + node + " any any",
                        "is not among",
                        "20000 70000 spread " + node + " any any",
                        "above 65535",
                        "20000 53 spread 127.0.0.1 any any",
                        "cannot be a target",
                        "20000 53 spread 1.2.3 any any",
                        "does not parse",
                        "20000 53 spread " + node + " any any; flush ruleset",
                        "neither",
                        "flush ruleset",
                        "neither")
                .forEach((line, cause) -> assertThat(
                                admin.runAs("edgegateway", "echo '%s' | sudo -n %s load".formatted(line, HELPER))
                                        .stderr())
                        .as(line)
                        .contains(cause));
        Stream.of(
                        "sudo -n nft list ruleset",
                        "sudo -n " + HELPER + " boot",
                        "echo 53 >>/etc/edgegateway-udp.ports",
                        "echo >>" + HELPER)
                .forEach(command -> assertThat(
                                admin.runAs("edgegateway", command).succeeded())
                        .as(command)
                        .isFalse());
        assertThat(admin.run("nft list table inet edgegateway")).isEqualTo(rules);
        edge.patch("suspend: false");

        try (LoadBalancer dns = new LoadBalancer(edge, "dns", "spec: {ports: [{port: 53, protocol: UDP}]}")) {
            assertThat(dns.awaitReason("PortNotAllowed")).contains("--udp-ports");
        }
    }

    void namesDoNotWaitForIt() {
        admin.run("systemd-run --unit hold flock /run/edgegateway-udp/lock sleep 50");
        Wait.until(
                "the lock to be held",
                () -> !host.exec("flock -n /run/edgegateway-udp/lock true").succeeded());
        game.resource().patchSpec("loadBalancerSourceRanges: [%s/32]".formatted(host.nodeAddress(10)));
        Wait.until(
                "the helper to wait",
                () -> host.exec("pgrep -f '^/usr/bin/perl .*udp (load|check)'").succeeded());

        edge.ingress("meanwhile", "meanwhile.example.com");
        edge.awaitServed("meanwhile.example.com");

        assertThat(ask()).isNotEmpty();
        admin.run("systemctl stop hold");
        Wait.until("the narrowing", () -> ask().isEmpty());
        game.resource().patchSpec("loadBalancerSourceRanges: null");
        Wait.until("the widening", () -> !ask().isEmpty());
        game.awaitReason("Live");
    }

    /** @param worker the address of one that answers */
    void theLastReleasesServesUntilItIsRenewed(String worker, Runnable renewal) {
        edge.patch("suspend: true");
        edge.awaitReason("Suspended");
        admin.run("apt-get -qy --no-install-recommends install conntrack; %s load </dev/null".formatted(HELPER));
        Folders.write(host.fromOutside(Path.of(HELPER)), released("edgegateway-udp.pl"));
        Folders.write(
                host.fromOutside(Path.of("/etc/systemd/system/edgegateway-udp.service")),
                released("edgegateway-udp.service"));
        int nodePort = game.resource().get().at("/spec/ports/1/nodePort").asInt();
        admin.run("systemctl daemon-reload; systemctl restart edgegateway-udp; echo %d %d spread %s any any | %s load"
                .formatted(PORT, nodePort, worker, HELPER));
        try (UdpFlow open = new UdpFlow(player(), host.address(), PORT)) {
            String answer = open.ask();
            edge.patch("suspend: false");

            renewal.run();

            Wait.until(
                    "the helper to check the workers",
                    () -> admin.run(HELPER + " check").contains("passing tcp:"));
            Wait.until(
                    "its unit to run",
                    () -> admin.run("systemctl show -p SubState edgegateway-udp")
                            .endsWith("running"));
            assertThat(open.ask()).isNotEmpty().isEqualTo(answer);
        }
        edge.awaitReady();
    }

    private static String released(String file) {
        return Folders.read(LastRelease.folder().resolve("operator/src/main/resources/dev/edgegateway/host/" + file));
    }

    private String player() {
        return host.nodeAddress(9);
    }

    private String ask() {
        return UdpFlow.ask(player(), host.address(), PORT);
    }
}
