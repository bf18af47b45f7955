package dev.edgegateway.lab;

import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntUnaryOperator;

/** A TCP proxy that plays a bad network. It listens on the address of its target, on another port. */
public final class Relay implements AutoCloseable {
    private static final long NEVER = Long.MAX_VALUE;

    private final String address;
    private final int targetPort;
    private final int port = Ports.reserve();
    private final TcpServer server;
    private final AtomicInteger connections = new AtomicInteger();
    private final AtomicLong received = new AtomicLong();
    private long sent;
    private long cutAt = NEVER;
    private volatile boolean stalled;
    private volatile int forgotten;
    private volatile Duration delay = Duration.ZERO;

    private Relay(String address, int targetPort) {
        this.address = address;
        this.targetPort = targetPort;
        server = new TcpServer(address, port, this::serve);
    }

    public static Relay start(String address, int targetPort) {
        Relay relay = new Relay(address, targetPort);
        relay.server.start();
        return relay;
    }

    public int port() {
        return port;
    }

    /** Closes the open connections. New ones work. */
    public void cut() {
        server.dropConnections();
    }

    /** Passes this many more bytes to the target, then closes the connection that carried the last of them. */
    public synchronized void cutAfter(long bytes) {
        cutAt = sent + bytes;
    }

    /** Whether the cut that {@link #cutAfter} asked for is still to come. */
    public synchronized boolean cutIsPending() {
        return cutAt != NEVER;
    }

    /** Accepts connections and keeps them open, but passes nothing either way. */
    public void stall() {
        stalled = true;
    }

    /** As a NAT that has lost its table: the open connections pass nothing more, not even their end. New ones work. */
    public void forget() {
        forgotten = connections.get();
    }

    /** Holds back what passes for half of this time each way. */
    public void delayRoundTripsBy(Duration time) {
        delay = time.dividedBy(2);
    }

    /** Closes the open connections and the port. */
    public void refuse() {
        server.stop();
    }

    /** Ends every fault. What a stall held back is delivered. */
    public void resume() {
        synchronized (this) {
            cutAt = NEVER;
        }
        stalled = false;
        server.start();
    }

    /** How many it has accepted so far. */
    public int connections() {
        return connections.get();
    }

    public synchronized long bytesToTarget() {
        return sent;
    }

    public long bytesFromTarget() {
        return received.get();
    }

    @Override
    public void close() {
        server.stop();
        stalled = false;
    }

    private void serve(Socket client) throws IOException {
        int number = connections.incrementAndGet();
        try (Socket target = new Socket(address, targetPort)) {
            target.setTcpNoDelay(true);
            Background.run(() -> {
                try (client) {
                    copy(number, target, client, this::countReceived);
                }
            });
            copy(number, client, target, this::countSent);
        }
    }

    /** The meter says how many of the bytes may pass, negated if the connection is to end after them. */
    private void copy(int number, Socket from, Socket to, IntUnaryOperator meter) throws IOException {
        byte[] buffer = new byte[16_384];
        while (true) {
            int count = from.getInputStream().read(buffer);
            while ((stalled || number <= forgotten) && !from.isClosed() && !to.isClosed()) {
                Wait.pause(Duration.ofMillis(20));
            }
            if (count < 0 || from.isClosed()) {
                return;
            }
            if (!delay.isZero()) {
                Wait.pause(delay);
                // What was sent right behind it has had its wait too.
                int more = Math.min(from.getInputStream().available(), buffer.length - count);
                count += from.getInputStream().readNBytes(buffer, count, more);
            }
            int passed = meter.applyAsInt(count);
            to.getOutputStream().write(buffer, 0, Math.abs(passed));
            if (passed <= 0) {
                return;
            }
        }
    }

    private int countReceived(int count) {
        received.addAndGet(count);
        return count;
    }

    private synchronized int countSent(int count) {
        int passed = (int) Math.min(count, cutAt - sent);
        sent += passed;
        if (sent < cutAt) {
            return passed;
        }
        cutAt = NEVER;
        return -passed;
    }
}
