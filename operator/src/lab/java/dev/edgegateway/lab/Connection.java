package dev.edgegateway.lab;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.nio.charset.StandardCharsets;

/** One open connection of a {@link Client}, for several requests or a tunnel. Each character is sent as one byte. */
public final class Connection implements AutoCloseable {
    private final Socket socket;
    private final InputStream in;

    Connection(Socket socket) throws IOException {
        this.socket = socket;
        in = new BufferedInputStream(socket.getInputStream());
    }

    public Response get(String host, String path, String... headers) throws IOException {
        return send(Client.format("GET", host, path, headers));
    }

    /** Sends exactly this text, and reads one response. */
    public Response send(String request) throws IOException {
        socket.getOutputStream().write(request.getBytes(StandardCharsets.ISO_8859_1));
        HttpHead head = HttpHead.read(in);
        if (!head.line().matches("HTTP/1\\.[01] \\d{3}.*")) {
            throw new IOException("Not HTTP: " + head.line());
        }
        byte[] body = request.startsWith("HEAD ") ? new byte[0] : head.readBody(in);
        return new Response(
                Integer.parseInt(head.line().substring(9, 12)), head, new String(body, StandardCharsets.ISO_8859_1));
    }

    /** Makes this a tunnel to a {@link Backend}, as a websocket would. */
    public Connection upgrade(String host) throws IOException {
        Response response = get(host, "/", "Connection: Upgrade", "Upgrade: echo");
        if (response.status() != 101) {
            throw new IOException("Not upgraded: " + response);
        }
        return this;
    }

    /** Whether this tunnel still carries bytes there and back. */
    public boolean echoes() {
        try {
            socket.getOutputStream().write("ping\n".getBytes(StandardCharsets.US_ASCII));
            return HttpHead.readLine(in).equals("ping");
        } catch (IOException closed) {
            return false;
        }
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
