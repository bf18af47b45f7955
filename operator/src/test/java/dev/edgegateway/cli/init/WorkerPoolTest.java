package dev.edgegateway.cli.init;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.lab.Yaml;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The workers that a new gateway gets. */
class WorkerPoolTest {
    private static final String ROLE = "node-role.kubernetes.io/control-plane";
    private static final String SERVER = ROLE + ": 'true'";
    private static final String EXCLUDED = "node.kubernetes.io/exclude-from-external-load-balancers: ''";
    private static final String DEDICATED = "{key: CriticalAddonsOnly, value: 'true', effect: NoExecute}";
    private static final String NO_PODS = "{key: " + ROLE + ", effect: NoSchedule}";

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

    private static JsonNode pool(JsonNode... nodes) {
        ObjectNode spec = Yaml.parse("{}");
        assertThat(WorkerPool.choose(List.of(nodes), spec).isEmpty()).isEqualTo(spec.isEmpty());
        return spec;
    }

    private static JsonNode node(String name, String labels, String taints) {
        return Yaml.parse("{metadata: {name: %s, labels: {%s}}, spec: {taints: [%s]}}".formatted(name, labels, taints));
    }
}
