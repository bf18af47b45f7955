package dev.edgegateway.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Relay;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.ThrottlingWebhook;
import dev.edgegateway.lab.Wait;
import dev.edgegateway.lab.Yaml;
import io.fabric8.kubernetes.api.model.Event;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** What goes wrong for one gateway or namespace holds up no other. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Execution(ExecutionMode.SAME_THREAD)
class NeighboursIT {
    private static final String FOR_EVERY_GATEWAY =
            "{apiVersion: edgegateway.dev/v1alpha1, kind: AllowedDomain, metadata: {name: %1$s}, spec: {domains: [%1$s.test], gatewayNames: null}}";

    private final Cluster cluster = Cluster.startPrivate();
    private final Operator operator = Operator.start(cluster, "--leader-elect");
    private LoopbackHost host;

    @AfterAll
    void stopTheCluster() {
        try (cluster) {
            operator.close();
        }
    }

    @Test
    void aSecondGatewayThatIsBrokenOrSuspendedLeavesLiveNamesReady() {
        try (Edge edge = edge()) {
            Resource shop = edge.create(FOR_EVERY_GATEWAY.formatted("shop"));
            shop.awaitReady();

            Resource second = gateway(edge, "second", "hosts: [{name: h, address: 127.0.0.1, secretName: missing}]");
            awaitEntry(shop, "SecretInvalid");
            assertThat(shop.condition("Ready").path("status").asText()).isEqualTo("True");

            second.patchSpec("suspend: true");
            awaitEntry(shop, "Suspended");
            edge.create(FOR_EVERY_GATEWAY.formatted("blog")).awaitReady();
            assertThat(edge.client().https("blog.test").served()).isTrue();
            assertThat(reasons(shop)).containsExactly("Live");
        }
    }

    @Test
    void aGatewayThatCannotBeReadOrPlannedFreezesNoStatus() {
        try (Edge edge = edge()) {
            // As under the CRD of another release, which lets through what this operator does not expect.
            cluster.kubectl("patch", "crd", "edgegateways.edgegateway.dev", "--type=json", "--patch=" + """
                            [{"op": "replace", "path": "/spec/versions/0/schema/openAPIV3Schema/properties/spec",
                              "value": {"type": "object", "x-kubernetes-preserve-unknown-fields": true}}]
                            """)
                    .output();
            Wait.until(
                    "the CRD to let anything through",
                    () -> cluster.command("kubectl", "create", "--dry-run=server", "--filename=-")
                            .input(
                                    "apiVersion: edgegateway.dev/v1alpha1\nkind: EdgeGateway\nmetadata: {name: x}\nspec: {}")
                            .run()
                            .succeeded());
            Resource odd = gateway(edge, "odd", "hosts: [null]");
            edge.allowedDomain("shop", "shop.test").awaitReady();
            assertThat(odd.awaitReason("OperatorError")).contains("NullPointerException");
            awaitEntry(edge.create(FOR_EVERY_GATEWAY.formatted("blog")), "OperatorError");
            edge.awaitServed("blog.test");
            assertThat(operator.log().lines())
                    .filteredOn(line -> line.contains("odd: cannot be planned"))
                    .hasSize(1);

            odd.patchSpec("hosts: 7");
            assertThat(odd.awaitReason("SpecInvalid")).contains("cannot read the spec");
            odd.patchSpec("{suspend: true, hosts: [{name: h, address: 127.0.0.1, secretName: missing}]}");
            odd.awaitReason("Suspended");
        } finally {
            cluster.kubectl("apply", "--server-side", "--force-conflicts", "--filename=crds")
                    .output();
        }
    }

    @Test
    void aWebhookThatHangsInOneNamespaceHoldsUpNoOther() {
        try (Edge edge = edge();
                Relay silent = silentServer()) {
            cluster.createNamespace("stuck");
            hang(
                    silent,
                    """
                    namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: stuck}},
                    rules: [{apiGroups: ['*'], apiVersions: ['*'], operations: ['*'], scope: Namespaced,
                             resources: [alloweddomains/status, events]}]
                    """,
                    "{apiVersion: v1, kind: Event, metadata: {name: x, namespace: stuck}, involvedObject: {namespace: stuck}}");
            List<Resource> stuck = IntStream.range(0, 6)
                    .mapToObj(i -> edge.create(
                            "{apiVersion: edgegateway.dev/v1alpha1, kind: AllowedDomain, metadata: {name: n%1$d, namespace: stuck}, spec: {domains: [n%1$d.test]}}"
                                    .formatted(i)))
                    .toList();
            Resource refused = edge.create("""
                    {apiVersion: networking.k8s.io/v1, kind: Ingress, metadata: {name: deep, namespace: stuck},
                     spec: {rules: [{host: %s.test}]}}
                    """.formatted("a".repeat(64)));
            edge.awaitServed("n5.test");

            edge.allowedDomain("shop", "shop.test").awaitReady();
            edge.patch("suspend: true");
            edge.gateway().awaitEvent("Suspended");
            assertThat(stuck).allMatch(object -> object.condition("Ready").isMissingNode());
            assertThat(refused.events()).isEmpty();

            edge.patch("suspend: false");
            removeWebhook();
            silent.refuse();
            stuck.forEach(Resource::awaitReady);
            refused.awaitEvent("InvalidDomain");
        } finally {
            removeWebhook();
        }
    }

    @Test
    void aFinalizerThatCannotBeSetHoldsUpNoNameAndShowsInStatus() {
        try (Edge edge = edge();
                Relay silent = silentServer()) {
            hang(
                    silent,
                    """
                    rules: [{apiGroups: ['*'], apiVersions: ['*'], operations: ['*'], resources: [edgegateways]}],
                    matchConditions: [{name: finalizers, expression: 'object != null && has(object.metadata.finalizers)'}]
                    """,
                    "{apiVersion: edgegateway.dev/v1alpha1, kind: EdgeGateway, metadata: {name: x, finalizers: [example.com/x]}, spec: {hosts: [{name: h, address: 127.0.0.1, secretName: s}]}}");
            edge.patch("deletionPolicy: Restore");
            edge.gateway()
                    .await(
                            "tell of the finalizer",
                            gateway -> gateway.path("status").toString().contains("finalizer"));
            edge.allowedDomain("shop", "shop.test").awaitReady();
            assertThat(edge.gateway().get().at("/metadata/finalizers")).isEmpty();

            removeWebhook();
            silent.refuse();
            edge.awaitReady();
            assertThat(edge.gateway().get().at("/metadata/finalizers")).hasSize(1);
        } finally {
            removeWebhook();
        }
    }

    @Test
    void aRefusedStatusHidesNoFaultFromEventsAndTheLog() {
        try (Edge edge = edge()) {
            cluster.apply("""
                    {apiVersion: admissionregistration.k8s.io/v1, kind: ValidatingAdmissionPolicy, metadata: {name: frozen},
                     spec: {validations: [{expression: 'false', message: frozen}], matchConstraints: {resourceRules: [
                       {apiGroups: ['*'], apiVersions: ['*'], operations: ['*'], resources: [edgegateways/status]}]}}}
                    ---
                    {apiVersion: admissionregistration.k8s.io/v1, kind: ValidatingAdmissionPolicyBinding, metadata: {name: frozen},
                     spec: {policyName: frozen, validationActions: [Deny]}}
                    """);
            try {
                Wait.until(
                        "the policy to refuse",
                        () -> !cluster.kubectl(
                                        "patch",
                                        "edgegateway",
                                        edge.name(),
                                        "--subresource=status",
                                        "--type=merge",
                                        "--patch={}",
                                        "--dry-run=server")
                                .succeeded());

                host.relay().refuse();

                edge.gateway().awaitEvent("HostUnreachable");
                assertThat(operator.log()).contains(edge.name() + ": HostUnreachable");
                assertThat(edge.gateway().awaitEvent("StatusNotWritten")).contains("frozen");
            } finally {
                cluster.kubectl("delete", "validatingadmissionpolicybinding", "frozen")
                        .output();
            }
            edge.awaitReason("HostUnreachable");
            assertThat(reasons(edge.gateway())).containsOnlyOnce("HostUnreachable", "StatusNotWritten");
        }
    }

    @Test
    void allWritesButTheElectionsShareTheWaitThatTheApiServerAsksFor() throws IOException {
        Duration wait = Duration.ofSeconds(8);
        String lease = "/apis/coordination.k8s.io/v1/namespaces/" + Operator.NAMESPACE + "/leases/edgegateway";
        IntStream.range(0, 50).forEach(i -> cluster.createNamespace("busy-" + i));
        operator.stop();
        cluster.apply(IntStream.range(0, 500)
                .mapToObj(i ->
                        "{apiVersion: edgegateway.dev/v1alpha1, kind: AllowedDomain, metadata: {name: n%d, namespace: busy-%d}, spec: {domains: [n.test], gatewayNames: [none]}}"
                                .formatted(i, i % 50))
                .collect(Collectors.joining("\n---\n")));

        try (ThrottlingWebhook webhook = new ThrottlingWebhook(cluster, wait)) {
            operator.restart();
            Wait.until("a refusal", () -> !webhook.refusals().isEmpty());
            Instant end = webhook.refusals().get(0).plus(wait);
            Set<JsonNode> renewals = new HashSet<>();
            Wait.until("a write after the wait", () -> {
                renewals.add(cluster.get(lease).at("/spec/renewTime"));
                return webhook.refusals().stream().anyMatch(end::isBefore);
            });

            // Those that were under way at the first refusal are fewer than one for each namespace.
            assertThat(webhook.refusals().stream().filter(end::isAfter).count()).isLessThan(50);
            assertThat(renewals).hasSizeGreaterThan(2);
        }

        String all = "/apis/edgegateway.dev/v1alpha1/alloweddomains";
        Wait.until(
                "every status", () -> cluster.get(all).findValues("conditions").size() == 500);
        IntStream.range(0, 50)
                .forEach(i -> cluster.client()
                        .raw(all.replace("/allowed", "/namespaces/busy-" + i + "/allowed"), "DELETE", null));
    }

    @Test
    void servingIsToldOnceHoweverManyChangesFollow() {
        try (Edge edge = edge()) {
            edge.gateway().awaitEvent("Serving");
            for (String comment : List.of("one", "two")) {
                host.relay().stall();
                edge.patch("extraConfig: '# %s'".formatted(comment));
                edge.awaitReason("Progressing");
                host.relay().resume();
                edge.awaitReady();
            }
            // A gateway's Events arrive in order.
            edge.patch("suspend: true");
            edge.gateway().awaitEvent("Suspended");

            assertThat(reasons(edge.gateway())).containsOnlyOnce("Serving");
        }
    }

    @Test
    void retainLetsAGatewayGoWhoseDeleteWaitsForAnOperator() {
        try (Edge edge = edge()) {
            edge.patch("deletionPolicy: Restore");
            edge.allowedDomain("shop", "shop.test").awaitReady();
            edge.gateway()
                    .await(
                            "have the finalizer",
                            gateway -> !gateway.at("/metadata/finalizers").isEmpty());
            operator.stop();
            cluster.kubectl("delete", "edgegateway", edge.name(), "--wait=false")
                    .output();
            edge.patch("deletionPolicy: Retain");
            int logins = host.relay().connections();

            operator.restart();

            edge.gateway().await("be gone", JsonNode::isMissingNode);
            assertThat(edge.client().https("shop.test").served()).isTrue();
            assertThat(host.relay().connections()).isEqualTo(logins);
        }
    }

    private Edge edge() {
        host = LoopbackHost.builder().behindRelay().start();
        return Edge.builder().operator(operator).host(host).workers(1).start();
    }

    private static Resource gateway(Edge edge, String name, String spec) {
        return edge.create(
                "{apiVersion: edgegateway.dev/v1alpha1, kind: EdgeGateway, metadata: {name: %s, namespace: null}, spec: {%s}}"
                        .formatted(name, spec));
    }

    private static void awaitEntry(Resource domains, String text) {
        domains.await(
                "say " + text + " in a gateway's entry",
                object -> object.at("/status/gateways").toString().contains(text));
    }

    private static List<String> reasons(Resource object) {
        return object.events().stream().map(Event::getReason).toList();
    }

    private Relay silentServer() {
        Relay relay = cluster.relay();
        relay.stall();
        return relay;
    }

    /** Returns once the webhook is called for the witness. */
    private void hang(Relay silent, String scope, String witness) {
        cluster.apply("""
                {apiVersion: admissionregistration.k8s.io/v1, kind: ValidatingWebhookConfiguration, metadata: {name: hang},
                 webhooks: [{name: hang.example.com, admissionReviewVersions: [v1], sideEffects: None, timeoutSeconds: 30,
                             clientConfig: {url: 'https://127.0.0.1:%d/'}, %s}]}
                """.formatted(silent.port(), scope));
        Wait.until("the webhook to be called", () -> {
            cluster.command("kubectl", "create", "--dry-run=server", "--request-timeout=2s", "--filename=-")
                    .input(Yaml.parse(witness).toString())
                    .run();
            return silent.connections() > 0;
        });
    }

    private void removeWebhook() {
        cluster.client()
                .admissionRegistration()
                .v1()
                .validatingWebhookConfigurations()
                .withName("hang")
                .delete();
    }
}
