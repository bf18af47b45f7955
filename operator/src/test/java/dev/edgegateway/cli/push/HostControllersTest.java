package dev.edgegateway.cli.push;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.api.v1alpha1.EdgeGatewaySpec;
import dev.edgegateway.cli.RefusedSpec;
import dev.edgegateway.cli.common.Preview;
import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.manifest.Manifests;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.HostFacts;
import dev.edgegateway.plan.Planner;
import dev.edgegateway.render.ConfigRenderer;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HostControllersTest {
    private static final String CLUSTER = """
            {apiVersion: v1, kind: Service, metadata: {namespace: n1, name: usual}, spec: {ports: [{port: 80, nodePort: USUAL}]}}
            ---
            {apiVersion: v1, kind: Service, metadata: {namespace: n1, name: a}, spec: {ports: [{port: 80, nodePort: 31080}, {port: 443, nodePort: 31443}]}}
            ---
            {apiVersion: v1, kind: Service, metadata: {namespace: n1, name: b}, spec: {healthCheckNodePort: 32001, ports: [{port: 80, nodePort: 31081}]}}
            ---
            apiVersion: v1
            kind: Service
            metadata: {namespace: n1, name: made, labels: {gateway.networking.k8s.io/gateway-name: g}}
            spec: {healthCheckNodePort: 32002, ports: [{port: 443, nodePort: 31445}]}
            ---
            """;
    private static final String NODE =
            "{apiVersion: v1, kind: Node, metadata: {name: w}, status: {addresses: [{type: InternalIP, address: 10.0.0.1}]}}\n---\n";
    private static final String A = "{name: a, service: {namespace: n1, name: a}}";
    private static final String B = "{name: b, service: {namespace: n1, name: b}, proxyProtocol: V2}";
    private static final String GATEWAY = "gatewayApi: {gateways: [{namespace: n1, name: g}]}";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "workers: {service: {namespace: n1, name: made}}",
                "workers: {service: {namespace: n1, name: b}}, https: {enabled: false}",
                "workers: {service: {namespace: n1, name: a}}, ingress: {classes: [" + A + ", " + B + "]}, " + GATEWAY,
                "ingress: {classes: [" + B + ", " + A + "]}",
                "ingress: {classes: [" + A + "]}, http: {enabled: false}, " + GATEWAY,
                GATEWAY
            })
    void filesWithoutServicesGiveTheConfigThatTheHostHas(String spec) throws BadInput {
        for (String usual : List.of("30080", "31000")) {
            ConfigFile present = config(CLUSTER.replace("USUAL", usual), spec, null);

            assertThat(config("", spec, present)).isEqualTo(present);
        }
    }

    @Test
    void aServiceInTheFilesCountsFirstAndOneThatNobodyKnowsGetsNoPortsOfAnother() throws BadInput {
        String cluster = CLUSTER.replace("USUAL", "30080");
        ConfigFile present = config(cluster, GATEWAY, null);

        assertThat(config(cluster.replace("31445", "31999"), GATEWAY, present).text())
                .contains(":31999 ")
                .doesNotContain(":31445 ");
        assertThat(config("", GATEWAY + ", ingress: {classes: [" + A + "]}", present)
                        .pools())
                .filteredOn(pool -> pool.name().equals("controller/n1/a"))
                .singleElement()
                .matches(pool -> pool.ports().isEmpty());
    }

    private static ConfigFile config(String services, String fields, ConfigFile present) throws BadInput {
        Manifests files = new Manifests(warning -> {});
        files.read("test.yaml", services + NODE + RefusedSpec.gateway("hosts: [{HOST}], " + fields));
        Inventory inventory = files.inventory();
        EdgeGatewaySpec spec = inventory.gateways().get(0).getSpec();
        return Preview.valueOf(
                Planner.plan("edge", spec, HostControllers.addTo(inventory.snapshot(Map.of()), spec, present))
                        .plan()
                        .config()
                        .then(config -> ConfigRenderer.render(config, HostFacts.STOCK_DEBIAN)),
                "test");
    }
}
