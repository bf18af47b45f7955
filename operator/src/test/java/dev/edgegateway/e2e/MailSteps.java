package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.ProxyNodes;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.SystemdHost;
import dev.edgegateway.lab.TcpFlow;
import dev.edgegateway.lab.UdpFlow;
import dev.edgegateway.lab.Wait;
import java.util.List;
import java.util.stream.IntStream;

/** A Local Service on three Nodes with a real kube-proxy each, behind the host of {@link UdpIT}. */
final class MailSteps {
    static final int PORT = 2525;
    private static final String FORWARDING = "edgegateway.dev/forwarding";

    private final Edge edge;
    private final SystemdHost host;
    private final ProxyNodes nodes;
    private final List<String> clients;
    private Resource mail;

    MailSteps(Edge edge, SystemdHost host, ProxyNodes nodes) {
        this.edge = edge;
        this.host = host;
        this.nodes = nodes;
        clients = IntStream.rangeClosed(1, 13).mapToObj(host::nodeAddress).toList();
    }

    private String ask(String client) {
        return TcpFlow.ask(client, host.address(), PORT);
    }

    private void awaitCondition(String reason, String words) {
        mail.await("report " + reason + " with '" + words + "'", now -> {
            var ready = mail.condition("edgegateway.dev/Ready");
            return ready.path("reason").asText().equals(reason)
                    && ready.path("message").asText().contains(words);
        });
    }

    /** Waits until every client is answered under its own address, and by exactly these Pods. */
    private void awaitPods(int... onNodes) {
        List<String> pods = IntStream.of(onNodes).mapToObj(ProxyNodes::podOn).toList();
        Wait.until(
                "answers from " + pods,
                () -> clients.stream().allMatch(client -> ask(client).endsWith(" " + client))
                        && clients.stream()
                                .map(client -> ask(client).split(" ")[0])
                                .distinct()
                                .sorted()
                                .toList()
                                .equals(pods),
                () -> mail.describe()
                        + host.exec("edgegateway-udp check; nft list ruleset").stdout());
    }

    void aClientReachesOnePodUnderItsOwnAddressWithNoReload() {
        edge.patch(ProxyNodes.AS_WORKERS);
        edge.awaitReady();
        long worker = host.workerPid();
        nodes.runPods("smtp", 1, 2);
        mail = edge.create("""
                apiVersion: v1
                kind: Service
                metadata: {name: smtp}
                spec:
                  type: LoadBalancer
                  loadBalancerClass: edgegateway.dev/%s
                  externalTrafficPolicy: Local
                  sessionAffinity: ClientIP
                  ports: [{name: t, port: %d}, {name: u, port: %2$d, protocol: UDP}]
                """.formatted(edge.name(), PORT));

        awaitCondition("Live", "");
        awaitPods(1, 2);

        assertThat(clients)
                .allMatch(client -> UdpFlow.ask(client, host.address(), PORT).equals(ask(client)));
        assertThat(host.workerPid()).isEqualTo(worker);
        assertThat(mail.events()).noneMatch(event -> event.getReason().equals("ClientAddressNotKept"));
    }

    void aChangeOfCarrierCutsNoConnection() {
        String client = clients.get(0);
        try (TcpFlow forwarded = new TcpFlow(client, host.address(), PORT);
                TcpFlow proxied = new TcpFlow(client, host.address(), PORT)) {
            assertThat(forwarded.ask()).endsWith(client);

            mail.annotate(FORWARDING, "Proxy");
            refuseNobodyUntilThePodSees(ProxyNodes.ROUTER);
            assertThat(proxied.ask()).endsWith(ProxyNodes.ROUTER);
            assertThat(forwarded.ask()).endsWith(client);

            mail.patch("metadata: {annotations: null}");
            refuseNobodyUntilThePodSees(client);
            assertThat(proxied.ask()).endsWith(ProxyNodes.ROUTER);
            assertThat(forwarded.ask()).endsWith(client);
        }
    }

    private void refuseNobodyUntilThePodSees(String source) {
        Wait.until(
                "the Pod to see " + source,
                () -> {
                    String answer = ask(clients.get(0));
                    assertThat(answer).isNotEmpty();
                    return answer.endsWith(" " + source);
                },
                mail::describe);
    }

    void afterARebootTheHostFollowsThePodsWithNoOperator() {
        awaitCondition("Live", "");
        edge.patch("suspend: true");
        edge.awaitReason("Suspended");
        host.shutDown();
        host.powerOn();
        awaitPods(1, 2);

        nodes.runPods("smtp", 2);
        awaitPods(2);

        edge.patch("suspend: false");
        edge.awaitReady();
    }

    void statusNamesAForwardChainThatDropsAndAPortThatTheOwnerForwards() {
        host.exec("nft 'table ip own { chain through { type filter hook forward priority 0; policy drop; };"
                        + " chain in { type nat hook prerouting priority dstnat; }; }'")
                .output();
        awaitCondition("ForwardBlocked", "`nft insert rule ip own through ct status dnat accept`");

        host.exec(
                        "nft insert rule ip own through ct status dnat accept; nft add rule ip own in tcp dport %d dnat to 10.79.0.13"
                                .formatted(PORT))
                .output();
        awaitCondition("PortInUse", "DNAT");
        assertThat(UdpFlow.ask(clients.get(0), host.address(), PORT)).endsWith(clients.get(0));
        host.exec("nft delete table ip own").output();
    }

    void leave() {
        mail.delete();
        edge.patch(ProxyNodes.USUAL_WORKERS);
        edge.awaitReady();
    }
}
