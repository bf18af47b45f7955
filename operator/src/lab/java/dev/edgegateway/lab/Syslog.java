package dev.edgegateway.lab;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Keeps what a HAProxy on this machine logs. */
public final class Syslog implements AutoCloseable {
    private final DatagramSocket socket;
    private final List<String> lines = new CopyOnWriteArrayList<>();

    public Syslog() throws IOException {
        socket = new DatagramSocket(new InetSocketAddress("127.0.0.1", 0));
        socket.setReceiveBufferSize(1 << 20);
        Thread reader = new Thread(this::read, "syslog");
        reader.setDaemon(true);
        reader.start();
    }

    private void read() {
        DatagramPacket packet = new DatagramPacket(new byte[8192], 8192);
        try {
            while (true) {
                socket.receive(packet);
                String line = new String(packet.getData(), 0, packet.getLength() - 1, StandardCharsets.ISO_8859_1);
                lines.add(line.substring(line.indexOf("]: ") + 3));
            }
        } catch (IOException closed) {
            // The test is over.
        }
    }

    public String address() {
        return "127.0.0.1:" + socket.getLocalPort();
    }

    /** Each message, without its header. */
    public List<String> lines() {
        return List.copyOf(lines);
    }

    /** Waits for a message that has all of these, and returns it. */
    public String await(String... parts) {
        Supplier<Optional<String>> found = () -> lines.stream()
                .filter(line -> Stream.of(parts).allMatch(line::contains))
                .findFirst();
        Wait.until("a line with " + List.of(parts), () -> found.get().isPresent(), () -> String.join("\n", lines));
        return found.get().orElseThrow();
    }

    @Override
    public void close() {
        socket.close();
    }
}
