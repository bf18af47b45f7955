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
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;

/**
 * Stands in for the ingress controller on one Node. It answers 200 to anything, with its name in X-Backend and the
 * request's head as the body. After a request with an Upgrade header it echoes every byte.
 */
public final class Backend implements AutoCloseable {
    private static final int REMEMBERED = 1_000;
    private static final String MISDIRECTED = "HTTP/1.1 421 Misdirected Request\r\nContent-Length: 0\r\n\r\n";

    private final String name;
    private final String address;
    private final TcpServer http;
    private final TcpServer https;
    private final Deque<Request> requests = new ArrayDeque<>();
    private final List<Request> probes = new CopyOnWriteArrayList<>();
    private volatile ProxyProtocol httpProxy = ProxyProtocol.NONE;
    private volatile ProxyProtocol httpsProxy = ProxyProtocol.NONE;
    private volatile Ailment ailment = Ailment.NONE;
    private volatile int readiness = 200;
    private volatile String onlySni = "";
    private volatile boolean checksHost;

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
                address,
                httpPort,
                unlessSick(socket -> serve(socket, httpProxy.readClient(socket), false, host -> true)));
        https = new TcpServer(address, httpsPort, unlessSick(socket -> {
            InetAddress client = httpsProxy.readClient(socket);
            byte[] hello = checksHost || !onlySni.isEmpty() ? Tls.readRecord(socket) : new byte[0];
            if (!onlySni.isEmpty() && !Tls.asksFor(hello, onlySni)) {
                return;
            }
            try (Socket tls = Tls.accept(socket, hello)) {
                serve(tls, client, true, host -> hello.length == 0 || Tls.asksFor(hello, host));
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

    /** It closes every TLS connection that does not ask for this name, as Envoy does. */
    public void insistOnSni(String name) {
        onlySni = name;
    }

    /** The status of its answers to /readyz and /healthz. */
    public void answerReadiness(int status) {
        readiness = status;
    }

    /** New connections get neither an answer nor a reset, as from a Node without power, until {@link #stop}. */
    public void vanish() {
        http.vanish();
        https.vanish();
    }

    /** Whether it answers 421 to a Host that differs from the SNI. */
    public void checkHost(boolean on) {
        checksHost = on;
    }

    /** The requests of the operator's probe of private names, which {@link #requests} leaves out. */
    public List<Request> probes() {
        return List.copyOf(probes);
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

    private void serve(Socket socket, InetAddress client, boolean tls, Predicate<String> servesHost)
            throws IOException {
        InputStream in = new BufferedInputStream(socket.getInputStream());
        OutputStream out = socket.getOutputStream();
        HttpHead head;
        do {
            head = HttpHead.read(in);
            head.readBody(in);
            remember(new Request(head, client, tls));
            String answer = servesHost.test(head.header("Host")) ? answer(head, client) : MISDIRECTED;
            out.write(answer.getBytes(StandardCharsets.ISO_8859_1));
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
        String status =
                readiness != 200 && request.line().matches("GET /(readyz|healthz) .*") ? readiness + " No" : "200 OK";
        return "HTTP/1.1 " + status + "\r\n" + identity + "Content-Length: " + body.length() + "\r\n\r\n"
                + (request.line().startsWith("HEAD ") ? "" : body);
    }

    private void remember(Request request) {
        if (request.head().header("User-Agent").contains("edgegateway-privacy-probe")) {
            probes.add(request);
            return;
        }
        synchronized (requests) {
            if (requests.size() == REMEMBERED) {
                requests.removeFirst();
            }
            requests.addLast(request);
        }
    }
}
