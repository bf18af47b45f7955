package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.Wait;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** On a cluster of its own, since CRDs and the operator's rights come and go. The test plays the Gateway's controller. */
class GatewayApiIT {
    private static final String GROUP = "gateway.networking.k8s.io";

    @Test
    void acceptedRoutesAdmitNamesWhateverHappensToTheirCrdsAndTheOperatorsRights() {
        try (Cluster cluster = Cluster.startPrivate()) {
            cluster.createNamespace(Operator.NAMESPACE);
            grant(cluster, "");
            try (Operator operator = Operator.start(cluster, cluster.kubeconfigFor(Operator.NAMESPACE, "operator"));
                    Edge edge = HaproxyBuild.THIS_MACHINE
                            .edge()
                            .operator(operator)
                            .workers(1)
                            .start()) {
                assertThat(operator.log())
                        .as("nothing is asked until a gateway uses it")
                        .doesNotContain("Route");
                withoutCrdsItIsReadyAndNeedsNoRights(edge);
                crdsInstalledLaterAreFollowed(edge);
                aKindMayChangeItsVersionGoAndComeBack(edge);
                routesThatCannotBeReadAreNotTakenForGone(edge);
                aLaterFailureShowsButHoldsNothingUp(edge);
                aGatewayThatDoesNotUseItNeedsNoRights(edge);
            }
        }
    }

    private static void withoutCrdsItIsReadyAndNeedsNoRights(Edge edge) {
        edge.patch("gatewayApi: {gateways: [{namespace: %s, name: public}]}".formatted(edge.name()));
        edge.allowedDomain("plain", "plain.example.net").awaitReady();
        edge.awaitReady();
        assertThat(edge.gateway().awaitEvent("GatewayNotFound")).contains(edge.name() + "/public");
        assertThat(edge.operator().log()).contains("The cluster has no HTTPRoutes");
    }

    private static void crdsInstalledLaterAreFollowed(Edge edge) {
        grant(edge.cluster(), GROUP);
        install(edge, "Gateway", "v1");
        install(edge, "HTTPRoute", "v1beta1", "v1");
        install(edge, "GRPCRoute", "v1");
        Resource gateway = edge.create("""
                apiVersion: gateway.networking.k8s.io/v1
                kind: Gateway
                metadata: {name: public}
                spec:
                  gatewayClassName: lab
                  listeners:
                  - {name: web, port: 80, protocol: HTTP, hostname: "*.example.com"}
                  - {name: rpc, port: 81, protocol: HTTP, hostname: rpc.example.org}
                  - {name: tls, port: 443, protocol: TLS, hostname: "*.example.org", tls: {mode: Passthrough}}
                """);
        Resource shop =
                route(edge, "HTTPRoute", "v1", "shop", "web", "hostnames: ['*.shop.example.com', shop.example.net]");
        Resource waiting = route(edge, "HTTPRoute", "v1", "waiting", "web", "hostnames: [waiting.example.com]");
        accept(edge, shop, "True");
        accept(edge, route(edge, "GRPCRoute", "v1", "rpc", "rpc", ""), "True");

        edge.awaitServed("a.b.shop.example.com");
        edge.awaitServed("rpc.example.org");
        assertThat(edge.client().to("::1").https("a.shop.example.com").served()).isTrue();
        List.of("shop.example.com", "shop.example.net", "waiting.example.com").forEach(edge::awaitRefused);

        long pid = edge.host().workerPid();
        accept(edge, waiting, "True");
        edge.awaitServed("waiting.example.com");
        accept(edge, waiting, "False");
        edge.awaitRefused("waiting.example.com");
        gateway.patchSpec(gateway.get().path("spec").toString().replace("rpc.example.org", "grpc.example.org"));
        edge.awaitServed("grpc.example.org");
        edge.awaitRefused("rpc.example.org");
        assertThat(edge.host().workerPid()).isEqualTo(pid);

        edge.patch("tenants: [{namespaceSelector: {}, domains: [.example.org, .example.net]}]");
        assertThat(shop.awaitEvent("NotPermitted")).contains(".shop.example.com");
        edge.awaitRefused("a.shop.example.com");
        edge.patch("tenants: null");
        edge.awaitServed("a.shop.example.com");
    }

    private static void aKindMayChangeItsVersionGoAndComeBack(Edge edge) {
        install(edge, "TLSRoute", "v1alpha2");
        accept(edge, tlsRoute(edge, "v1alpha2", "db"), "True");
        edge.awaitServed("db.example.org");

        install(edge, "TLSRoute", "v1alpha2", "v1");
        Wait.until("the newer version to be watched", () -> {
            assertThat(edge.client().https("db.example.org").served()).isTrue();
            return edge.operator().log().contains("Watching TLSRoutes at v1\n");
        });
        accept(edge, tlsRoute(edge, "v1", "mail"), "True");
        edge.awaitServed("mail.example.org");

        edge.cluster().kubectl("delete", "crd", "tlsroutes." + GROUP).output();
        edge.awaitRefused("db.example.org");
        assertThat(edge.client().https("grpc.example.org").served()).isTrue();

        install(edge, "TLSRoute", "v1alpha2", "v1");
        accept(edge, tlsRoute(edge, "v1", "again"), "True");
        edge.awaitServed("again.example.org");
    }

    private static void routesThatCannotBeReadAreNotTakenForGone(Edge edge) {
        edge.operator().stop();
        grant(edge.cluster(), "");
        edge.allowedDomain("new", "new.example.net");
        int seen = edge.operator().log().length();
        edge.operator().restart();
        assertThat(edge.awaitReason("GatewayApiUnavailable")).contains("forbidden", GROUP);
        assertHostIsLeftAsItWas(edge);
        assertThat(edge.operator().log().substring(seen)).doesNotContain("\tat ");

        setDiscoveryOpenTo(edge.cluster(), "system:masters");
        edge.gateway()
                .await(
                        "report the failed discovery",
                        gateway -> gateway.toString().contains("cannot find out"));
        assertHostIsLeftAsItWas(edge);

        grant(edge.cluster(), GROUP);
        setDiscoveryOpenTo(edge.cluster(), "system:authenticated");
        Wait.until("publishing to resume", () -> {
            assertThat(edge.client().https("a.shop.example.com").served()).isTrue();
            return edge.client().https("new.example.net").served();
        });
        edge.awaitReady();
    }

    private static void aLaterFailureShowsButHoldsNothingUp(Edge edge) {
        grant(edge.cluster(), "");
        assertThat(edge.awaitReason("WatchFailed")).contains("forbidden", GROUP);
        edge.allowedDomain("later", "later.example.net").awaitReady();
        assertThat(edge.client().https("a.shop.example.com").served()).isTrue();

        // A kind whose version is known needs no discovery.
        setDiscoveryOpenTo(edge.cluster(), "system:masters");
        grant(edge.cluster(), GROUP);
        edge.awaitReady();
        setDiscoveryOpenTo(edge.cluster(), "system:authenticated");
    }

    private static void aGatewayThatDoesNotUseItNeedsNoRights(Edge edge) {
        assertThat(openWatches(edge.cluster())).isPositive();
        grant(edge.cluster(), "");
        edge.patch("gatewayApi: null");
        edge.awaitRefused("a.shop.example.com");
        Wait.until("the watches to end", () -> openWatches(edge.cluster()) == 0);
        edge.allowedDomain("last", "last.example.net").awaitReady();
    }

    private static void assertHostIsLeftAsItWas(Edge edge) {
        assertThat(edge.client().https("a.shop.example.com").served()).isTrue();
        assertThat(edge.client().https("new.example.net").served()).isFalse();
    }

    private static double openWatches(Cluster cluster) {
        List<String> gauges = cluster.kubectl("get", "--raw", "/metrics")
                .output()
                .lines()
                .filter(line -> line.startsWith("apiserver_longrunning_requests{") && line.contains(GROUP))
                .toList();
        assertThat(gauges).isNotEmpty();
        return gauges.stream()
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .sum();
    }

    private static Resource tlsRoute(Edge edge, String version, String name) {
        return route(
                edge,
                "TLSRoute",
                version,
                name,
                "tls",
                "hostnames: [%s.example.org], rules: [{backendRefs: [{name: app, port: 1}]}]".formatted(name));
    }

    private static Resource route(Edge edge, String kind, String version, String name, String listener, String more) {
        return edge.create(
                "{apiVersion: %s/%s, kind: %s, metadata: {name: %s}, spec: {parentRefs: [{name: public, sectionName: %s}], %s}}"
                        .formatted(GROUP, version, kind, name, listener, more));
    }

    /** The status spells out the namespace, which the spec leaves to the default. */
    private static void accept(Edge edge, Resource route, String status) {
        JsonNode object = route.get();
        String patch = """
                {"status": {"parents": [{"controllerName": "example.com/lab",
                  "parentRef": {"namespace": "%s", "name": "public", "sectionName": %s},
                  "conditions": [{"type": "Accepted", "status": "%s", "reason": "Lab", "message": "",
                    "lastTransitionTime": "2020-01-01T00:00:00Z"}]}]}}
                """.formatted(edge.name(), object.at("/spec/parentRefs/0/sectionName"), status);
        edge.cluster()
                .client()
                .resource(object.toString())
                .subresource("status")
                .patch(PatchContext.of(PatchType.JSON_MERGE), patch);
    }

    /** The last version is the one stored. As in a real upgrade, an alpha before it is no longer served. */
    private static void install(Edge edge, String kind, String... versions) {
        String plural = kind.toLowerCase(Locale.ROOT) + "s";
        String stored = versions[versions.length - 1];
        edge.cluster().apply("""
                apiVersion: apiextensions.k8s.io/v1
                kind: CustomResourceDefinition
                metadata:
                  name: %1$s.%2$s
                  annotations: {api-approved.kubernetes.io: "unapproved, a stand-in for tests"}
                spec: {group: %2$s, scope: Namespaced, names: {kind: %3$s, plural: %1$s}, versions: [%4$s]}
                """.formatted(
                plural,
                GROUP,
                kind,
                Stream.of(versions)
                        .map(version -> ("{name: %s, served: %b, storage: %b, subresources: {status: {}}, schema:"
                                        + " {openAPIV3Schema: {type: object, x-kubernetes-preserve-unknown-fields: true}}}")
                                .formatted(
                                        version,
                                        version.equals(stored) || !version.contains("alpha"),
                                        version.equals(stored)))
                        .collect(Collectors.joining(", "))));
        Wait.until(
                kind + " to be served",
                () -> edge.cluster()
                        .get("/apis/" + GROUP + "/" + stored)
                        .findValuesAsText("name")
                        .contains(plural));
    }

    /** All rights on the groups that the operator always needs, and on one more. None on CRDs. */
    private static void grant(Cluster cluster, String group) {
        cluster.apply("""
                {apiVersion: v1, kind: ServiceAccount, metadata: {name: operator, namespace: %1$s}}
                ---
                apiVersion: rbac.authorization.k8s.io/v1
                kind: ClusterRole
                metadata: {name: operator}
                rules:
                - {apiGroups: ["", networking.k8s.io, coordination.k8s.io, edgegateway.dev], resources: ["*"], verbs: ["*"]}
                - {apiGroups: ["%2$s"], resources: [gateways, httproutes, grpcroutes, tlsroutes], verbs: [list, watch]}
                ---
                apiVersion: rbac.authorization.k8s.io/v1
                kind: ClusterRoleBinding
                metadata: {name: operator}
                roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: operator}
                subjects: [{kind: ServiceAccount, name: operator, namespace: %1$s}]
                """.formatted(Operator.NAMESPACE, group));
    }

    private static void setDiscoveryOpenTo(Cluster cluster, String group) {
        cluster.apply("""
                apiVersion: rbac.authorization.k8s.io/v1
                kind: ClusterRoleBinding
                metadata: {name: "system:discovery"}
                roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: "system:discovery"}
                subjects: [{apiGroup: rbac.authorization.k8s.io, kind: Group, name: "%s"}]
                """.formatted(group));
    }
}
