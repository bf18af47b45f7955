package dev.edgegateway.allocation;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.lab.Yaml;
import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.manifest.Manifests;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.plan.Planner;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.status.GatewayState;
import dev.edgegateway.status.ServiceStatuses;
import dev.edgegateway.view.Kinds;
import dev.edgegateway.view.ServiceStatus;
import dev.edgegateway.view.ServiceView;
import dev.edgegateway.view.Snapshot;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** A gateway, its Services and its hosts in memory. Each edit is planned, fitted to the hosts and reported at once. */
final class ServiceScenario {
    static final String HOST_A =
            "{name: a, address: a.test, port: 2200, secretName: s, publicAddresses: [203.0.113.1]}";
    static final String HOST_B = "{name: b, address: b.test, secretName: s, publicAddresses: [203.0.113.2]}";

    private final ObjectNode gateway = Yaml.parse("""
            apiVersion: edgegateway.dev/v1alpha1
            kind: EdgeGateway
            metadata: {name: edge}
            spec:
              hosts: [%s]
              workers: {servers: [{name: w1, address: 10.0.0.1}, {name: w2, address: 10.0.0.2}]}
              kubeApi: {enabled: false}
              services: {ports: ['1-29999']}
            """.formatted(HOST_A));
    private final Map<String, ScenarioHost> hosts = new HashMap<>();
    private final Map<String, ObjectNode> services = new LinkedHashMap<>();
    private final Map<String, Instant> created = new HashMap<>();
    private final Map<String, ServiceStatus> statuses = new HashMap<>();
    private final Supplier<ScenarioHost> newHost;
    private String others = "";
    private int edits;
    Planning planning;
    GatewayState state;
    /** Whether the operator has memory only for the stubs of Services. */
    boolean outOfMemory;

    ServiceScenario() {
        this(ScenarioHost::new);
    }

    ServiceScenario(Supplier<ScenarioHost> newHost) {
        this.newHost = newHost;
    }

    ScenarioHost host() {
        return host("a");
    }

    ScenarioHost host(String name) {
        return hosts.computeIfAbsent(name, key -> newHost.get());
    }

    /** Merges these fields into the gateway's spec. */
    void gateway(String fields) {
        Yaml.merge(gateway, Yaml.parse("{spec: {" + fields + "}}"));
        settle();
    }

    void template(String text) {
        ObjectNode map = Yaml.parse("{apiVersion: v1, kind: ConfigMap, metadata: {name: own, namespace: edge}}");
        map.putObject("data").put("haproxy.cfg.tftpl", text);
        others = "\n---\n" + map;
        gateway("template: {configMapName: own}");
    }

    /** Ports such as "25" and "53/UDP", as a field of a Service's spec. */
    static String ports(String... ports) {
        return List.of(ports).stream()
                .map(port -> (port + "/TCP").split("/"))
                .map(port -> "{port: %s, protocol: %s, nodePort: %d}"
                        .formatted(port[0], port[1], 30_000 + Integer.parseInt(port[0]) % 400))
                .collect(Collectors.joining(", ", "ports: [", "]"));
    }

    void service(String name, String spec) {
        service(name, "", spec);
    }

    /** Creates or replaces the Service NAMESPACE/NAME. */
    void service(String name, String annotations, String spec) {
        stage(name, annotations, spec);
        settle();
    }

    /** As {@link #service}, but the operator does not act on it yet. */
    void stage(String name, String annotations, String spec) {
        Instant at = created.computeIfAbsent(name, key -> Instant.EPOCH.plusSeconds(++edits));
        services.put(
                name,
                Yaml.merge(
                        Yaml.parse("""
                                apiVersion: v1
                                kind: Service
                                metadata: {namespace: %s, name: %s, uid: '%s', creationTimestamp: '%3$s', annotations: {%s}}
                                spec: {type: LoadBalancer, loadBalancerClass: edgegateway.dev/edge}
                                """.formatted(name.split("/")[0], name.split("/")[1], at, annotations)),
                        Yaml.parse("{spec: {" + spec + "}}")));
    }

    void delete(String name) {
        services.remove(name);
        created.remove(name);
        statuses.remove(name);
        settle();
    }

    /** The operator forgets all that it has not stored in the cluster or on a host. */
    void restart() {
        hosts.values().forEach(ScenarioHost::forget);
        settle();
    }

    ServiceStatus status(String name) {
        return statuses.getOrDefault(name, ServiceStatus.NONE);
    }

    /** The reason and the message of the Service's condition. */
    String says(String name) {
        return status(name).ready().reason() + ": " + status(name).ready().message();
    }

    /** Goes round until the statuses, which are an input of the plan, stay as they are. */
    void settle() {
        for (int round = 0; round < 5; round++) {
            Map<String, ServiceStatus> before = Map.copyOf(statuses);
            reconcile();
            if (statuses.equals(before)) {
                return;
            }
        }
        throw new AssertionError("the statuses keep changing: " + statuses);
    }

    private void reconcile() {
        Inventory inventory = inventory();
        EdgeGatewaySpec spec = inventory.gateways().get(0).getSpec();
        Snapshot snapshot = inventory.snapshot(inventory.configMaps().stream()
                .collect(Collectors.toMap(map -> map.getMetadata().getName(), map -> map.getData())));
        List<ServiceView> stubs =
                snapshot.all(Kinds.SERVICE).stream().map(ServiceView::asStub).toList();
        planning = Planner.plan("edge", spec, outOfMemory ? snapshot.with(Kinds.SERVICE, stubs) : snapshot);
        HostOutcome.Goal goal = new HostOutcome.Goal(1, planning.plan().config(), "", false);
        Map<String, HostOutcome> outcomes = new HashMap<>();
        planning.hosts()
                .forEach((name, target) -> target.toOptional()
                        .flatMap(known -> host(name).converge(goal, planning.plan(), known))
                        .ifPresent(outcome -> outcomes.put(name, outcome)));
        state = new GatewayState("edge", spec, goal, planning, outcomes, List.of(), "us");
        Map<String, ServiceStatus> next = new HashMap<>();
        planning.services().forEach(verdict -> {
            String name = verdict.view().ref().namespace() + "/"
                    + verdict.view().ref().name();
            next.put(name, ServiceStatuses.next(status(name), state, verdict, Instant.EPOCH));
        });
        statuses.clear();
        statuses.putAll(next);
    }

    private Inventory inventory() {
        StringBuilder text = new StringBuilder(gateway + others);
        services.forEach((name, service) -> text.append("\n---\n")
                .append(service.deepCopy().putPOJO("status", status(name).fields())));
        Manifests files = new Manifests(warning -> {});
        files.read("scenario.yaml", "---\n" + text);
        try {
            return files.inventory();
        } catch (BadInput e) {
            throw new AssertionError(e);
        }
    }
}
