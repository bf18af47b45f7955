package dev.edgegateway.bench;

import com.sun.security.auth.module.UnixSystem;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Daemon;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.RoutedNode;
import dev.edgegateway.lab.SystemdHost;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The TCP of a Local Service through the kernel's table, beside a bare DNAT rule and beside HAProxy, on one Debian host. */
final class KernelPath {
    private static final int FIRST_PORT = 10_000;
    private static final int FIRST_NODE_PORT = 31_000;
    private static final int MANY_PORTS = 1000;
    private static final int PORTS = MANY_PORTS + 100;
    private static final int BODY_BYTES = 15_000;
    private static final Pattern RATE = Pattern.compile("Requests/sec:\\s+([\\d.]+)");
    /** A host earns one reload in this time, so HAProxy's Services wait for none. */
    private static final Duration APART = Duration.ofSeconds(5);

    private enum Way {
        KERNEL,
        PROXY,
        BARE;

        int port() {
            return FIRST_PORT + ordinal();
        }
    }

    private final Report report;
    private final Sizes sizes;
    private final SystemdHost host;
    private final Edge edge;
    /** How many ports, with their NodePorts, are given out. */
    private int used;

    private KernelPath(Report report, Sizes sizes, SystemdHost host, Edge edge) {
        this.report = report;
        this.sizes = sizes;
        this.host = host;
        this.edge = edge;
    }

    static void measure(Report report, Sizes sizes) throws IOException, InterruptedException {
        if (new UnixSystem().getUid() != 0) {
            report.note("The kernel's path", "not measured, since Debian hosts take root");
            return;
        }
        SystemdHost host = SystemdHost.start();
        host.exec("apt-get -qy --no-install-recommends install nftables").output();
        try (RoutedNode node = new RoutedNode(host);
                Daemon unused = Daemon.start(
                        "bench-routed-node", node.command("haproxy").arguments("-db", "-f", backend()));
                Cluster cluster = Cluster.startPrivate();
                Operator operator = Operator.start(cluster);
                Edge edge = Edge.builder()
                        .operator(operator)
                        .host(host)
                        .spec(
                                "{workers: {nodeSelector: null, servers: [{name: node, address: %s}]}, services: {ports: ['%d-%d']}}"
                                        .formatted(RoutedNode.ADDRESS, FIRST_PORT, FIRST_PORT + PORTS))
                        .start()) {
            new KernelPath(report, sizes, host, edge).measure();
        }
    }

    private static Path backend() {
        Path folder = Folders.temporary();
        return Folders.write(folder.resolve("haproxy.cfg"), """
                global
                    nbthread 1
                    maxconn 1000
                frontend node
                    mode http
                    timeout client 1m
                    bind :30080,:%d-%d
                    http-request return status 200 content-type text/plain file %s if { path /large }
                    http-request return status 200 hdr %s 1
                """.formatted(
                        FIRST_NODE_PORT,
                        FIRST_NODE_PORT + PORTS + 100,
                        Folders.write(folder.resolve("large"), "x".repeat(BODY_BYTES)),
                        Backends.HEADER));
    }

    private void measure() throws IOException, InterruptedException {
        serve("Kernel", 1);
        serve("Proxy", 1);
        used++;
        compare(1);
        firstAnswers();
        serve("Kernel", MANY_PORTS - 1);
        compare(MANY_PORTS);
    }

    /** Creates a Local Service with the next ports, and waits for an answer on the last. */
    private Resource serve(String carrier, int count) throws IOException {
        int first = used;
        used += count;
        Resource service = edge.create("""
                apiVersion: v1
                kind: Service
                metadata: {name: port-%d, annotations: {edgegateway.dev/forwarding: %s}}
                spec: {type: LoadBalancer, loadBalancerClass: edgegateway.dev/%s, externalTrafficPolicy: Local, healthCheckNodePort: %d, ports: [%s]}
                """.formatted(
                        first,
                        carrier,
                        edge.name(),
                        FIRST_NODE_PORT + PORTS + first,
                        IntStream.range(first, used)
                                .mapToObj(index -> "{name: p%d, port: %d, nodePort: %d}"
                                        .formatted(index, FIRST_PORT + index, FIRST_NODE_PORT + index))
                                .collect(Collectors.joining(", "))));
        try (Probe probe = new Probe(host.address(), FIRST_PORT + used - 1)) {
            probe.await("any", Probe.Outcome.SERVED);
        }
        return service;
    }

    private void firstAnswers() throws IOException, InterruptedException {
        Map<String, Samples> millis = Map.of("Kernel", new Samples(), "Proxy", new Samples());
        for (int round = 0; round < 3 * sizes.repeats(); round++) {
            for (String carrier : List.of("Kernel", "Proxy")) {
                Thread.sleep(APART.toMillis());
                long began = System.nanoTime();
                Resource service = serve(carrier, 1);
                millis.get(carrier).add(Samples.millis(System.nanoTime() - began));
                service.delete();
            }
        }
        double kernel = millis.get("Kernel").median();
        double proxy = millis.get("Proxy").median();
        report.judge(
                "A Local Service, created to its first answer through the kernel",
                Report.text(
                        "%.2f of HAProxy's %.0f ms: median %.0f ms (n=%d)",
                        kernel / proxy, proxy, kernel, 3 * sizes.repeats()),
                "1.0",
                kernel <= proxy);
    }

    /** The gateway is suspended meanwhile, since it would otherwise wake the table that the bare rule's runs put to sleep. */
    private void compare(int ports) {
        String size = ports == 1 ? "1 port" : Report.text("%,d ports", ports);
        edge.patch("suspend: true");
        edge.awaitReason("Suspended");
        compare("Throughput through the kernel, with " + size, "Gbit/s", BODY_BYTES * 8e-9, "/large", "keep-alive");
        compare("New connections through the kernel, with " + size, "a second", 1, "/", "close");
        edge.patch("suspend: false");
        edge.awaitReady();
    }

    private void compare(String measure, String unit, double scale, String path, String connection) {
        Map<Way, Samples> rates = new EnumMap<>(Way.class);
        Samples ratios = new Samples();
        List<Way> order = new ArrayList<>(List.of(Way.PROXY, Way.KERNEL, Way.BARE));
        // A shared machine's speed drifts by more than the rules differ, so each run is compared with its neighbour.
        for (int round = 0; round < sizes.loadRounds(); round++) {
            Map<Way, Double> run = new EnumMap<>(Way.class);
            order.forEach(way -> run.put(way, scale * requestsPerSecond(way, path, connection)));
            run.forEach((way, rate) ->
                    rates.computeIfAbsent(way, key -> new Samples()).add(rate));
            ratios.add(run.get(Way.KERNEL) / run.get(Way.BARE));
            Collections.swap(order, 1, 2);
        }
        report.judge(
                measure,
                Report.text(
                        "%.2f of a bare DNAT rule: %,.1f %s, against its %,.1f and HAProxy's %,.1f (n=%d)",
                        ratios.median(),
                        rates.get(Way.KERNEL).median(),
                        unit,
                        rates.get(Way.BARE).median(),
                        rates.get(Way.PROXY).median(),
                        ratios.count()),
                "0.95",
                ratios.median() >= 0.95);
    }

    /** The bare rule is the only one that is awake while it is measured. */
    private double requestsPerSecond(Way way, String path, String connection) {
        if (way == Way.BARE) {
            nft(
                    "table ip bare { chain in { type nat hook prerouting priority dstnat; tcp dport %d dnat to %s:%d; }; }; table inet edgegateway { flags dormant; }"
                            .formatted(way.port(), RoutedNode.ADDRESS, FIRST_NODE_PORT + way.ordinal()));
        }
        String output = Command.of("wrk", "-t1", "-c16", "-d1s", "-H", "Connection: " + connection)
                .arguments("http://" + host.address() + ":" + way.port() + path)
                .output();
        if (way == Way.BARE) {
            nft("add table inet edgegateway; delete table ip bare");
        }
        Matcher rate = RATE.matcher(output);
        if (!rate.find() || output.contains("Non-2xx") || Double.parseDouble(rate.group(1)) == 0) {
            throw new IllegalStateException("wrk said:\n" + output);
        }
        return Double.parseDouble(rate.group(1));
    }

    private void nft(String commands) {
        host.exec("nft '" + commands + "'").output();
    }
}
