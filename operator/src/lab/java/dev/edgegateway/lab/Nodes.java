package dev.edgegateway.lab;

import io.fabric8.kubernetes.api.model.Taint;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The Nodes of one {@link Edge}, each with a {@link Backend} of its name at its address. */
public final class Nodes implements AutoCloseable {
    /** Its value is the edge's name, on all that the edge's gateway is to see. */
    public static final String EDGE_LABEL = "lab.edgegateway.dev/edge";

    static final String ROLE_LABEL = "lab.edgegateway.dev/role";
    private static final String CONTROL_PLANE = "node-role.kubernetes.io/control-plane";

    private final Cluster cluster;
    private final String edge;
    private final Host host;
    private final int kubeApiPort;
    private final List<Backend> workers = new ArrayList<>();
    private final List<Backend> controlPlanes = new ArrayList<>();

    Nodes(Cluster cluster, String edge, Host host, int kubeApiPort) {
        this.cluster = cluster;
        this.edge = edge;
        this.host = host;
        this.kubeApiPort = kubeApiPort;
    }

    /** All that were ever added, in that order. */
    public List<Backend> workers() {
        return List.copyOf(workers);
    }

    public List<Backend> controlPlanes() {
        return List.copyOf(controlPlanes);
    }

    public Backend addWorker() {
        return addWorker(Map.of());
    }

    /** Its backend listens on the default NodePorts, which are free because the address is this test's alone. */
    public Backend addWorker(Map<String, String> labels, Taint... taints) {
        Backend backend = Backend.start(edge + "-worker-" + (workers.size() + 1), nextAddress(), 30080, 30443);
        workers.add(backend);
        create(backend, "worker", labels, taints);
        return backend;
    }

    /** Its backend speaks TLS on the gateway's kubeApi.targetPort. */
    public Backend addControlPlane() {
        Backend backend =
                Backend.start(edge + "-control-" + (controlPlanes.size() + 1), nextAddress(), 30080, kubeApiPort);
        controlPlanes.add(backend);
        create(backend, "control", Map.of(CONTROL_PLANE, ""), new Taint("NoSchedule", CONTROL_PLANE, null, null));
        return backend;
    }

    /** Deletes the Node. The backend runs on, so that a test can see the traffic leave it. */
    public void remove(Backend node) {
        cluster.client().nodes().withName(node.name()).delete();
    }

    @Override
    public void close() {
        workers.forEach(Backend::close);
        controlPlanes.forEach(Backend::close);
        cluster.client().nodes().withLabel(EDGE_LABEL, edge).delete();
    }

    private String nextAddress() {
        return host.nodeAddress(workers.size() + controlPlanes.size() + 1);
    }

    private void create(Backend backend, String role, Map<String, String> labels, Taint... taints) {
        Map<String, String> all = new HashMap<>(Map.of(EDGE_LABEL, edge, ROLE_LABEL, role));
        all.putAll(labels);
        cluster.createNode(backend.name(), backend.address(), all, taints);
    }
}
