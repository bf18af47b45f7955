package dev.edgegateway.plan;

import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.manifest.Manifests;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.Result;
import java.util.List;
import java.util.Map;

/** Plans a gateway from manifests, as the commands do. */
public record Manifested(String manifests) {
    public Manifested and(String more) {
        return new Manifested(manifests + "\n---\n" + more);
    }

    public Planning plan(String spec) {
        return plan(spec, Map.of());
    }

    Planning plan(String spec, Map<String, Map<String, String>> configMaps) {
        Manifests files = new Manifests(warning -> {});
        files.read("test.yaml", and("""
                apiVersion: edgegateway.dev/v1alpha1
                kind: EdgeGateway
                metadata: {name: edge}
                spec: {hosts: [{name: pve, address: 192.0.2.1, secretName: ssh}], %s}
                """.formatted(spec)).manifests());
        try {
            Inventory inventory = files.inventory();
            return Planner.plan("edge", inventory.gateways().get(0).getSpec(), inventory.snapshot(configMaps));
        } catch (BadInput e) {
            throw new AssertionError(e);
        }
    }

    EdgeConfig config(String spec) {
        Result<EdgeConfig> config = plan(spec).plan().config();
        return config.toOptional().orElseThrow(() -> new AssertionError(config));
    }

    /** As lines of the map. */
    List<String> names(String spec) {
        return plan(spec).plan().names().stream()
                .map(entry -> entry.getKey() + " " + entry.getValue().text())
                .toList();
    }
}
