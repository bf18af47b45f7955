package dev.edgegateway.lab;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;

/** The Helm chart, as the release edgegateway in the operator's namespace. */
public final class Chart {
    public static final String PATH = "helm/edgegateway";
    public static final String RELEASE = "edgegateway";

    private static List<ObjectNode> rbac;

    private Chart() {}

    /** Needs no cluster. The options are helm's, such as --set=replicaCount=2. */
    public static Command template(Object... options) {
        return Command.of("helm", "template", RELEASE, PATH, "--namespace", Operator.NAMESPACE, "--kube-version=1.34.0")
                .arguments(options);
    }

    /** Gives the image that the chart asks for by default. */
    public static String image() {
        return "edgegateway:"
                + Yaml.parse(Folders.read(Folders.REPOSITORY.resolve(PATH + "/Chart.yaml")))
                        .path("appVersion")
                        .asText();
    }

    public static List<ObjectNode> render(Object... options) {
        return Yaml.documents(template(options).output());
    }

    /** Creates the chart's ServiceAccount and roles, and returns a kubeconfig with no other rights. */
    public static Path account(Cluster cluster) {
        cluster.createNamespace(Operator.NAMESPACE);
        rbac().forEach(object -> cluster.apply(object.toString()));
        return cluster.kubeconfigFor(Operator.NAMESPACE, RELEASE);
    }

    private static synchronized List<ObjectNode> rbac() {
        if (rbac == null) {
            rbac = render("--show-only=templates/rbac.yaml");
        }
        return rbac;
    }
}
