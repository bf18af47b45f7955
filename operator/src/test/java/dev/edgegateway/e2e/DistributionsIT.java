package dev.edgegateway.e2e;

import static dev.edgegateway.e2e.HostChecks.serving;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.SystemdHost;
import dev.edgegateway.lab.Wait;
import dev.edgegateway.lab.Yaml;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What real clusters have, on a cluster of its own since default classes, CRDs and the API's endpoints are global. */
class DistributionsIT {
    private static final String SHOP = "shop.test";

    @Test
    void aGatewayFollowsWhatEachDistributionHas() {
        // An EndpointSlice takes no loopback address, so the host needs a network of its own.
        try (SystemdHost host = SystemdHost.start();
                Cluster cluster = Cluster.startPrivate();
                Operator operator = Operator.start(cluster);
                Edge edge = serving(Edge.builder().operator(operator).host(host).smallest(), SHOP)) {
            aNodeIsReachedOnTheHostsOwnNetwork(edge);
            excludedNodesCountWhenAskedTo(edge);
            controlPlanesThatAreNoNodesAreFound(edge);
            aClasslessIngressGetsTheDefaultClass(edge);
            traefiksOwnResourcesAdmitNames(edge);
            aControllerThatErasesAddressesIsNotFought(edge);
            theIngressControllersServiceIsFollowed(edge);
            theKubeconfigsServerNameIsWhatTheCertificateMustHave(cluster);
        }
    }

    /** The host has no route to the Node's first address. */
    private static void aNodeIsReachedOnTheHostsOwnNetwork(Edge edge) {
        Backend node = edge.nodes().workers().get(0);
        try (Backend second = Backend.start("second", edge.host().nodeAddress(11), 30080, 30443)) {
            setAddresses(edge, node, "192.0.2.7", second.address());
            Wait.until(
                    "the second address to get the traffic",
                    () -> edge.client().https(SHOP).backend().equals("second"));

            setAddresses(edge, node, node.address());
            Wait.until(
                    "the former address to get it",
                    () -> edge.client().https(SHOP).backend().equals(node.name()));
        }
    }

    private static void setAddresses(Edge edge, Backend node, String... addresses) {
        edge.cluster()
                .kubectl(
                        "patch",
                        "node",
                        node.name(),
                        "--subresource=status",
                        "--type=merge",
                        "--patch=status: {addresses: %s}"
                                .formatted(Stream.of(addresses)
                                        .map(address -> "{type: InternalIP, address: " + address + "}")
                                        .toList()))
                .output();
    }

    private static void excludedNodesCountWhenAskedTo(Edge edge) {
        String label = "node.kubernetes.io/exclude-from-external-load-balancers";
        edge.cluster().kubectl("label", "nodes", "--all", label + "=").output();
        assertThat(edge.awaitReason("NoWorkers")).contains(label, "workers.ignoreExcludeLabel");

        edge.patch("workers: {ignoreExcludeLabel: true}");
        edge.awaitReady();
    }

    private static void controlPlanesThatAreNoNodesAreFound(Edge edge) {
        edge.nodes().remove(edge.nodes().controlPlanes().get(0));
        assertThat(edge.awaitReason("NoControlPlanes")).contains("kubeApi.servers", "endpointslice");

        try (Backend api = Backend.start("microk8s", edge.host().nodeAddress(12), 30080, 16443)) {
            edge.cluster().apply("""
                    {apiVersion: discovery.k8s.io/v1, kind: EndpointSlice, metadata: {name: kubernetes, namespace: default},
                      addressType: IPv4, ports: [{name: https, port: 16443}], endpoints: [{addresses: [%s]}]}
                    """.formatted(api.address()));
            edge.awaitReady();
            assertThat(Command.of(
                                    "ip",
                                    "netns",
                                    "exec",
                                    edge.host().name(),
                                    "curl",
                                    "--noproxy",
                                    "*",
                                    "--insecure",
                                    "--include",
                                    "https://127.0.0.1:6443/")
                            .output())
                    .contains("microk8s");
        }
    }

    private static void aClasslessIngressGetsTheDefaultClass(Edge edge) {
        edge.patch("ingress: {classNames: [traefik]}");
        edge.awaitRefused(SHOP);

        edge.cluster().apply("""
                {apiVersion: networking.k8s.io/v1, kind: IngressClass, spec: {controller: traefik.io/ingress-controller},
                  metadata: {name: traefik, annotations: {ingressclass.kubernetes.io/is-default-class: "true"}}}
                """);
        edge.awaitServed(SHOP);
    }

    private static void traefiksOwnResourcesAdmitNames(Edge edge) {
        for (String kind : List.of("IngressRoute", "IngressRouteTCP")) {
            edge.cluster().apply("""
                    {apiVersion: apiextensions.k8s.io/v1, kind: CustomResourceDefinition, metadata: {name: %2$s.traefik.io},
                      spec: {group: traefik.io, scope: Namespaced, names: {kind: %1$s, plural: %2$s}, versions: [{name: v1alpha1,
                        served: true, storage: true, schema: {openAPIV3Schema: {type: object, x-kubernetes-preserve-unknown-fields: true}}}]}}
                    """.formatted(kind, kind.toLowerCase(Locale.ROOT) + "s"));
        }
        Wait.until(
                "the CRDs",
                () -> edge.cluster()
                                .get("/apis/traefik.io/v1alpha1")
                                .path("resources")
                                .size()
                        == 2);
        edge.create(
                "{apiVersion: traefik.io/v1alpha1, kind: IngressRoute, metadata: {name: web}, spec: {routes: [{match: 'Host(`web.test`)'}]}}");
        edge.create(
                "{apiVersion: traefik.io/v1alpha1, kind: IngressRouteTCP, metadata: {name: db}, spec: {routes: [{match: 'HostSNI(`db.test`)'}]}}");
        assertThat(explain(edge.cluster().kubeconfig(), "db.test").stdout())
                .contains("IngressRouteTCP", "traefik.enabled");

        edge.patch("traefik: {enabled: true}");
        edge.awaitServed("web.test");
        edge.awaitServed("db.test");
    }

    private static void aControllerThatErasesAddressesIsNotFought(Edge edge) {
        Resource ingress = edge.ingress("fought", "fought.test");
        edge.patch("{ingress: {publishAddress: true}, hosts: [%s]}"
                .formatted(edge.host().entry().replaceFirst("\\{", "{publicAddresses: [203.0.113.10], ")));
        for (int round = 0; round < 3; round++) {
            ingress.await(
                    "have an address",
                    now -> !now.at("/status/loadBalancer/ingress").isEmpty());
            edge.cluster()
                    .kubectl(
                            "patch",
                            "ingress",
                            "fought",
                            "-n",
                            edge.name(),
                            "--subresource=status",
                            "--type=merge",
                            "--patch={\"status\": {\"loadBalancer\": {\"ingress\": null}}}")
                    .output();
        }

        assertThat(ingress.awaitEvent("AddressOverwritten")).contains("publishedService", "publishAddress");
        assertThat(ingress.get().at("/status/loadBalancer/ingress")).isEmpty();
    }

    /** Only the second worker has a Pod. The first answers on the NodePorts too, so only its health port tells. */
    private static void theIngressControllersServiceIsFollowed(Edge edge) {
        edge.patch("workers: {service: {namespace: %s, name: traefik}}".formatted(edge.name()));
        assertThat(edge.awaitReason("NoIngressService")).contains("does not exist");
        assertThat(edge.client().https(SHOP).served()).isTrue();

        List<Backend> workers = edge.nodes().workers();
        String service =
                "{apiVersion: v1, kind: Service, metadata: {name: traefik}, spec: {type: LoadBalancer, externalTrafficPolicy: Local,"
                        + " healthCheckNodePort: 32222, ports: [{name: web, port: 80, nodePort: 31080}, {name: websecure, port: 443, nodePort: 31443}]}}";
        try (Backend without = Backend.start("without", workers.get(0).address(), 31080, 31443);
                Backend with = Backend.start("with", workers.get(1).address(), 31080, 31443);
                Backend health = Backend.start("kube-proxy", with.address(), 32222, 32223)) {
            edge.create(service);
            edge.awaitReady();
            edge.gateway()
                    .await(
                            "name the worker that is down",
                            gateway -> gateway.at("/status/hosts/0/pools/0/down")
                                    .findValuesAsText("name")
                                    .equals(List.of(workers.get(0).name())));
            assertThat(edge.gateway()
                            .condition("BackendsHealthy")
                            .path("message")
                            .asText())
                    .contains(workers.get(0).name() + " (port 32222: L4CON");

            Wait.until(
                    "ten requests in a row for the Pod",
                    () -> IntStream.range(0, 10)
                            .allMatch(i -> edge.client().https(SHOP).backend().equals(with.name())
                                    && edge.client()
                                            .http(SHOP, "/.well-known/acme-challenge/t")
                                            .backend()
                                            .equals(with.name())));
            assertThat(health.requests())
                    .extracting(request -> request.head().line())
                    .isNotEmpty()
                    .allMatch(line -> line.startsWith("GET /healthz "));
            assertThat(edge.host().runtime("show servers state")).contains(without.address());
        }
    }

    /** The certificate has 127.0.0.1 and localhost, and not the address of this tunnel. */
    private static void theKubeconfigsServerNameIsWhatTheCertificateMustHave(Cluster cluster) {
        ObjectNode config = Yaml.parse(Folders.read(cluster.kubeconfig()));
        ObjectNode server = (ObjectNode) config.at("/clusters/0/cluster");
        server.put("server", server.path("server").asText().replace("127.0.0.1", "tunnel.test"));
        Path folder = Folders.temporary();
        Supplier<Command.Result> explain = () -> Operator.command("explain", SHOP)
                .environment("KUBECONFIG", Folders.write(folder.resolve("kubeconfig"), config.toString()))
                .environment(
                        "JDK_JAVA_OPTIONS",
                        "-Djdk.net.hosts.file=" + Folders.write(folder.resolve("hosts"), "127.0.0.1 tunnel.test\n"))
                .environment("NO_PROXY", "tunnel.test")
                .run();
        assertThat(explain.get().stderr()).contains("tunnel.test", "No subject alternative");

        server.put("tls-server-name", "localhost");
        assertThat(explain.get().output()).contains("is admitted");

        server.put("tls-server-name", "other.test");
        assertThat(explain.get().stderr()).contains("No subject alternative DNS name matching other.test");

        server.put("tls-server-name", "localhost").remove("certificate-authority-data");
        assertThat(explain.get().stderr()).contains("certification path");
    }

    private static Command.Result explain(Path kubeconfig, String name) {
        return Operator.command("explain", name)
                .environment("KUBECONFIG", kubeconfig)
                .run();
    }
}
