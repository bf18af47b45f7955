package dev.edgegateway.bench;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgegateway.api.v1alpha1.AllowedDomainSpec;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Daemon;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Ports;
import io.fabric8.kubernetes.api.model.Taint;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;

/** A private cluster, a host, backends, and the operator with a gateway that has its defaults but for the ports. */
final class Site implements AutoCloseable {
    /** Names of one length, so that one can replace another in a ClientHello. */
    static final String LISTED = "site-%07d.example.com";

    static final String UNLISTED = "scan-%07d.example.net";
    static final String GATEWAY = "/apis/edgegateway.dev/v1alpha1/edgegateways/bench";

    private static final int WORKERS = 2;
    private static final int WRITERS = 8;
    private static final String CONTROL_PLANE = "node-role.kubernetes.io/control-plane";

    private final Cluster cluster = Cluster.startPrivate();
    private final LoopbackHost host;
    private final int httpPort = Ports.reserve();
    private final int httpsPort = Ports.reserve();
    private final Daemon backends;
    private Daemon operator;
    private int nodes;
    private int names;

    private Site(LoopbackHost host) {
        this.host = host;
        backends = Backends.start(Command.of("haproxy"), nodeAddresses(host, Sizes.FULL.nodes()));
    }

    /** Returns when the gateway is Ready with so many Ingresses, on a control plane and two workers. */
    static Site start(String purpose, Jvm jvm, int ingresses) {
        return start(purpose, jvm, ingresses, LoopbackHost.start());
    }

    static Site start(String purpose, Jvm jvm, int ingresses, LoopbackHost host) {
        Site site = new Site(host);
        try {
            site.populate(purpose, jvm, ingresses);
            return site;
        } catch (Exception e) {
            throw new IllegalStateException("The cluster could not be set up", e);
        }
    }

    static List<String> names(int from, int to) {
        return IntStream.range(from, to)
                .mapToObj(index -> Report.text(LISTED, index))
                .toList();
    }

    /** The control plane's is the first. */
    static List<String> nodeAddresses(LoopbackHost host, int count) {
        return IntStream.rangeClosed(1, count).mapToObj(host::nodeAddress).toList();
    }

    Cluster cluster() {
        return cluster;
    }

    LoopbackHost host() {
        return host;
    }

    Daemon operator() {
        return operator;
    }

    int httpPort() {
        return httpPort;
    }

    int httpsPort() {
        return httpsPort;
    }

    Probe probe() {
        return new Probe(host.address(), httpPort);
    }

    /** A merge patch of the gateway's spec. */
    void patch(String spec) {
        cluster.kubectl("patch", "edgegateway/bench", "--type=merge", "--patch", "spec: " + spec)
                .output();
    }

    void growToNodes(int count) {
        while (nodes < count) {
            nodes++;
            if (nodes == 1) {
                cluster.createNode(
                        "control",
                        host.nodeAddress(nodes),
                        Map.of(CONTROL_PLANE, ""),
                        new Taint("NoSchedule", CONTROL_PLANE, null, null));
            } else {
                cluster.createNode("worker-" + nodes, host.nodeAddress(nodes), Map.of());
            }
        }
    }

    void growByIngresses(int total) throws InterruptedException, ExecutionException {
        createIngresses(names(names, total), "standing");
        names = total;
    }

    /** Each has a list of sources of its own, which lets the LAN in too. */
    void growByLimitedIngresses(int total) throws InterruptedException, ExecutionException {
        int first = names;
        Lanes.run(WRITERS, lane -> {
            try (Api api = new Api(cluster)) {
                for (int index = first + lane; index < total; index += WRITERS) {
                    api.call(api.limitedCreation(
                            Report.text(LISTED, index), "lan, 198.18." + index / 256 + "." + index % 256));
                }
            }
        });
        names = total;
    }

    void growByAllowedDomains(int total) throws IOException, GeneralSecurityException {
        try (Api api = new Api(cluster)) {
            while (names < total) {
                int end = Math.min(total, names + AllowedDomainSpec.MAX_DOMAINS);
                api.call(api.allowedDomain("from-" + names, names(names, end)));
                names = end;
            }
        }
    }

    /** Over several connections at once. Gives the time of the API server's last answer. */
    long createIngresses(List<String> hosts, String group) throws InterruptedException, ExecutionException {
        AtomicLong last = new AtomicLong(System.nanoTime());
        Lanes.run(WRITERS, lane -> {
            try (Api api = new Api(cluster)) {
                for (int index = lane; index < hosts.size(); index += WRITERS) {
                    api.call(api.creation(hosts.get(index), group));
                }
                last.accumulateAndGet(System.nanoTime(), Math::max);
            }
        });
        return last.get();
    }

    /** Asks for a resync. Only an operator that has since confirmed the host puts the token in the status. */
    String requestResync() {
        String token = UUID.randomUUID().toString();
        cluster.kubectl("annotate", "--overwrite", "edgegateway/bench", Keys.RECONCILE_AT + "=" + token)
                .output();
        return token;
    }

    /** Gives the time at which the gateway was seen Ready with the token and all standing names. */
    long awaitReady(Api api, String token) throws IOException, InterruptedException {
        long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(3);
        while (true) {
            String gateway = api.get(GATEWAY);
            long seen = System.nanoTime();
            JsonNode status = cluster.client()
                    .getKubernetesSerialization()
                    .unmarshal(gateway, JsonNode.class)
                    .path("status");
            if (status.path("lastHandledReconcileAt").asText().equals(token)
                    && status.path("domains").asInt() == names
                    && isReady(status)) {
                return seen;
            }
            if (seen - deadline > 0 || !operator.process().isAlive()) {
                throw new IllegalStateException("The gateway is not Ready: " + status + "\n" + operator.tail(""));
            }
            Thread.sleep(25);
        }
    }

    /** Returns when the host serves all standing names. */
    void settle() throws IOException, GeneralSecurityException, InterruptedException {
        try (Api api = new Api(cluster);
                Probe probe = probe()) {
            awaitReady(api, requestResync());
            probe.await(Report.text(LISTED, names - 1), Probe.Outcome.SERVED);
        }
    }

    @Override
    public void close() {
        try (cluster;
                host;
                backends) {
            // Not a kill, so that a flight recording gets written.
            operator.stop();
        }
    }

    private static boolean isReady(JsonNode status) {
        return StreamSupport.stream(status.path("conditions").spliterator(), false)
                .anyMatch(condition -> condition.path("type").asText().equals("Ready")
                        && condition.path("status").asText().equals("True"));
    }

    private void populate(String purpose, Jvm jvm, int ingresses) throws Exception {
        cluster.kubectl("apply", "--server-side", "--filename", jvm.source().resolve("crds"))
                .output();
        cluster.createNamespace(Operator.NAMESPACE);
        cluster.apply(host.secret());
        growToNodes(1 + WORKERS);
        growByIngresses(ingresses);
        cluster.apply("""
                apiVersion: edgegateway.dev/v1alpha1
                kind: EdgeGateway
                metadata: {name: bench}
                spec: {hosts: [%s], http: {port: %d}, https: {port: %d}, kubeApi: {port: %d, targetPort: 30443}}
                """.formatted(host.entry(), httpPort, httpsPort, Ports.reserve()));
        operator = Daemon.start(
                "bench-operator-" + purpose,
                jvm.operator()
                        .arguments("run", "--namespace", Operator.NAMESPACE)
                        // As the chart runs it.
                        .arguments("--leader-elect", "--http-address=127.0.0.1", "--http-port=" + Ports.reserve())
                        // As in a Pod, which has no kubeconfig to read.
                        .environment("KUBECONFIG", "/dev/null")
                        .environment(
                                "KUBERNETES_SERVICE_HOST",
                                cluster.client().getMasterUrl().getHost())
                        .environment(
                                "KUBERNETES_SERVICE_PORT",
                                cluster.client().getMasterUrl().getPort())
                        .environment(
                                "KUBERNETES_CERTS_CA_DATA",
                                cluster.client().getConfiguration().getCaCertData())
                        .environment(
                                "KUBERNETES_AUTH_TOKEN",
                                cluster.client().getConfiguration().getAutoOAuthToken()));
        settle();
    }
}
