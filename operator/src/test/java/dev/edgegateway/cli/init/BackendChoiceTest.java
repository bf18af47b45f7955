package dev.edgegateway.cli.init;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.lab.Yaml;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The ingress controller and the workers that a new gateway gets. */
class BackendChoiceTest {
    private static final String ROLE = "node-role.kubernetes.io/control-plane";
    private static final String SERVER = ROLE + ": 'true'";
    private static final String EXCLUDED = "node.kubernetes.io/exclude-from-external-load-balancers: ''";
    private static final String DEDICATED = "{key: CriticalAddonsOnly, value: 'true', effect: NoExecute}";
    private static final String NO_PODS = "{key: " + ROLE + ", effect: NoSchedule}";

    @Test
    void aServiceWithRandomNodePortsIsFollowed() {
        assertThat(specFor(service("kube-system", "traefik", 31234, 32345)))
                .isEqualTo(Yaml.parse("workers: {service: {namespace: kube-system, name: traefik}}"));
    }

    @Test
    void aDaemonSetOnTheNodesOwnPortsIsSentTo() {
        JsonNode expected = Yaml.parse("{http: {targetPort: 80}, https: {targetPort: 443}}");
        assertThat(specFor(daemonSet("{containers: [{ports: [{hostPort: 80}, {hostPort: 443}]}]}")))
                .isEqualTo(expected);
        assertThat(specFor(daemonSet(
                        "{hostNetwork: true, containers: [{ports: [{containerPort: 80}, {containerPort: 443}]}]}")))
                .isEqualTo(expected);
    }

    @Test
    void whatTheEdgeCannotReachIsNoController() {
        List<IngressController> found = IngressController.among(List.of(
                Yaml.parse("{kind: Service, spec: {ports: [{port: 80}, {port: 443}]}}"),
                Yaml.parse(
                        "{kind: Service, spec: {ports: [{port: 80, nodePort: 1}, {port: 443, nodePort: 2, protocol: UDP}]}}"),
                daemonSet("{containers: [{ports: [{containerPort: 80}, {containerPort: 443}]}]}")));

        assertThat(found).isEmpty();
        assertThat(IngressController.assumption(found).orElseThrow()).contains("30080 and 30443");
    }

    @Test
    void aControllerWithAServiceAndHostPortsCountsOnce() {
        List<IngressController> found = IngressController.among(List.of(
                daemonSet("{containers: [{ports: [{hostPort: 80}, {hostPort: 443}]}]}"),
                service("kube-system", "nginx", 31000, 31001)));

        assertThat(found).map(IngressController::kind).containsExactly("Service");
        assertThat(IngressController.assumption(found)).isEmpty();
    }

    @Test
    void amongSeveralAPrivateOneComesLastAndTheChoiceIsSaid() {
        List<IngressController> found = IngressController.among(List.of(
                service("a", "nginx-internal", 30080, 30443),
                service("b", "traefik", 31000, 31001),
                service("c", "plant", 32000, 32001)));

        assertThat(found).map(IngressController::namespace).containsExactly("b", "c", "a");
        assertThat(IngressController.assumption(found).orElseThrow())
                .contains("assumed that the Service b/traefik is the public one", "a/nginx-internal");
    }

    @Test
    void theDefaultPoolStaysWhereItFits() {
        assertThat(pool(node("cp", SERVER + ", " + EXCLUDED, NO_PODS), node("w", "", "")))
                .isEmpty();
        assertThat(pool(node("k3s", SERVER, ""))).isEmpty();
        assertThat(pool(node("only-servers", SERVER, DEDICATED))).isEmpty();
        assertThat(pool(node("drained", EXCLUDED, ""), node("w", "", ""))).isEmpty();
        assertThat(pool()).isEmpty();
    }

    @Test
    void aLoneNodeThatRunsPodsCountsDespiteTheExcludeLabel() {
        assertThat(pool(node("talos", SERVER + ", " + EXCLUDED, "")))
                .isEqualTo(Yaml.parse("workers: {ignoreExcludeLabel: true}"));
    }

    @Test
    void dedicatedServersAreLeftOutByRole() {
        assertThat(pool(
                                node("server", SERVER, DEDICATED),
                                node("etcd", "node-role.kubernetes.io/etcd: 'true'", DEDICATED),
                                node("agent", "", ""))
                        .at("/workers/nodeSelector/matchExpressions"))
                .containsExactly(
                        Yaml.parse("{key: " + ROLE + ", operator: DoesNotExist}"),
                        Yaml.parse("{key: node-role.kubernetes.io/etcd, operator: DoesNotExist}"));
    }

    @Test
    void theyAreLeftOutByNameWhereAnotherServerRunsPods() {
        assertThat(pool(
                                node("a", SERVER + ", kubernetes.io/hostname: host-a", DEDICATED),
                                node("b", SERVER, NO_PODS),
                                node("c", SERVER, ""))
                        .at("/workers/nodeSelector/matchExpressions"))
                .containsExactly(Yaml.parse("{key: kubernetes.io/hostname, operator: NotIn, values: [b, host-a]}"));
    }

    private static JsonNode specFor(JsonNode workload) {
        ObjectNode spec = Yaml.parse("{}");
        IngressController.among(List.of(workload)).get(0).writeTo(spec);
        return spec;
    }

    private static JsonNode pool(JsonNode... nodes) {
        ObjectNode spec = Yaml.parse("{}");
        assertThat(WorkerPool.choose(List.of(nodes), spec).isEmpty()).isEqualTo(spec.isEmpty());
        return spec;
    }

    private static JsonNode node(String name, String labels, String taints) {
        return Yaml.parse("{metadata: {name: %s, labels: {%s}}, spec: {taints: [%s]}}".formatted(name, labels, taints));
    }

    private static JsonNode service(String namespace, String name, int http, int https) {
        return Yaml.parse("""
                kind: Service
                metadata: {namespace: %s, name: %s}
                spec: {ports: [{port: 80, nodePort: %d, protocol: TCP}, {port: 443, nodePort: %d}]}
                """.formatted(namespace, name, http, https));
    }

    private static JsonNode daemonSet(String pod) {
        return Yaml.parse("{kind: DaemonSet, metadata: {namespace: kube-system, name: nginx}, spec: {template: {spec: "
                + pod + "}}}");
    }
}
