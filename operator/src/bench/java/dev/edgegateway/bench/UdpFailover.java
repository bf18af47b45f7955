package dev.edgegateway.bench;

import com.sun.security.auth.module.UnixSystem;
import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.LoadBalancer;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.SystemdHost;
import dev.edgegateway.lab.UdpFlow;
import dev.edgegateway.lab.Wait;

/** How long an open UDP flow gets no answer after its worker has fallen silent. */
final class UdpFailover {
    private static final int PORT = 19_132;

    private UdpFailover() {}

    static void measure(Report report, Sizes sizes) {
        String measure = "A worker vanishes: until its open UDP flow is answered by another";
        if (new UnixSystem().getUid() != 0) {
            report.note(measure, "not measured, since Debian hosts take root");
            return;
        }
        SystemdHost host = SystemdHost.start();
        host.exec("apt-get -qy --no-install-recommends install nftables; echo 1 >/proc/sys/net/ipv4/ip_forward")
                .output();
        try (Cluster cluster = Cluster.startPrivate();
                Operator operator = Operator.start(cluster);
                Edge edge = Edge.builder()
                        .operator(operator)
                        .host(host)
                        .workers(sizes.repeats() + 1)
                        .spec("{resyncSeconds: 30, services: {ports: ['%d']}}".formatted(PORT))
                        .start();
                LoadBalancer game =
                        new LoadBalancer(edge, "game", "spec: {ports: [{port: %d, protocol: UDP}]}".formatted(PORT))) {
            game.awaitReason("Live");
            Samples seconds = new Samples();
            try (UdpFlow flow = new UdpFlow(host.nodeAddress(9), host.address(), PORT)) {
                while (seconds.count() < sizes.repeats()) {
                    String answer = flow.ask();
                    Backend dead = edge.nodes().workers().stream()
                            .filter(node -> answer.startsWith(node.name() + " "))
                            .findFirst()
                            .orElseThrow();
                    long began = System.nanoTime();
                    game.stopOn(dead);
                    dead.vanish();
                    Wait.until("the flow to move", () -> !flow.ask().isEmpty());
                    seconds.add(Samples.millis(System.nanoTime() - began) / 1000);
                }
            }
            report.judge(
                    measure,
                    Report.text("%.1f s at worst (n=%d)", seconds.max(), seconds.count()),
                    "15 s",
                    seconds.max() <= 15);
        }
    }
}
