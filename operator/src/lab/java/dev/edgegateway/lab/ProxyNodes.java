package dev.edgegateway.lab;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Three Nodes behind a {@link SystemdHost}, which is their router. Each is a network namespace with a real kube-proxy and
 * no kubelet. The first two have a further namespace as their Pod, which answers as hack/lib/node-ports says.
 */
public final class ProxyNodes implements AutoCloseable {
    public static final String ROUTER = "10.79.0.1";
    /** The part of a gateway's spec that makes these Nodes its workers. */
    public static final String AS_WORKERS =
            "workers: {nodeSelector: {matchLabels: {%s: proxy}}}".formatted(Nodes.ROLE_LABEL);
    /** The part that gives it its usual workers back. */
    public static final String USUAL_WORKERS = AS_WORKERS.replace("proxy", "worker");

    private final Deque<AutoCloseable> parts = new ArrayDeque<>();
    private final Path folder = Folders.temporary();
    private final Edge edge;

    public ProxyNodes(Edge edge, SystemdHost host) {
        RealCluster.requirePrograms();
        this.edge = edge;
        String kubeProxy = Command.of("bash", "-c", "source hack/lib/tools.sh; folder_of kube-controller-manager")
                        .output()
                        .strip()
                + "/kube-proxy";
        host.network()
                .configure(
                        "link add nodes type bridge\naddress add %s/24 dev nodes\nlink set nodes up".formatted(ROUTER));
        for (int index = 1; index <= 3; index++) {
            NetworkNamespace node = own(new NetworkNamespace(1));
            String address = "10.79.0.1" + index;
            host.network()
                    .configure("link add node%d type veth peer name edge netns %s\nlink set node%1$d master nodes up"
                            .formatted(index, node.name()));
            node.configure("address add %s/24 dev edge\nlink set edge up\nroute add default via %s"
                    .formatted(address, ROUTER));
            edge.cluster()
                    .createNode(
                            nameOf(index), address, Map.of(Nodes.EDGE_LABEL, edge.name(), Nodes.ROLE_LABEL, "proxy"));
            start(
                    nameOf(index) + "-kube-proxy",
                    node,
                    kubeProxy,
                    "--proxy-mode=nftables",
                    "--conntrack-max-per-core=0",
                    "--hostname-override=" + nameOf(index),
                    "--kubeconfig=" + kubeconfigFor(node));
            if (index < 3) {
                NetworkNamespace pod = own(new NetworkNamespace(1));
                pod.joinBehind(node.name(), "10.80.%d.1".formatted(index), podOn(index));
                start(nameOf(index) + "-pod", pod, Command.find("hack/lib/node-ports"), folder, podOn(index))
                        .awaitLog("listening");
            }
        }
    }

    public static String podOn(int node) {
        return "10.80.%d.2".formatted(node);
    }

    private String nameOf(int node) {
        return edge.name() + "-proxy-" + node;
    }

    /** Makes the Pods on these Nodes the endpoints of a Service, whose ports are named t for TCP and u for UDP. */
    public void runPods(String service, int... nodes) {
        String endpoints = IntStream.of(nodes)
                .mapToObj(node -> "{addresses: [%s], nodeName: %s, conditions: {ready: true}}"
                        .formatted(podOn(node), nameOf(node)))
                .collect(Collectors.joining(", "));
        edge.cluster().apply("""
                apiVersion: discovery.k8s.io/v1
                kind: EndpointSlice
                metadata: {namespace: %s, name: %s, labels: {kubernetes.io/service-name: %2$s}}
                addressType: IPv4
                ports: [{name: t, port: 30025}, {name: u, port: 30053, protocol: UDP}]
                endpoints: [%s]
                """.formatted(edge.name(), service, endpoints));
    }

    /** The API server listens on loopback, so the Node reaches it through a relay on its link to this machine. */
    private Path kubeconfigFor(NetworkNamespace node) {
        int port = Ports.reserve();
        TcpServer relay = new TcpServer(node.outsideAddress(1), port, this::relay);
        relay.start();
        own(relay::stop);
        ObjectNode config = Yaml.parse(Folders.read(edge.cluster().kubeconfig()));
        ((ObjectNode) config.at("/clusters/0/cluster"))
                .put("server", "https://" + node.outsideAddress(1) + ":" + port)
                .put("tls-server-name", "127.0.0.1");
        return Folders.write(folder.resolve(node.name()), config.toString());
    }

    private void relay(Socket client) throws IOException {
        try (Socket server =
                new Socket("127.0.0.1", edge.cluster().client().getMasterUrl().getPort())) {
            Background.run(() -> server.getInputStream().transferTo(client.getOutputStream()));
            client.getInputStream().transferTo(server.getOutputStream());
        }
    }

    private Daemon start(String name, NetworkNamespace network, Object... command) {
        return own(Daemon.start(
                name,
                Command.of("nsenter", "--net=/run/netns/" + network.name()).arguments(command)));
    }

    private <T extends AutoCloseable> T own(T part) {
        parts.push(part);
        return part;
    }

    @Override
    public void close() throws Exception {
        while (!parts.isEmpty()) {
            parts.pop().close();
        }
        Folders.delete(folder);
    }
}
