package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.lab.Chart;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Yaml;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ChartIT {
    private static final String NAMESPACE = Operator.NAMESPACE;
    private static final String CRDS = "/apis/apiextensions.k8s.io/v1/customresourcedefinitions/";
    private static final String DOMAINS_CRD = "alloweddomains.edgegateway.dev";
    private static final String DEPLOYMENT = "/apis/apps/v1/namespaces/edgegateway/deployments/edgegateway";
    private static final String BUDGET = "/apis/policy/v1/namespaces/edgegateway/poddisruptionbudgets/edgegateway";
    private static final String GATEWAY = "/apis/edgegateway.dev/v1alpha1/edgegateways/pve";

    @Test
    void installsWithLeastPrivilegeUpgradesItsCrdsAndLeavesThemBehind() {
        try (Cluster cluster = Cluster.startPrivate()) {
            JsonNode schema = cluster.get(CRDS + "edgegateways.edgegateway.dev").path("spec");
            cluster.kubectl("delete", "--filename=crds").output();
            cluster.apply("""
                    apiVersion: v1
                    kind: Namespace
                    metadata: {name: edgegateway, labels: {pod-security.kubernetes.io/enforce: restricted}}
                    """);

            helm(cluster, "install", Chart.RELEASE, olderChart());
            assertThat(cluster.get(CRDS + "edgegateways.edgegateway.dev").path("spec"))
                    .isEqualTo(schema);
            assertThat(cluster.get(CRDS + DOMAINS_CRD).toString()).doesNotContain("plainHttp");
            assertThat(cluster.get(BUDGET).isMissingNode()).isTrue();
            assertThat(cluster.command("helm", "get", "notes", Chart.RELEASE, "--namespace", NAMESPACE)
                            .output())
                    .contains("deletionPolicy: Restore", "Retain");
            assertThePodIsRestricted(cluster);
            assertTheOperatorHasNoSpareRights(cluster);
            assertEditorsWriteOnlyAllowedDomains(cluster);
            cluster.kubectl("apply", "--filename=examples/gateway").output();

            helm(cluster, "upgrade", Chart.RELEASE, Chart.PATH, "--set=replicaCount=2");
            assertThat(cluster.get(CRDS + DOMAINS_CRD).toString()).contains("plainHttp");
            assertThat(cluster.get(DEPLOYMENT).findValuesAsText("image")).containsExactly(Chart.image());
            assertThat(cluster.get(BUDGET).at("/spec/selector"))
                    .isEqualTo(cluster.get(DEPLOYMENT).at("/spec/selector"));

            helm(cluster, "uninstall", Chart.RELEASE);
            assertThat(cluster.get(DEPLOYMENT).isMissingNode()).isTrue();
            assertThat(cluster.kubectl("get", "clusterroles,clusterrolebindings", "--output=name")
                            .output())
                    .doesNotContain("edgegateway");
            assertThat(cluster.get(GATEWAY).at("/spec/hosts/0/name").asText()).isEqualTo("pve");

            helm(cluster, "install", Chart.RELEASE, Chart.PATH);
            assertThat(cluster.get(GATEWAY).at("/spec/hosts/0/name").asText()).isEqualTo("pve");
        }
    }

    @Test
    void aTagOrADigestReplacesTheVersionInTheImagesName() {
        String digest = "sha256:" + "0".repeat(64);
        Map.of("image.tag=mine", "edgegateway:mine", "image.tag=mine,image.digest=" + digest, "edgegateway@" + digest)
                .forEach((values, image) -> assertThat(only(Chart.render("--set", values), "Deployment")
                                .findValuesAsText("image"))
                        .containsExactly(image));
    }

    @Test
    void theSchemaNamesAMistakenValue() {
        Map.of("replicas=2", "replicas", "logs.format=xml", "format", "metrics.port=80", "port")
                .forEach((value, named) -> {
                    Command.Result result = Chart.template("--set", value).run();
                    assertThat(result.succeeded()).as(value).isFalse();
                    assertThat(result.stderr()).contains("schema", named);
                });
    }

    @Test
    void theMonitorScrapesTheServiceAndTheRuleHoldsTheAlerts() {
        List<ObjectNode> objects = Chart.render(
                "--set=serviceMonitor.enabled=true,serviceMonitor.labels.release=prometheus,prometheusRule.enabled=true");
        JsonNode monitor = only(objects, "ServiceMonitor");
        JsonNode service = only(objects, "Service");

        assertThat(monitor.at("/metadata/labels/release").asText()).isEqualTo("prometheus");
        assertThat(monitor.at("/spec/endpoints/0/port").asText())
                .isEqualTo(service.at("/spec/ports/0/name").asText());
        assertThat(service.at("/metadata/labels").properties())
                .containsAll(monitor.at("/spec/selector/matchLabels").properties());
        assertThat(only(objects, "PrometheusRule").path("spec"))
                .isEqualTo(Yaml.parse(Folders.read(Folders.REPOSITORY.resolve(Chart.PATH + "/files/alerts.yaml"))));
    }

    @Test
    void theAlertsFireWhenTheyShouldAndOnlyThen() {
        assertThat(Command.of("promtool", "check", "rules", Chart.PATH + "/files/alerts.yaml")
                        .output())
                .contains("SUCCESS");
        assertThat(Command.of("promtool", "test", "rules", "operator/src/test/resources/chart/alerts-test.yaml")
                        .output())
                .contains("SUCCESS");
    }

    /** No controller makes the Deployment's pod, so the test does. */
    private static void assertThePodIsRestricted(Cluster cluster) {
        ObjectNode pod = Yaml.parse("{apiVersion: v1, kind: Pod, metadata: {name: operator, namespace: edgegateway}}");
        pod.set("spec", cluster.get(DEPLOYMENT).at("/spec/template/spec"));
        Command create = cluster.command("kubectl", "create", "--dry-run=server", "--filename=-");
        assertThat(create.input(pod.toString()).output()).contains("created");

        pod.withObject("/spec").remove("securityContext");
        assertThat(create.input(pod.toString()).run().stderr()).contains("violates PodSecurity");
    }

    private static void assertTheOperatorHasNoSpareRights(Cluster cluster) {
        String operator = "system:serviceaccount:edgegateway:edgegateway";
        assertThat(List.of(
                        "list secrets -n edgegateway",
                        "list secrets -n default",
                        "list configmaps -n default",
                        "create secrets -n edgegateway",
                        "patch leases/edgegateway -n edgegateway",
                        "patch leases/another -n edgegateway",
                        "patch ingresses -n default",
                        "patch alloweddomains -n default",
                        "create edgegateways",
                        "patch nodes"))
                .filteredOn(request -> may(cluster, operator, request))
                .containsExactly("list secrets -n edgegateway", "patch leases/edgegateway -n edgegateway");
    }

    /** No controller aggregates roles either, so the test binds those that it would, and cluster-wide at that. */
    private static void assertEditorsWriteOnlyAllowedDomains(Cluster cluster) {
        cluster
                .client()
                .rbac()
                .clusterRoles()
                .withLabel("rbac.authorization.k8s.io/aggregate-to-edit", "true")
                .list()
                .getItems()
                .stream()
                .map(role -> role.getMetadata().getName())
                .forEach(role -> cluster.kubectl(
                                "create",
                                "clusterrolebinding",
                                "editor-" + role.hashCode(),
                                "--clusterrole",
                                role,
                                "--user=editor")
                        .output());
        assertThat(List.of(
                        "create alloweddomains -n default",
                        "patch alloweddomains --subresource=status -n default",
                        "create edgegateways",
                        "patch edgegateways",
                        "delete edgegateways"))
                .filteredOn(request -> may(cluster, "editor", request))
                .containsExactly("create alloweddomains -n default");
    }

    private static boolean may(Cluster cluster, String user, String request) {
        Command.Result answer = cluster.command("kubectl", "auth", "can-i", "--as", user)
                .arguments((Object[]) request.split(" "))
                .run();
        assertThat(answer.stdout().strip()).as(answer.stderr()).isIn("yes", "no");
        return answer.succeeded();
    }

    private static Path olderChart() {
        Path chart = Folders.temporary().resolve("edgegateway");
        Command.of("cp", "-r", Chart.PATH, chart).output();
        Path crd = chart.resolve("files/crds/" + DOMAINS_CRD + ".yaml");
        Folders.write(crd, Folders.read(crd).replace("plainHttp", "formerName"));
        Path metadata = chart.resolve("Chart.yaml");
        Folders.write(metadata, Folders.read(metadata).replaceFirst("appVersion: .*", "appVersion: older"));
        return chart;
    }

    private static void helm(Cluster cluster, Object... arguments) {
        cluster.command("helm", arguments).arguments("--namespace", NAMESPACE).output();
    }

    private static JsonNode only(List<ObjectNode> objects, String kind) {
        List<ObjectNode> found = objects.stream()
                .filter(object -> object.path("kind").asText().equals(kind))
                .toList();
        assertThat(found).hasSize(1);
        return found.get(0);
    }
}
