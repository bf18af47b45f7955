package dev.edgegateway.bench;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;

/** A syslog address that nobody reads. HAProxy formats and sends every line, and no logger competes for the cores. */
final class LogSink implements AutoCloseable {
    private final DatagramSocket socket;

    LogSink() throws IOException {
        socket = new DatagramSocket(new InetSocketAddress("127.0.0.1", 0));
    }

    String address() {
        return "127.0.0.1:" + socket.getLocalPort();
    }

    @Override
    public void close() {
        socket.close();
    }
}
