package dev.edgegateway.lab;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.api.model.Event;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * All that one test needs: a namespace, Nodes with backends, a host, its Secret and a gateway. The gateway's selectors
 * keep it apart from other tests on the same cluster.
 */
public final class Edge implements AutoCloseable {
    private final Operator operator;
    private final Cluster cluster;
    private final List<Host> hosts;
    private final String name = "edge-" + Ports.reserve();
    private final int httpPort;
    private final int httpsPort;
    private final int kubeApiPort;
    private final Nodes nodes;
    private final Deque<Resource> created = new ArrayDeque<>();
    private Resource gateway;

    public static final class Builder {
        private final List<Host> hosts = new ArrayList<>();
        private final List<String> patches = new ArrayList<>();
        private Operator operator;
        private int workers = 2;
        private boolean smallest;
        private boolean secrets = true;

        /** In place of a new LoopbackHost. Repeat it for several loopback hosts. The edge closes them. */
        public Builder host(Host host) {
            hosts.add(host);
            return this;
        }

        /** In place of the shared operator and cluster. */
        public Builder operator(Operator other) {
            operator = other;
            return this;
        }

        public Builder workers(int count) {
            workers = count;
            return this;
        }

        /** A merge patch of the gateway's first spec. */
        public Builder spec(String yaml) {
            patches.add(yaml);
            return this;
        }

        /** A spec of hosts alone. It sees every Node and Ingress, so it is for a SystemdHost on a private cluster. */
        public Builder smallest() {
            smallest = true;
            return this;
        }

        /** Leaves it to the test to apply {@link Host#secret}. */
        public Builder withoutSecret() {
            secrets = false;
            return this;
        }

        /** Does not wait for the gateway to be Ready. */
        public Edge create() {
            Edge edge = new Edge(this);
            try {
                edge.populate(this);
                return edge;
            } catch (RuntimeException | AssertionError e) {
                edge.close();
                throw e;
            }
        }

        /** Returns when the gateway is Ready. */
        public Edge start() {
            Edge edge = create();
            try {
                edge.awaitReady();
                return edge;
            } catch (RuntimeException | AssertionError e) {
                edge.close();
                throw e;
            }
        }
    }

    private Edge(Builder options) {
        operator = Objects.requireNonNullElseGet(options.operator, Operator::shared);
        cluster = operator.cluster();
        hosts = options.hosts.isEmpty() ? List.of(LoopbackHost.start()) : List.copyOf(options.hosts);
        boolean sharesThisMachine = host() instanceof LoopbackHost;
        httpPort = sharesThisMachine ? Ports.reserve() : 80;
        httpsPort = sharesThisMachine ? Ports.reserve() : 443;
        kubeApiPort = sharesThisMachine ? Ports.reserve() : 6443;
        nodes = new Nodes(cluster, name, host(), kubeApiPort);
    }

    /** A Ready gateway on a LoopbackHost, with two workers and a control plane. It admits no name yet. */
    public static Edge start() {
        return builder().start();
    }

    public static Builder builder() {
        return new Builder();
    }

    /** The name of the gateway, and of the namespace for this test's objects. */
    public String name() {
        return name;
    }

    public Cluster cluster() {
        return cluster;
    }

    public Operator operator() {
        return operator;
    }

    public Host host() {
        return hosts.get(0);
    }

    public Nodes nodes() {
        return nodes;
    }

    public Resource gateway() {
        return gateway;
    }

    public int httpPort() {
        return httpPort;
    }

    public int httpsPort() {
        return httpsPort;
    }

    /** On a LoopbackHost it is open on 127.0.0.1. */
    public int kubeApiPort() {
        return kubeApiPort;
    }

    /** A client of the first host. For another, use {@link Client#to}. */
    public Client client() {
        return new Client(host().address(), httpPort, httpsPort);
    }

    public Load load(String domain, Load.Kind... kinds) {
        return Load.start(client(), domain, kinds);
    }

    /** Creates an Ingress with a rule for each domain. */
    public Resource ingress(String ingressName, String... domains) {
        return create("{apiVersion: networking.k8s.io/v1, kind: Ingress, metadata: {name: %s}, spec: {rules: %s}}"
                .formatted(
                        Yaml.inline(ingressName),
                        Yaml.inline(Stream.of(domains)
                                .map(domain -> Map.of("host", domain))
                                .toList())));
    }

    public Resource allowedDomain(String objectName, String... domains) {
        return create(
                "{apiVersion: edgegateway.dev/v1alpha1, kind: AllowedDomain, metadata: {name: %s}, spec: {domains: %s}}"
                        .formatted(Yaml.inline(objectName), Yaml.inline(domains)));
    }

    /**
     * Creates any object, to be deleted with the edge. It gets the edge's label and, unless it says otherwise, the
     * edge's namespace and, if it is an AllowedDomain, the edge's gateway alone.
     */
    public Resource create(String yaml) {
        ObjectNode given = Yaml.parse(yaml);
        ObjectNode manifest =
                Yaml.parse("metadata: {namespace: %s, labels: {%s: %s}}".formatted(name, Nodes.EDGE_LABEL, name));
        if (given.path("kind").asText().equals("AllowedDomain")) {
            manifest.putObject("spec").putArray("gatewayNames").add(name);
        }
        Resource resource = new Resource(cluster, Yaml.merge(manifest, given), () -> operator.logTail(name));
        resource.create();
        created.push(resource);
        return resource;
    }

    /** A merge patch of the gateway's spec. */
    public void patch(String yaml) {
        gateway.patchSpec(yaml);
    }

    public JsonNode status() {
        return gateway.get().path("status");
    }

    public List<Event> events() {
        return gateway.events();
    }

    public void awaitReady() {
        gateway.awaitReady();
    }

    /** Waits for this reason in the gateway's Ready condition, and returns the message. */
    public String awaitReason(String reason) {
        return gateway.awaitReason(reason);
    }

    /** Waits until a backend answers for the domain over TLS, through every host. */
    public void awaitServed(String domain) {
        awaitOnEveryHost(domain, "served", client -> client.https(domain).served());
    }

    /** Waits until every host answers 403 for the domain over HTTP, and closes TLS. */
    public void awaitRefused(String domain) {
        awaitOnEveryHost(
                domain,
                "refused",
                client -> client.http(domain).status() == 403
                        && client.https(domain).status() == Response.NONE);
    }

    @Override
    public void close() {
        try (nodes) {
            if (gateway != null) {
                gateway.discard();
            }
            // A local cluster has no controller to empty a deleted namespace.
            created.forEach(Resource::discard);
            hosts.forEach(host -> cluster.client()
                    .secrets()
                    .inNamespace(Operator.NAMESPACE)
                    .withName(host.name())
                    .delete());
            cluster.client().namespaces().withName(name).delete();
        } finally {
            hosts.forEach(Host::close);
        }
    }

    private void awaitOnEveryHost(String domain, String outcome, Predicate<Client> test) {
        for (Host host : hosts) {
            Client client = client().to(host.address());
            Wait.until(
                    domain + " to be " + outcome + " by " + host.name(),
                    () -> test.test(client),
                    () -> "HTTP: " + client.http(domain) + "\nTLS: " + client.https(domain) + "\n"
                            + gateway.describe());
            host.letTheDiskCatchUp();
        }
    }

    private void populate(Builder options) {
        cluster.createNamespace(name);
        nodes.addControlPlane();
        for (int i = 0; i < options.workers; i++) {
            nodes.addWorker();
        }
        if (options.secrets) {
            hosts.forEach(host -> cluster.apply(host.secret()));
        }
        ObjectNode spec =
                Yaml.parse(hosts.stream().map(Host::entry).collect(Collectors.joining(", ", "hosts: [", "]")));
        if (!options.smallest) {
            Yaml.merge(spec, isolation());
        }
        options.patches.forEach(patch -> Yaml.merge(spec, Yaml.parse(patch)));
        gateway = create(
                "{apiVersion: edgegateway.dev/v1alpha1, kind: EdgeGateway, metadata: {name: %s, namespace: null}, spec: %s}"
                        .formatted(name, spec));
    }

    /** Several loopback hosts would all bind the API port on this machine's 127.0.0.1, so they go without. */
    private ObjectNode isolation() {
        return Yaml.parse("""
                resyncSeconds: 1
                http: {port: %4$d}
                https: {port: %5$d}
                ingress:
                  selector: {matchLabels: {%1$s: %2$s}}
                workers:
                  nodeSelector: {matchLabels: {%1$s: %2$s, %3$s: worker}}
                kubeApi:
                  enabled: %7$b
                  port: %6$d
                  targetPort: %6$d
                  nodeSelector: {matchLabels: {%1$s: %2$s, %3$s: control}}
                """.formatted(
                        Nodes.EDGE_LABEL, name, Nodes.ROLE_LABEL, httpPort, httpsPort, kubeApiPort, hosts.size() == 1));
    }
}
