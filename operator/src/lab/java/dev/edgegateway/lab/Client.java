package dev.edgegateway.lab;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;

/** An HTTP client that sends what it is given, however wrong, on a new connection each time, and never retries. */
public final class Client {
    public static final String NO_SNI = "";
    private static final int TIMEOUT_MILLIS = 30_000;

    private final String address;
    private final int httpPort;
    private final int httpsPort;
    private final InetSocketAddress source;

    public Client(String address, int httpPort, int httpsPort) {
        this(address, httpPort, httpsPort, null);
    }

    private Client(String address, int httpPort, int httpsPort, InetSocketAddress source) {
        this.address = address;
        this.httpPort = httpPort;
        this.httpsPort = httpsPort;
        this.source = source;
    }

    /** The same ports on another address, such as ::1. */
    public Client to(String otherAddress) {
        return new Client(otherAddress, httpPort, httpsPort, source);
    }

    /** A client with this source address. Any of 127.0.0.0/8 will do for a loopback host. */
    public Client from(String sourceAddress) {
        return new Client(address, httpPort, httpsPort, new InetSocketAddress(sourceAddress, 0));
    }

    public Response http(String host) {
        return http(host, "/");
    }

    /** Headers are whole lines, such as "X-Real-IP: 10.0.0.1". */
    public Response http(String host, String path, String... headers) {
        return request("GET", host, path, headers);
    }

    public Response request(String method, String host, String path, String... headers) {
        return raw(format(method, host, path, headers));
    }

    /** Sends exactly this text to the HTTP port, each character as one byte. */
    public Response raw(String request) {
        try (Connection connection = connect()) {
            return connection.send(request);
        } catch (IOException e) {
            return Response.none(e);
        }
    }

    /** The name is both the SNI and the Host. */
    public Response https(String name) {
        return https(name, name, "/");
    }

    public Response https(String sni, String host, String path, String... headers) {
        try (Connection connection = connectTls(sni)) {
            return connection.get(host, path, headers);
        } catch (IOException e) {
            return Response.none(e);
        }
    }

    public Connection connect() throws IOException {
        return new Connection(open(httpPort));
    }

    public Connection connectTls(String sni) throws IOException {
        Socket socket = open(httpsPort);
        try {
            return new Connection(Tls.connect(socket, sni));
        } catch (IOException e) {
            socket.close();
            throw e;
        }
    }

    static String format(String method, String host, String path, String... headers) {
        StringBuilder request = new StringBuilder(method + " " + path + " HTTP/1.1\r\nHost: " + host + "\r\n");
        for (String header : headers) {
            request.append(header).append("\r\n");
        }
        return request + "\r\n";
    }

    private Socket open(int port) throws IOException {
        Socket socket = new Socket();
        try {
            socket.setTcpNoDelay(true);
            socket.setSoTimeout(TIMEOUT_MILLIS);
            if (source != null) {
                socket.bind(source);
            }
            socket.connect(new InetSocketAddress(address, port), TIMEOUT_MILLIS);
            return socket;
        } catch (IOException e) {
            socket.close();
            throw e;
        }
    }
}
