package dev.edgegateway.lab;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.Socket;
import java.util.Base64;

/**
 * A proxy that speaks SOCKS5 and HTTP's CONNECT on one port, and asks for {@link #LOGIN}. It takes {@link #NAME}, which
 * resolves nowhere else, to one port on loopback, and refuses every other name.
 */
public final class ForwardProxy implements AutoCloseable {
    public static final String NAME = "behind-proxy.test";
    public static final String LOGIN = "user:password";

    private final int port = Ports.reserve();
    private final int targetPort;
    private final TcpServer server = new TcpServer("127.0.0.1", port, this::serve);

    public ForwardProxy(int targetPort) {
        this.targetPort = targetPort;
        server.start();
    }

    public int port() {
        return port;
    }

    private void serve(Socket client) throws IOException {
        DataInputStream in = new DataInputStream(client.getInputStream());
        if (in.read() == 5 ? admitsSocks(in, client) : admitsConnect(in, client)) {
            try (Socket target = new Socket("127.0.0.1", targetPort)) {
                Background.run(() -> {
                    try (client) {
                        target.getInputStream().transferTo(client.getOutputStream());
                    }
                });
                in.transferTo(target.getOutputStream());
            }
        }
    }

    private static boolean admitsSocks(DataInputStream in, Socket client) throws IOException {
        counted(in);
        write(client, "\5\2");
        in.skipNBytes(1);
        boolean known = LOGIN.equals(counted(in) + ":" + counted(in));
        write(client, known ? "\1\0" : "\1\1");
        in.skipNBytes(4);
        boolean admitted = known && counted(in).equals(NAME);
        in.skipNBytes(2);
        write(client, (admitted ? "\5\0" : "\5\2") + "\0\1\0\0\0\0\0\0");
        return admitted;
    }

    private static boolean admitsConnect(DataInputStream in, Socket client) throws IOException {
        StringBuilder head = new StringBuilder();
        while (head.indexOf("\r\n\r\n") < 0) {
            head.append((char) in.readUnsignedByte());
        }
        boolean admitted = head.indexOf(" " + NAME + ":") > 0
                && head.indexOf("Basic " + Base64.getEncoder().encodeToString(LOGIN.getBytes(ISO_8859_1))) > 0;
        write(client, "HTTP/1.1 " + (admitted ? "200 OK" : "407 Proxy Authentication Required") + "\r\n\r\n");
        return admitted;
    }

    private static String counted(DataInputStream in) throws IOException {
        return new String(in.readNBytes(in.readUnsignedByte()), ISO_8859_1);
    }

    private static void write(Socket client, String bytes) throws IOException {
        client.getOutputStream().write(bytes.getBytes(ISO_8859_1));
    }

    @Override
    public void close() {
        server.stop();
    }
}
