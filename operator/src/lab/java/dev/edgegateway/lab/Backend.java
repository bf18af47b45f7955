package dev.edgegateway.lab;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * Stands in for the ingress controller on one Node. It answers 200 to anything, with its name in X-Backend and the
 * request's head as the body. After a request with an Upgrade header it echoes every byte.
 */
public final class Backend implements AutoCloseable {
    private static final int REMEMBERED = 1_000;

    private final String name;
    private final String address;
    private final TcpServer http;
    private final TcpServer https;
    private final Deque<Request> requests = new ArrayDeque<>();
    private volatile ProxyProtocol httpProxy = ProxyProtocol.NONE;
    private volatile ProxyProtocol httpsProxy = ProxyProtocol.NONE;
    private volatile Ailment ailment = Ailment.NONE;
    private volatile int readiness = 200;

    /** What a sick server does with a connection that it has accepted. */
    public enum Ailment {
        NONE,
        MUTE,
        CLOSES
    }

    /** The client is the one that a PROXY header named, or else the peer. */
    public record Request(HttpHead head, InetAddress client, boolean tls) {}

    private Backend(String name, String address, int httpPort, int httpsPort) {
        this.name = name;
        this.address = address;
        http = new TcpServer(
                address, httpPort, unlessSick(socket -> serve(socket, httpProxy.readClient(socket), false)));
        https = new TcpServer(address, httpsPort, unlessSick(socket -> {
            InetAddress client = httpsProxy.readClient(socket);
            try (Socket tls = Tls.accept(socket)) {
                serve(tls, client, true);
            }
        }));
    }

    public static Backend start(String name, String address, int httpPort, int httpsPort) {
        Backend backend = new Backend(name, address, httpPort, httpsPort);
        backend.start();
        return backend;
    }

    public String name() {
        return name;
    }

    public String address() {
        return address;
    }

    /** Holds for new connections. */
    public void expectProxyProtocol(ProxyProtocol onHttp, ProxyProtocol onHttps) {
        httpProxy = onHttp;
        httpsProxy = onHttps;
    }

    /** Holds for new connections. */
    public void suffer(Ailment next) {
        ailment = next;
    }

    /** The status of its answers to /readyz. */
    public void answerReadiness(int status) {
        readiness = status;
    }

    /** New connections get neither an answer nor a reset, as from a Node without power, until {@link #stop}. */
    public void vanish() {
        http.vanish();
        https.vanish();
    }

    /** The last thousand, oldest first. */
    public List<Request> requests() {
        synchronized (requests) {
            return List.copyOf(requests);
        }
    }

    public void start() {
        http.start();
        https.start();
    }

    /** Closes the ports and every connection, as a Node's death would. */
    public void stop() {
        http.stop();
        https.stop();
    }

    @Override
    public void close() {
        stop();
    }

    private TcpServer.Handler unlessSick(TcpServer.Handler healthy) {
        return socket -> {
            Ailment now = ailment;
            if (now == Ailment.NONE) {
                healthy.serve(socket);
            } else if (now == Ailment.MUTE) {
                socket.getInputStream().transferTo(OutputStream.nullOutputStream());
            }
        };
    }

    private void serve(Socket socket, InetAddress client, boolean tls) throws IOException {
        InputStream in = new BufferedInputStream(socket.getInputStream());
        OutputStream out = socket.getOutputStream();
        HttpHead head;
        do {
            head = HttpHead.read(in);
            head.readBody(in);
            remember(new Request(head, client, tls));
            out.write(answer(head, client).getBytes(StandardCharsets.ISO_8859_1));
            if (!head.header("Upgrade").isEmpty()) {
                in.transferTo(out);
                return;
            }
        } while (!head.closes());
    }

    private String answer(HttpHead request, InetAddress client) {
        String identity = "X-Backend: " + name + "\r\nX-Client: " + client.getHostAddress() + "\r\n";
        String upgrade = request.header("Upgrade");
        if (!upgrade.isEmpty()) {
            return "HTTP/1.1 101 Switching Protocols\r\n" + identity + "Connection: Upgrade\r\nUpgrade: " + upgrade
                    + "\r\n\r\n";
        }
        String body = request.toString();
        String status = readiness != 200 && request.line().startsWith("GET /readyz ") ? readiness + " No" : "200 OK";
        return "HTTP/1.1 " + status + "\r\n" + identity + "Content-Length: " + body.length() + "\r\n\r\n"
                + (request.line().startsWith("HEAD ") ? "" : body);
    }

    private void remember(Request request) {
        synchronized (requests) {
            if (requests.size() == REMEMBERED) {
                requests.removeFirst();
            }
            requests.addLast(request);
        }
    }
}
