package dev.edgegateway.cluster.client;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.edgegateway.model.Problem;
import io.fabric8.kubernetes.client.utils.HttpClientUtils;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.Authenticator;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.PasswordAuthentication;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * An HTTP proxy on loopback that leads to one API server, whatever address it is asked for. Java's HTTP client can use
 * neither a SOCKS proxy nor one that speaks TLS, and cannot dial one name while it verifies another. Through this it does
 * all three. TLS stays between the client and the API server, so the tunnel sees no credentials.
 */
final class Tunnel {
    private static final int PATIENCE_MILLIS = 10_000;
    private static final int MAX_HEAD = 16_384;

    private final URI server;
    private final @Nullable URI proxy;
    private final SSLSocketFactory tls;
    private volatile String lastFailure = "";

    private interface Work {
        void run() throws IOException;
    }

    /** @param tls for a proxy that speaks TLS */
    Tunnel(URI server, @Nullable URI proxy, SSLSocketFactory tls) {
        this.server = server;
        this.proxy = proxy;
        this.tls = tls;
    }

    /** Listens until the process ends, and gives the URL to use as the client's proxy. */
    String start() throws IOException {
        ServerSocket listener = new ServerSocket(0, 0, InetAddress.getByName("127.0.0.1"));
        inBackground(() -> {
            while (true) {
                Socket client = listener.accept();
                inBackground(() -> serve(client));
            }
        });
        return "http://127.0.0.1:" + listener.getLocalPort();
    }

    private void serve(Socket client) throws IOException {
        try (client) {
            String head = readHead(client);
            try (Socket target = dialOrLog()) {
                // Only for a server without TLS does the client send its request at once.
                if (head.startsWith("CONNECT ")) {
                    write(client, "HTTP/1.1 200 OK\r\n\r\n");
                } else {
                    write(target, head);
                }
                inBackground(() -> copy(target, client));
                copy(client, target);
            }
        }
    }

    /** The client learns only that its connection was closed, so the cause goes to the log. */
    private Socket dialOrLog() throws IOException {
        try {
            Socket target = dial();
            lastFailure = "";
            return target;
        } catch (IOException e) {
            if (!lastFailure.equals(e.toString())) {
                lastFailure = e.toString();
                String way =
                        proxy == null ? "" : " through the proxy " + proxy.getHost() + ":" + ProxyChoice.port(proxy);
                LoggerFactory.getLogger(Tunnel.class).warn("Cannot reach {}{}: {}", server, way, lastFailure);
            }
            throw e;
        }
    }

    private Socket dial() throws IOException {
        if (proxy == null) {
            return connect(Proxy.NO_PROXY, address(server));
        }
        if (proxy.getScheme().startsWith("socks")) {
            if (proxy.getUserInfo() != null) {
                Authenticator.setDefault(new SocksLogin(proxy.getUserInfo()));
            }
            return connect(
                    new Proxy(Proxy.Type.SOCKS, address(proxy)),
                    InetSocketAddress.createUnresolved(server.getHost(), ProxyChoice.port(server)));
        }
        Socket plain = connect(Proxy.NO_PROXY, address(proxy));
        try {
            return askToConnect(proxy, proxy.getScheme().equals("https") ? secure(plain, proxy) : plain);
        } catch (IOException e) {
            plain.close();
            throw e;
        }
    }

    private Socket secure(Socket plain, URI url) throws IOException {
        SSLSocket socket = (SSLSocket) tls.createSocket(plain, url.getHost(), plain.getPort(), true);
        SSLParameters parameters = socket.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        socket.setSSLParameters(parameters);
        return socket;
    }

    private Socket askToConnect(URI url, Socket socket) throws IOException {
        String authority = server.getHost() + ":" + ProxyChoice.port(server);
        String login = url.getUserInfo() == null
                ? ""
                : "Proxy-Authorization: " + HttpClientUtils.basicCredentials(url.getUserInfo()) + "\r\n";
        socket.setSoTimeout(PATIENCE_MILLIS);
        write(socket, "CONNECT " + authority + " HTTP/1.1\r\nHost: " + authority + "\r\n" + login + "\r\n");
        String status = readHead(socket).lines().findFirst().orElse("");
        if (!status.matches("HTTP/\\S+ 200\\b.*")) {
            throw new IOException("it answers " + Problem.quote(status));
        }
        return socket;
    }

    private static InetSocketAddress address(URI url) {
        return new InetSocketAddress(url.getHost(), ProxyChoice.port(url));
    }

    private static Socket connect(Proxy way, InetSocketAddress address) throws IOException {
        Socket socket = new Socket(way);
        socket.connect(address, PATIENCE_MILLIS);
        return socket;
    }

    /** Reads byte by byte, so that what follows the head stays in the socket. */
    private static String readHead(Socket socket) throws IOException {
        socket.setSoTimeout(PATIENCE_MILLIS);
        InputStream in = socket.getInputStream();
        StringBuilder head = new StringBuilder();
        while (head.indexOf("\r\n\r\n", head.length() - 4) < 0) {
            int next = in.read();
            if (next < 0 || head.length() > MAX_HEAD) {
                throw new EOFException("it does not answer in HTTP");
            }
            head.append((char) next);
        }
        socket.setSoTimeout(0);
        return head.toString();
    }

    private static void write(Socket socket, String text) throws IOException {
        socket.getOutputStream().write(text.getBytes(ISO_8859_1));
    }

    private static void copy(Socket from, Socket to) throws IOException {
        try (to) {
            to.setTcpNoDelay(true);
            from.getInputStream().transferTo(to.getOutputStream());
        }
    }

    private static void inBackground(Work work) {
        Thread thread = new Thread(
                () -> {
                    try {
                        work.run();
                    } catch (IOException closed) {
                        // The client sees its connection end, and reports that.
                    }
                },
                "tunnel");
        thread.setDaemon(true);
        thread.start();
    }

    private static final class SocksLogin extends Authenticator {
        private final String[] userAndPassword;

        SocksLogin(String userInfo) {
            userAndPassword = (userInfo.contains(":") ? userInfo : userInfo + ":").split(":", 2);
        }

        @Override
        protected PasswordAuthentication getPasswordAuthentication() {
            return new PasswordAuthentication(userAndPassword[0], userAndPassword[1].toCharArray());
        }
    }
}
