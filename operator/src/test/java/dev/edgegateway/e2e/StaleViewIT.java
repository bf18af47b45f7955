package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.ApiFront;
import dev.edgegateway.lab.Chart;
import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Relay;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.Wait;
import io.fabric8.kubernetes.api.model.rbac.PolicyRule;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** The ways in which a watch can stop showing the cluster while the operator runs on. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Execution(ExecutionMode.SAME_THREAD)
class StaleViewIT {
    private final Cluster cluster = Cluster.startPrivate();

    @AfterAll
    void stopTheCluster() {
        cluster.close();
    }

    @Test
    void withdrawnRightsShowInStatusAndCostNoName() {
        Replica pod = new Replica("a", "leaseSeconds=60");
        try (Relay network = cluster.relay();
                Operator operator = pod.lead(cluster, through(network));
                Edge edge = edge(operator)) {
            Resource leaving = edge.ingress("leaving", "leaving.test");
            edge.awaitServed("leaving.test");

            setVerbs("ingresses", "get");
            setVerbs("edgegateways", "list");
            Wait.until("the API server to refuse", () -> !mayWatch("ingresses") && !mayWatch("edgegateways"));
            network.cut();
            edge.gateway().await("name both kinds", gateway -> {
                String status = gateway.path("status").toString();
                return status.contains("kind Ingress") && status.contains("kind EdgeGateway");
            });
            assertThat(edge.awaitReason("WatchFailed"))
                    .contains("403", "ingresses.networking.k8s.io is forbidden")
                    .doesNotContain("kind Node");
            assertThat(age(pod, "Ingress")).isGreaterThanOrEqualTo(10);
            leaving.delete();
            edge.ingress("coming", "coming.test");
            edge.allowedDomain("seen", "seen.test").awaitReady();
            assertThat(edge.client().https("leaving.test").served()).isTrue();
            assertThat(pod.get("/healthz").status()).isEqualTo(200);

            Chart.account(cluster);
            edge.awaitServed("coming.test");
            edge.awaitRefused("leaving.test");
            edge.awaitReady();
            Wait.until("the view to be young again", () -> age(pod, "Ingress") < 10);
            assertThat(operator.log().lines())
                    .noneMatch(line -> line.startsWith("\tat "))
                    .filteredOn(line -> line.contains("Cannot watch ingresses"))
                    .hasSize(1);
            assertThat(operator.stop()).isZero();
        }
    }

    @Test
    void connectionsThatGoSilentAreReplacedAndAnIdleOperatorListsNothing() {
        try (Relay network = cluster.relay();
                Operator operator = new Replica("a", "leaseSeconds=30").lead(cluster, through(network));
                Edge edge = edge(operator)) {
            edge.allowedDomain("before", "before.test").awaitReady();
            long lists = requests("LIST");
            long watches = requests("WATCH");
            Wait.until("a watch to be renewed", () -> requests("WATCH") > watches);
            assertThat(requests("LIST")).isEqualTo(lists);
            // Its writes leave connections in the pool.
            edge.allowedDomain("pooled", "pooled.test").awaitReady();

            network.forget();
            edge.ingress("shop", "shop.test");
            Resource after = edge.allowedDomain("after", "after.test");
            edge.patch("maxConnections: 500");

            edge.awaitServed("shop.test");
            after.awaitReady();
            edge.awaitReady();
            assertThat(operator.stop()).as("it kept its Lease").isZero();
        }
    }

    @Test
    void theEdgeAndTheStatusFollowARestoredEtcd() {
        try (Operator operator = Operator.start(cluster);
                Edge edge = edge(operator)) {
            Resource kept = edge.allowedDomain("kept", "kept.test");
            kept.awaitReady();
            Resource deleted = edge.ingress("deleted", "deleted.test");
            edge.awaitServed("deleted.test");
            cluster.backUp();

            deleted.delete();
            edge.ingress("lost", "lost.test");
            // The versions get far ahead of the backup's.
            for (int i = 0; i < 100; i++) {
                kept.annotate("count", "n" + i);
            }
            kept.patchSpec("domains: [kept.test, more.test]");
            edge.patch("maxConnections: 500");
            kept.awaitReady();
            edge.awaitReady();
            edge.awaitServed("lost.test");
            edge.awaitRefused("deleted.test");

            cluster.restore();
            // Each reaches the generation again that it had before, with another spec.
            kept.patchSpec("domains: [kept.test, other.test]");
            edge.patch("maxConnections: 700");

            edge.awaitServed("deleted.test");
            edge.awaitServed("other.test");
            List.of("lost.test", "more.test").forEach(edge::awaitRefused);
            kept.awaitReady();
            edge.awaitReady();
            Wait.until(
                    "the new spec on the host",
                    () -> edge.host()
                            .exec("grep -q 'maxconn 700' " + edge.host().configDir() + "/haproxy.cfg")
                            .succeeded());
            assertThat(operator.log()).doesNotContain("\tat ");
        }
    }

    @Test
    void theOperatorWaitsForAnApiServerThatIsBusyAsItStarts() {
        try (ApiFront front = new ApiFront(cluster, Duration.ofSeconds(3));
                Operator operator = Operator.start(cluster, front.kubeconfig(Chart.account(cluster)))) {
            // Each of the seven watches is told to wait for a second.
            assertThat(front.putOff()).isBetween(1, 7 * 4);
            assertThat(operator.stop()).isZero();
        }
    }

    @Test
    void aGatewayIsFollowedWhenOnlyTheInformerOfTheSdkGoesSilent() {
        Replica pod = new Replica("a", "leaseSeconds=60");
        cluster.client().leases().inNamespace(Operator.NAMESPACE).delete();
        try (ApiFront front = new ApiFront(cluster, Duration.ZERO);
                Operator operator = pod.lead(cluster, front.kubeconfig(Chart.account(cluster)));
                Edge edge = edge(operator)) {
            int informers = front.webSockets();
            front.silenceWebSockets();
            edge.patch("maxConnections: 500");
            edge.allowedDomain("shop", "shop.test");

            edge.awaitServed("shop.test");
            edge.awaitReady();
            assertThat(front.webSockets()).isGreaterThan(informers);
            edge.allowedDomain("blog", "blog.test").awaitReady();
            assertThat(pod.metrics())
                    .containsPattern("custom_resources\\{.*} 1")
                    .doesNotContain("NaN");
            assertThat(operator.log()).doesNotContain("\tat ");
            assertThat(operator.stop()).isZero();
        }
    }

    @Test
    void ingressClassesThatCannotBeReadAtTheStartCostNoName() {
        cluster.apply("""
                apiVersion: networking.k8s.io/v1
                kind: IngressClass
                metadata: {name: main, annotations: {ingressclass.kubernetes.io/is-default-class: 'false'}}
                spec: {controller: example.com/main}
                """);
        try (Operator operator = Operator.start(cluster);
                Edge edge = edge(operator)) {
            // The API server would write the default class into an Ingress that is created later.
            edge.ingress("classless", "classless.test");
            cluster.kubectl(
                            "annotate",
                            "--overwrite",
                            "ingressclass/main",
                            "ingressclass.kubernetes.io/is-default-class=true")
                    .output();
            edge.patch("ingress: {classNames: [main]}");
            edge.awaitReady();
            edge.awaitServed("classless.test");

            operator.stop();
            setVerbs("ingressclasses", "get");
            Wait.until("the API server to refuse", () -> !mayWatch("ingressclasses"));
            edge.patch("maxConnections: 500");
            operator.restart();

            assertThat(edge.awaitReason("WatchFailed")).contains("kind IngressClass", "403");
            assertThat(edge.client().https("classless.test").served()).isTrue();
            Chart.account(cluster);
            edge.awaitReady();
            assertThat(edge.client().https("classless.test").served()).isTrue();
        } finally {
            cluster.kubectl("delete", "ingressclass/main").output();
        }
    }

    @Test
    void aNameBehindAMiddlewareIsForTheLanWhileThoseCannotBeRead() {
        cluster.apply("""
                {apiVersion: apiextensions.k8s.io/v1, kind: CustomResourceDefinition, metadata: {name: middlewares.traefik.io},
                  spec: {group: traefik.io, scope: Namespaced, names: {kind: Middleware, plural: middlewares}, versions: [{name: v1alpha1,
                    served: true, storage: true, schema: {openAPIV3Schema: {type: object, x-kubernetes-preserve-unknown-fields: true}}}]}}
                """);
        cluster.kubectl("wait", "--for=condition=Established", "crd/middlewares.traefik.io")
                .output();
        try (Operator operator = Operator.start(cluster);
                Edge edge = edge(operator)) {
            Client inside = edge.client().from("127.0.7.7");
            Client office = edge.client().from("127.0.9.7");
            edge.patch("lanSources: [127.0.7.0/24]");
            edge.create(
                    "{apiVersion: traefik.io/v1alpha1, kind: Middleware, metadata: {name: office}, spec: {ipAllowList: {sourceRange: [127.0.9.0/24]}}}");
            edge.create("""
                    {apiVersion: networking.k8s.io/v1, kind: Ingress, spec: {rules: [{host: office.test}]}, metadata: {name: office,
                      annotations: {traefik.ingress.kubernetes.io/router.middlewares: %s-office@kubernetescrd}}}""".formatted(edge.name()));
            Wait.until(
                    "the office to be served", () -> office.https("office.test").served());
            assertThat(inside.https("office.test").served()).isFalse();

            operator.stop();
            setVerbs("middlewares", "get");
            Wait.until("the API server to refuse", () -> !mayWatch("middlewares.traefik.io"));
            operator.restart();
            edge.ingress("later", "later.test");

            edge.awaitServed("later.test");
            assertThat(edge.awaitReason("WatchFailed")).contains("kind Middleware");
            assertThat(inside.https("office.test").served()).isTrue();
            assertThat(edge.client().from("127.0.8.7").https("office.test").served())
                    .isFalse();
        } finally {
            Chart.account(cluster);
            cluster.kubectl("delete", "crd/middlewares.traefik.io").output();
        }
    }

    private static Edge edge(Operator operator) {
        return Edge.builder().operator(operator).workers(1).start();
    }

    private Path through(Relay network) {
        cluster.client().leases().inNamespace(Operator.NAMESPACE).delete();
        return cluster.kubeconfigThrough(network, Chart.account(cluster));
    }

    private void setVerbs(String resource, String verb) {
        cluster.client().rbac().clusterRoles().withName(Chart.RELEASE).edit(role -> {
            for (PolicyRule rule : List.copyOf(role.getRules())) {
                if (rule.getVerbs().contains("watch") && rule.getResources().contains(resource)) {
                    role.getRules()
                            .add(rule.edit()
                                    .withResources(resource)
                                    .withVerbs(verb)
                                    .build());
                    rule.getResources().replaceAll(name -> name.equals(resource) ? "nothing" : name);
                }
            }
            return role;
        });
    }

    private boolean mayWatch(String resource) {
        String account = "system:serviceaccount:" + Operator.NAMESPACE + ":" + Chart.RELEASE;
        return cluster.kubectl("auth", "can-i", "watch", resource, "--all-namespaces", "--as", account)
                .succeeded();
    }

    /** How many requests for Ingresses the API server has finished. Nobody but the operator lists or watches them. */
    private long requests(String verb) {
        return cluster.client()
                .raw("/metrics")
                .lines()
                .filter(line -> line.startsWith("apiserver_request_total{")
                        && line.contains("resource=\"ingresses\"")
                        && line.contains("verb=\"" + verb + "\""))
                .mapToLong(line -> Long.parseLong(line.substring(line.lastIndexOf(' ') + 1)))
                .sum();
    }

    private static double age(Replica pod, String kind) {
        Matcher sample = Pattern.compile("edgegateway_view_age_seconds\\{kind=\"" + kind + "\"} (\\S+)")
                .matcher(pod.metrics());
        assertThat(sample.find()).as(pod.metrics()).isTrue();
        return Double.parseDouble(sample.group(1));
    }
}
