package dev.edgegateway.bench;

import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/**
 * HTTP/1.1 on one socket, in the caller's thread. Sending and receiving are apart, so that the caller can probe the
 * edge while the API server is still answering.
 */
final class Wire implements AutoCloseable {
    private static final int TIMEOUT_MILLIS = 120_000;

    record Answer(int status, Map<String, String> headers, String body) {
        boolean isFromBackend() {
            return status == 200 && headers.containsKey(Backends.HEADER);
        }

        boolean closes() {
            return "close".equalsIgnoreCase(headers.get("connection"));
        }
    }

    private final Socket socket;
    private final BufferedReader in;

    Wire(Socket socket) throws IOException {
        this.socket = socket;
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(TIMEOUT_MILLIS);
        // One character for each byte, so that lengths in headers count characters too.
        in = new BufferedReader(new InputStreamReader(socket.getInputStream(), StandardCharsets.ISO_8859_1));
    }

    void send(String request) throws IOException {
        socket.getOutputStream().write(request.getBytes(StandardCharsets.ISO_8859_1));
    }

    Answer receive() throws IOException {
        Answer head = receiveHead();
        StringBuilder body = new StringBuilder();
        if (head.headers().containsKey("transfer-encoding")) {
            int size;
            do {
                size = Integer.parseInt(line(), 16);
                body.append(read(size));
                line();
            } while (size > 0);
        } else {
            body.append(read(Integer.parseInt(head.headers().getOrDefault("content-length", "0"))));
        }
        return new Answer(head.status(), head.headers(), body.toString());
    }

    Answer receiveHead() throws IOException {
        int status = Integer.parseInt(line().substring(9, 12));
        Map<String, String> headers = new HashMap<>();
        for (String line = line(); !line.isEmpty(); line = line()) {
            int colon = line.indexOf(':');
            headers.put(
                    line.substring(0, colon).toLowerCase(Locale.ROOT),
                    line.substring(colon + 1).strip());
        }
        return new Answer(status, headers, "");
    }

    String line() throws IOException {
        String line = in.readLine();
        if (line == null) {
            throw new EOFException("closed by the other side");
        }
        return line;
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }

    private char[] read(int size) throws IOException {
        char[] text = new char[size];
        for (int at = 0; at < size; ) {
            int count = in.read(text, at, size - at);
            if (count < 0) {
                throw new EOFException("closed inside a body");
            }
            at += count;
        }
        return text;
    }
}
