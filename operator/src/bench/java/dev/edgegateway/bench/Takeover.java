package dev.edgegateway.bench;

import com.sun.security.auth.module.UnixSystem;
import dev.edgegateway.lab.Cluster;
import dev.edgegateway.lab.KeepalivedPair;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.SystemdHost;
import dev.edgegateway.lab.Wait;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** How long the floating address of examples/keepalived gives no answer when its host fails. */
final class Takeover {
    private static final double LIMIT_SECONDS = 1.5;
    private static final int PATIENCE_MILLIS = 100;
    private static final int ANSWERS_AROUND_A_FAULT = 100;

    private final Report report;
    private final int rounds;
    private final KeepalivedPair pair;

    private Takeover(Report report, int rounds, KeepalivedPair pair) {
        this.report = report;
        this.rounds = rounds;
        this.pair = pair;
    }

    static void measure(Report report, Sizes sizes) throws Exception {
        if (new UnixSystem().getUid() != 0) {
            report.note("Two hosts with keepalived", "not measured, since Debian hosts take root");
            return;
        }
        try (Cluster cluster = Cluster.startPrivate();
                Operator operator = Operator.start(cluster);
                KeepalivedPair pair = new KeepalivedPair(operator, "resyncSeconds: 30")) {
            pair.edge().awaitReady();
            pair.startKeepalived();
            // Twice as many, so that each host has its turn.
            new Takeover(report, 2 * sizes.repeats(), pair).run();
        }
    }

    private void run() throws Exception {
        Consumer<SystemdHost> start = host ->
                host.exec("systemctl reset-failed; systemctl start haproxy").output();
        judge("HAProxy stops", host -> host.exec("systemctl stop haproxy").output(), start);
        judge("HAProxy is killed", host -> host.exec("systemctl kill --signal KILL haproxy"), start);
        judge("the host dies", SystemdHost::cutPower, SystemdHost::powerOn);
    }

    private void judge(String what, Consumer<SystemdHost> fault, Consumer<SystemdHost> cure) throws Exception {
        Samples gaps = new Samples();
        while (gaps.count() < rounds) {
            SystemdHost holder = pair.awaitStandby();
            gaps.add(longestGap(() -> fault.accept(holder)));
            cure.accept(holder);
        }
        report.judge(
                "Two hosts with keepalived, " + what + ": the gap between answers",
                Report.text("median %.2f s, %.2f s at worst (n=%d)", gaps.median(), gaps.max(), rounds),
                "under " + LIMIT_SECONDS + " s",
                gaps.max() < LIMIT_SECONDS);
    }

    private double longestGap(Runnable fault) throws Exception {
        Queue<Long> answers = new ConcurrentLinkedQueue<>();
        AtomicBoolean done = new AtomicBoolean();
        Future<?> client = Lanes.background(() -> {
            while (!done.get()) {
                if (isServed()) {
                    answers.add(System.nanoTime());
                }
                Thread.sleep(10);
            }
            return answers;
        });
        try {
            awaitMore(answers);
            fault.run();
            awaitMore(answers);
        } finally {
            done.set(true);
        }
        client.get();
        List<Long> times = List.copyOf(answers);
        return IntStream.range(1, times.size())
                .mapToDouble(index -> Samples.millis(times.get(index) - times.get(index - 1)) / 1000)
                .max()
                .orElseThrow();
    }

    private void awaitMore(Queue<Long> answers) {
        int goal = answers.size() + ANSWERS_AROUND_A_FAULT;
        Wait.until("answers from the floating address", () -> answers.size() >= goal, pair::describe);
    }

    /** It gives up early, since the kernel would wait a whole second before it tried again. */
    private boolean isServed() {
        try (Socket socket = new Socket()) {
            socket.connect(new InetSocketAddress(pair.address(), 80), PATIENCE_MILLIS);
            Wire wire = new Wire(socket);
            socket.setSoTimeout(PATIENCE_MILLIS);
            wire.send("GET %s HTTP/1.1\r\nHost: %s\r\n\r\n".formatted(Probe.CHALLENGE, KeepalivedPair.NAME));
            return wire.receive().status() == 200;
        } catch (IOException e) {
            return false;
        }
    }
}
