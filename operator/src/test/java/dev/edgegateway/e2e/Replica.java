package dev.edgegateway.e2e;

import dev.edgegateway.lab.Chart;
import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Daemon;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.Response;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** One pod of the chart's Deployment: the arguments that it is given, and the port that it opens. */
final class Replica {
    private final String name;
    private final int port = Ports.reserve();
    private final List<String> arguments = new ArrayList<>(List.of("--http-address=127.0.0.1"));

    /** @param values as helm's --set takes them */
    Replica(String name, String values) {
        this.name = name;
        Chart.render("--show-only=templates/deployment.yaml", "--set=metrics.port=" + port, "--set=" + values)
                .get(0)
                .at("/spec/template/spec/containers/0/args")
                .forEach(argument -> arguments.add(argument.asText().replace("$(POD_NAME)", name)));
        // Operator gives these two itself.
        arguments.removeAll(List.of("run", "--namespace=" + Operator.NAMESPACE));
    }

    /** Returns when it is at work. */
    Operator lead(Cluster cluster) {
        return lead(cluster, Chart.account(cluster));
    }

    Operator lead(Cluster cluster, Path kubeconfig) {
        return Operator.start(cluster, kubeconfig, arguments.toArray(String[]::new));
    }

    /** Returns at once. */
    Daemon start(Cluster cluster) {
        return Daemon.start(
                "operator-" + name + "-" + port,
                Operator.command("run", "--namespace", Operator.NAMESPACE)
                        .arguments(arguments.toArray())
                        .environment("KUBECONFIG", cluster.kubeconfigFor(Operator.NAMESPACE, Chart.RELEASE)));
    }

    Response get(String path) {
        return new Client("127.0.0.1", port, port).http("localhost", path);
    }

    String metrics() {
        return get("/metrics").body();
    }
}
