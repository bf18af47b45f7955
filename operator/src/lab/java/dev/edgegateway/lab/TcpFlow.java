package dev.edgegateway.lab;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/** A TCP connection to a server that answers each line with a line. It connects when it is first asked. */
public final class TcpFlow implements AutoCloseable {
    private static final int PATIENCE_MILLIS = 2000;

    private final Socket socket = new Socket();
    private final InetSocketAddress source;
    private final InetSocketAddress server;

    public TcpFlow(String source, String address, int port) {
        this.source = new InetSocketAddress(source, 0);
        this.server = new InetSocketAddress(address, port);
    }

    /** The answer on a new connection. */
    public static String ask(String source, String address, int port) {
        try (TcpFlow flow = new TcpFlow(source, address, port)) {
            return flow.ask();
        }
    }

    /** It is empty if no answer comes. */
    public String ask() {
        try {
            if (!socket.isConnected()) {
                socket.bind(source);
                socket.connect(server, PATIENCE_MILLIS);
                socket.setSoTimeout(PATIENCE_MILLIS);
            }
            socket.getOutputStream().write('\n');
            var answer = new BufferedReader(new InputStreamReader(socket.getInputStream(), StandardCharsets.US_ASCII));
            return Objects.requireNonNullElse(answer.readLine(), "");
        } catch (IOException none) {
            return "";
        }
    }

    @Override
    public void close() {
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
