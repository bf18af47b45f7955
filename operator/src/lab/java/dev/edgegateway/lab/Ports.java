package dev.edgegateway.lab;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** Numbers that no other test on this machine has, in any JVM: for TCP ports, and for names and subnets. */
public final class Ports {
    // Below the NodePorts, and below the range from which the kernel picks the source port of a connection.
    static final int FIRST = 20_000;
    private static final int COUNT = 8_192;
    // A UDP socket of the same number is the reservation, which the kernel drops however the JVM ends.
    private static final List<DatagramSocket> RESERVATIONS = new ArrayList<>();

    private Ports() {}

    /** A TCP port that is free on every address. It stays reserved until the JVM ends. */
    public static synchronized int reserve() {
        int start = ThreadLocalRandom.current().nextInt(COUNT);
        for (int step = 0; step < COUNT; step++) {
            int port = FIRST + (start + step) % COUNT;
            if (tryToReserve(port)) {
                return port;
            }
        }
        throw new IllegalStateException("No port is free from " + FIRST + " on");
    }

    private static boolean tryToReserve(int port) {
        try (Socket probe = new Socket()) {
            RESERVATIONS.add(new DatagramSocket(new InetSocketAddress("127.0.0.1", port)));
            probe.bind(new InetSocketAddress(port));
            return true;
        } catch (IOException taken) {
            return false;
        }
    }
}
