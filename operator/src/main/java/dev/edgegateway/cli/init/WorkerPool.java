package dev.edgegateway.cli.init;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Chooses a new gateway's workers where the default would not fit: the Nodes that run ordinary Pods. */
final class WorkerPool {
    private static final String CONTROL_PLANE = "node-role.kubernetes.io/control-plane";
    private static final List<String> SERVER_ROLES = List.of(CONTROL_PLANE, "node-role.kubernetes.io/etcd");
    private static final String HOSTNAME = "kubernetes.io/hostname";
    private static final String EXCLUDE = "node.kubernetes.io/exclude-from-external-load-balancers";
    private static final String DEDICATED = "CriticalAddonsOnly";

    private WorkerPool() {}

    /** Writes the choice into the spec, and gives the reasons for it. */
    static List<String> choose(List<JsonNode> nodes, ObjectNode spec) {
        Predicate<JsonNode> closed = node -> hasTaint(node, DEDICATED) || hasTaint(node, CONTROL_PLANE);
        List<JsonNode> wanted = nodes.stream().filter(closed.negate()).toList();
        List<JsonNode> others = nodes.stream().filter(closed).toList();
        List<JsonNode> dedicated =
                others.stream().filter(node -> hasTaint(node, DEDICATED)).toList();
        List<String> reasons = new ArrayList<>();
        if (wanted.isEmpty()) {
            return reasons;
        }
        if (!dedicated.isEmpty()) {
            leaveOut(others, wanted, spec.withObject("/workers/nodeSelector").putArray("matchExpressions"));
            reasons.add(
                    "The workers leave out the servers that are tainted " + DEDICATED + ": " + names(dedicated) + ".");
        }
        if (wanted.stream().allMatch(WorkerPool::isExcluded)) {
            spec.withObjectProperty("workers").put("ignoreExcludeLabel", true);
            reasons.add("Every Node that runs Pods has the label " + EXCLUDE + ", so the gateway ignores that label.");
        }
        return reasons;
    }

    /** Servers are left out by their role where that tells them from the workers, since a role also covers the servers that come later. */
    private static void leaveOut(List<JsonNode> others, List<JsonNode> wanted, ArrayNode requirements) {
        List<String> roles = SERVER_ROLES.stream()
                .filter(role -> others.stream().anyMatch(node -> hasLabel(node, role))
                        && wanted.stream().noneMatch(node -> hasLabel(node, role)))
                .toList();
        roles.forEach(role -> requirements.addObject().put("key", role).put("operator", "DoesNotExist"));
        List<String> rest = others.stream()
                .filter(node -> roles.stream().noneMatch(role -> hasLabel(node, role)))
                .map(node -> labels(node).path(HOSTNAME).asText(ClusterSurvey.nameOf(node)))
                .sorted()
                .toList();
        if (!rest.isEmpty()) {
            ArrayNode values = requirements
                    .addObject()
                    .put("key", HOSTNAME)
                    .put("operator", "NotIn")
                    .putArray("values");
            rest.forEach(values::add);
        }
    }

    private static boolean hasTaint(JsonNode node, String key) {
        return node.at("/spec/taints")
                .valueStream()
                .anyMatch(taint -> taint.path("key").asText().equals(key)
                        && !taint.path("effect").asText().equals("PreferNoSchedule"));
    }

    private static boolean isExcluded(JsonNode node) {
        return !labels(node).path(EXCLUDE).asText("false").equals("false");
    }

    private static boolean hasLabel(JsonNode node, String key) {
        return labels(node).has(key);
    }

    private static JsonNode labels(JsonNode node) {
        return node.at("/metadata/labels");
    }

    private static String names(List<JsonNode> nodes) {
        return nodes.stream().map(ClusterSurvey::nameOf).sorted().collect(joining(", "));
    }
}
