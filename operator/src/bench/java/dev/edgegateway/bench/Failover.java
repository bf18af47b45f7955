package dev.edgegateway.bench;

import dev.edgegateway.lab.Backend;
import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.Connection;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Wait;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;

/** How long a sick server keeps getting traffic, with three workers, two control planes and the default timeouts. */
final class Failover {
    private static final String NAME = "shop.example.com";
    private static final int LONGEST_CHECK_INTERVAL_MILLIS = 3_000;

    private final Report report;
    private final int rounds;
    private final Edge edge;
    private final Backend worker;
    private final Backend controlPlane;
    private int reloads;

    private Failover(Report report, int rounds, Edge edge) {
        this.report = report;
        this.rounds = rounds;
        this.edge = edge;
        worker = edge.nodes().workers().get(0);
        controlPlane = edge.nodes().controlPlanes().get(0);
    }

    static void measure(Report report, Sizes sizes) throws Exception {
        try (Cluster cluster = Cluster.startPrivate();
                Operator operator = Operator.start(cluster);
                Edge edge = Edge.builder().operator(operator).workers(3).create()) {
            edge.nodes().addControlPlane();
            edge.ingress("shop", NAME);
            edge.awaitServed(NAME);
            new Failover(report, sizes.repeats(), edge).run();
        }
    }

    private void run() throws Exception {
        for (Backend.Ailment ailment : List.of(Backend.Ailment.MUTE, Backend.Ailment.CLOSES)) {
            String how = ailment == Backend.Ailment.MUTE ? "says nothing" : "closes";
            judge(
                    "A worker accepts and " + how + ": until it is out",
                    15,
                    () -> seconds(() -> worker.suffer(ailment), () -> isOut(worker)));
        }
        judge("A worker vanishes, then a reload: the longest wait of a client", 3, this::longestWait);
        judge(
                "A control plane answers /readyz with 500: until it is out",
                20,
                () -> seconds(() -> controlPlane.answerReadiness(500), () -> isOut(controlPlane)));
        judge("A control plane hangs: until its open session is closed", 30, () -> {
            try (Connection session = session()) {
                return seconds(() -> controlPlane.suffer(Backend.Ailment.MUTE), () -> !session.echoes());
            }
        });
    }

    private void judge(String measure, int limit, Callable<Double> round) throws Exception {
        Samples seconds = new Samples();
        while (seconds.count() < rounds) {
            heal();
            // A fault that always began just after a check would always take the same time to find.
            Thread.sleep(ThreadLocalRandom.current().nextInt(LONGEST_CHECK_INTERVAL_MILLIS));
            seconds.add(round.call());
        }
        report.judge(
                measure,
                Report.text("median %.1f s, %.1f s at worst (n=%d)", seconds.median(), seconds.max(), rounds),
                "under " + limit + " s",
                seconds.max() < limit);
    }

    private void heal() {
        worker.suffer(Backend.Ailment.NONE);
        controlPlane.suffer(Backend.Ailment.NONE);
        controlPlane.answerReadiness(200);
        Wait.until(
                "every server to pass its checks",
                () -> servers().stream().allMatch(row -> row.contains(",UP,") && !row.contains("INI,")),
                () -> String.join("\n", servers()));
    }

    private double longestWait() throws Exception {
        AtomicBoolean done = new AtomicBoolean();
        worker.vanish();
        Future<Samples> waits = Lanes.background(() -> {
            Samples seconds = new Samples();
            while (!done.get()) {
                long began = System.nanoTime();
                if (!edge.client().http(NAME, Probe.CHALLENGE).served()) {
                    throw new IllegalStateException("A request failed while a worker was gone");
                }
                seconds.add(Samples.millis(System.nanoTime() - began) / 1000);
                Thread.sleep(20);
            }
            return seconds;
        });
        try {
            Wait.until("the worker to be out", () -> isOut(worker));
            edge.patch("timeouts: {client: %ds}".formatted(60 + reloads++));
            edge.awaitReady();
            Wait.until("the worker to be out again", () -> isOut(worker));
        } finally {
            done.set(true);
            worker.stop();
            worker.start();
        }
        return waits.get().max();
    }

    private Connection session() throws IOException {
        Client api = new Client("127.0.0.1", 0, edge.kubeApiPort());
        for (int tries = 0; tries < 20; tries++) {
            Connection session = api.connectTls("kubernetes");
            if (session.get("kubernetes", "/").backend().equals(controlPlane.name())) {
                return session.upgrade("kubernetes");
            }
            session.close();
        }
        throw new IllegalStateException("No connection went to " + controlPlane.name());
    }

    /** On every port. */
    private boolean isOut(Backend server) {
        List<String> rows = servers().stream()
                .filter(row -> row.matches("\\w+," + server.name() + ",.*"))
                .toList();
        return !rows.isEmpty() && rows.stream().noneMatch(row -> row.contains(",UP"));
    }

    private List<String> servers() {
        return edge.host()
                .runtime("show stat -1 4 -1")
                .lines()
                .filter(row -> !row.isBlank() && !row.startsWith("#"))
                .toList();
    }

    private static double seconds(Runnable fault, BooleanSupplier over) {
        long began = System.nanoTime();
        fault.run();
        Wait.until("the edge to act on the fault", over);
        return Samples.millis(System.nanoTime() - began) / 1000;
    }
}
