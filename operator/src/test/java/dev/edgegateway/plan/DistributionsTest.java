package dev.edgegateway.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.NodePools;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Server;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Each distribution's Nodes and Services, with the labels, taints and ports that it gives them. */
class DistributionsTest {
    private static final String TRAEFIK = "workers: {service: {namespace: kube-system, name: traefik}}";
    private static final Manifested K3S = new Manifested(node(
                    "server",
                    "10.0.0.1",
                    "node-role.kubernetes.io/control-plane: 'true', node.kubernetes.io/instance-type: k3s",
                    ""))
            .and("""
                    apiVersion: v1
                    kind: Service
                    metadata: {name: traefik, namespace: kube-system, labels: {app.kubernetes.io/name: traefik}}
                    spec:
                      type: LoadBalancer
                      externalTrafficPolicy: Local
                      healthCheckNodePort: 32222
                      ports:
                        - {name: quic, port: 443, protocol: UDP, nodePort: 30999}
                        - {name: web, port: 80, targetPort: web, nodePort: 31234}
                        - {name: websecure, port: 443, protocol: TCP, targetPort: websecure, nodePort: 30987}
                    """);

    @Test
    void k3sGivesItsNodePortsAndItsHealthPort() {
        EdgeConfig config = K3S.config(TRAEFIK);

        assertThat(config.targetPorts(NodePools.Kind.WORKERS)).containsExactly(new Port(31234), new Port(30987));
        assertThat(config.web().standard().healthPort()).isEqualTo(new Port(32222));
        assertThat(config.emptyPool()).isEmpty();
    }

    @Test
    void aServiceThatIsMissingOrHasNoNodePortIsNamed() {
        Manifested internal = new Manifested(
                "{apiVersion: v1, kind: Service, metadata: {name: traefik, namespace: kube-system}, spec: {ports: [{port: 80}]}}");

        assertThat(new Manifested("")
                        .plan(TRAEFIK)
                        .plan()
                        .config()
                        .failure()
                        .orElseThrow()
                        .message())
                .contains("kube-system/traefik does not exist");
        assertThat(internal.plan(TRAEFIK)
                        .plan()
                        .config()
                        .failure()
                        .orElseThrow()
                        .message())
                .contains("no NodePort for TCP port 443");
    }

    @Test
    void dedicatedServersStayInAnExistingGatewaysPool() {
        Manifested rke2 = new Manifested(node(
                        "server",
                        "10.0.0.1",
                        "node-role.kubernetes.io/control-plane: 'true', node-role.kubernetes.io/etcd: 'true'",
                        "{key: CriticalAddonsOnly, value: 'true', effect: NoExecute}"))
                .and(node("agent", "10.0.0.2", "", ""));

        assertThat(rke2.config("").pools().workers()).extracting(Server::name).containsExactly("agent", "server");
    }

    @Test
    void aLoneTalosNodeIsAWorkerOnceItsExcludeLabelIsIgnored() {
        Manifested talos = new Manifested(node(
                "talos-1",
                "10.0.0.1",
                "node-role.kubernetes.io/control-plane: '', node.kubernetes.io/exclude-from-external-load-balancers: ''",
                ""));

        assertThat(talos.config("").emptyPool()).contains(NodePools.Kind.WORKERS);
        assertThat(talos.config("workers: {ignoreExcludeLabel: true}").emptyPool())
                .isEmpty();
    }

    @Test
    void controlPlanesWithoutTheLabelAreFoundByTheirEndpoints() {
        Manifested k0s =
                new Manifested(node("worker", "10.0.0.2", "", "")).and(apiServers(6443, "10.0.0.9", "10.0.0.8"));
        Manifested microk8s = new Manifested(
                        node("one", "10.0.0.1", "node.kubernetes.io/microk8s-controlplane: microk8s-controlplane", ""))
                .and(apiServers(16443, "10.0.0.1"));

        assertThat(k0s.config("").pools().controlPlanes())
                .extracting(Server::name)
                .containsExactly("api-10.0.0.8", "api-10.0.0.9");
        assertThat(microk8s.config("").targetPorts(NodePools.Kind.CONTROL_PLANES))
                .containsExactly(new Port(16443));
        assertThat(microk8s.config("kubeApi: {targetPort: 7443}").targetPorts(NodePools.Kind.CONTROL_PLANES))
                .containsExactly(new Port(7443));
        assertThat(k0s.config("kubeApi: {nodeSelector: {matchLabels: {a: b}}}")
                        .pools()
                        .controlPlanes())
                .isEmpty();
        assertThat(K3S.and(apiServers(1, "10.0.0.9")).config("").pools().controlPlanes())
                .extracting(Server::name)
                .containsExactly("server");
    }

    private static String apiServers(int port, String... addresses) {
        return "{apiVersion: discovery.k8s.io/v1, kind: EndpointSlice, metadata: {name: kubernetes, namespace: default}, addressType: IPv4,"
                + " ports: [{name: https, port: %d}], endpoints: %s}"
                        .formatted(
                                port,
                                Stream.of(addresses)
                                        .map("{addresses: [%s]}"::formatted)
                                        .toList());
    }

    private static String node(String name, String address, String labels, String taints) {
        return "{apiVersion: v1, kind: Node, metadata: {name: %s, labels: {%s}}, spec: {taints: [%s]}, status: {addresses: [{type: InternalIP, address: %s}]}}"
                .formatted(name, labels, taints, address);
    }
}
