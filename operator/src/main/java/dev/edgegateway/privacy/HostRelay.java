package dev.edgegateway.privacy;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.edgegateway.model.IpAddress;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;

/**
 * Sends requests from the host to the workers, one at a time. A controller believes a PROXY header only from the edge's
 * address, so no other place would get the answers that clients get.
 */
public final class HostRelay implements Function<Request, Answer> {
    private static final byte[] PROGRAM = program();

    /** The shell command on whose output and input a relay works. It needs no privilege, and ends with its input. */
    public static final String COMMAND = "/usr/bin/env -i PATH=/usr/local/bin:/usr/bin:/bin perl -e 'read STDIN, $p, "
            + PROGRAM.length + "; eval $p; die $@'";

    private static final Pattern STATUS_LINE = Pattern.compile("HTTP/1\\.[01] ([1-5]\\d\\d)");
    private static final int MAX_HEAD = 32_768;
    private static final int MAX_WORKERS = 500;

    private final InputStream replies;
    private final OutputStream commands;

    /** The worker that answered, or empty if none did, by the port and the workers that were tried. */
    private final Map<String, String> chosen = new HashMap<>();

    private boolean started;

    public HostRelay(InputStream replies, OutputStream commands) {
        this.replies = replies;
        this.commands = commands;
    }

    @Override
    public Answer apply(Request request) {
        int port = request.target().port().number();
        String all = request.workers().stream()
                .limit(MAX_WORKERS)
                .map(IpAddress::text)
                .collect(joining(" "));
        String key = port + " " + all;
        RelayedSocket socket = new RelayedSocket(replies, commands, port);
        try (socket) {
            if (!started) {
                started = true;
                commands.write(PROGRAM);
            }
            chosen.put(key, socket.open(chosen.getOrDefault(key, all)));
            return exchange(socket, request);
        } catch (IOException e) {
            chosen.put(key, "");
            return new Answer.Lost(socket.failure().isEmpty() ? RelayedSocket.HOST_LOST : socket.failure());
        }
    }

    private static Answer exchange(RelayedSocket socket, Request request) {
        try {
            socket.getOutputStream().write(request.proxyHeader());
            String serverName = request.serverName();
            Socket stream = serverName == null ? socket : handshake(socket, serverName);
            stream.getOutputStream().write(request.head());
            return read(stream.getInputStream());
        } catch (IOException | IllegalArgumentException e) {
            return socket.failure().isEmpty() ? new Answer.NoHandshake() : new Answer.Lost(socket.failure());
        }
    }

    /** Each connection gets a new context, since a resumed session would bring its old SNI. */
    private static Socket handshake(Socket socket, String serverName) throws IOException {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, new TrustManager[] {new AnyCertificate()}, null);
            SSLSocket tls = (SSLSocket) context.getSocketFactory().createSocket(socket, "", 0, true);
            SSLParameters parameters = tls.getSSLParameters();
            parameters.setServerNames(
                    serverName.isEmpty() ? List.of() : List.of(new SNIHostName(serverName.getBytes(US_ASCII))));
            tls.setSSLParameters(parameters);
            tls.startHandshake();
            return tls;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Answer read(InputStream in) throws IOException {
        StringBuilder head = new StringBuilder();
        int next;
        while (head.length() < MAX_HEAD && head.indexOf("\r\n\r\n", head.length() - 4) < 0 && (next = in.read()) >= 0) {
            head.append((char) next);
        }
        Matcher status = STATUS_LINE.matcher(head);
        if (!status.lookingAt()) {
            return head.isEmpty() ? new Answer.Http(0, Set.of()) : new Answer.Lost("a controller's answer is not HTTP");
        }
        Set<String> names = head.toString()
                .lines()
                .skip(1)
                .map(line -> line.split(":", 2)[0].toLowerCase(Locale.ROOT))
                .collect(toSet());
        return new Answer.Http(Integer.parseInt(status.group(1)), names);
    }

    private static byte[] program() {
        try (InputStream in = requireNonNull(HostRelay.class.getResourceAsStream("relay.pl"))) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A stranger would not check the certificate either, and a request holds no secret. */
    private static final class AnyCertificate implements X509TrustManager {
        @Override
        public void checkServerTrusted(X509Certificate[] chain, String type) {}

        @Override
        public void checkClientTrusted(X509Certificate[] chain, String type) {}

        @Override
        public X509Certificate[] getAcceptedIssuers() {
            return new X509Certificate[0];
        }
    }
}
