package dev.edgegateway.cli.explain;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.IpAddress;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NoRouteToHostException;
import java.net.Proxy;
import java.net.Socket;
import java.net.UnknownHostException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/** The network as this machine sees it, with no proxy in between. */
public final class SocketNetwork implements Network {
    private static final Pattern STATUS_LINE = Pattern.compile("HTTP/1\\.[01] ([1-5]\\d\\d)");
    private static final int STATUS_BYTES = "HTTP/1.1 200".length();

    private final X509TrustManager trust;
    private final Duration patience;

    /**
     * @param authorities certificates in PEM form to trust in place of the system's, or null
     * @param patience for one whole visit
     */
    public SocketNetwork(@Nullable String authorities, Duration patience) throws GeneralSecurityException, IOException {
        KeyStore store = null;
        if (authorities != null) {
            store = KeyStore.getInstance(KeyStore.getDefaultType());
            store.load(null, null);
            for (Certificate one : CertificateFactory.getInstance("X.509")
                    .generateCertificates(new ByteArrayInputStream(authorities.getBytes(US_ASCII)))) {
                store.setCertificateEntry("authority-" + store.size(), one);
            }
            if (store.size() == 0) {
                throw new CertificateException("no certificate");
            }
        }
        TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        factory.init(store);
        trust = (X509TrustManager) factory.getTrustManagers()[0];
        this.patience = patience;
    }

    @Override
    public List<IpAddress> resolve(String name) {
        try {
            return Stream.of(InetAddress.getAllByName(name))
                    .flatMap(address -> IpAddress.parse(address.getHostAddress()).stream())
                    .distinct()
                    .toList();
        } catch (UnknownHostException e) {
            return List.of();
        }
    }

    @Override
    public RequestOutcome visit(IpAddress address, int port, boolean tls, DomainPattern name, String path) {
        try (Socket socket = new Socket(Proxy.NO_PROXY)) {
            try {
                socket.connect(new InetSocketAddress(address.text(), port), (int) patience.toMillis());
            } catch (IOException e) {
                String cause = causeOf(e);
                return address.isV6()
                                && (e instanceof NoRouteToHostException
                                        || cause.contains("unreachable")
                                        || cause.contains("protocol family"))
                        ? new RequestOutcome.NoRoute()
                        : new RequestOutcome.NoConnection(cause);
            }
            // A server that sends a byte now and then would outlast any timeout of a single read.
            CompletableFuture<Void> late = CompletableFuture.runAsync(
                    () -> close(socket), CompletableFuture.delayedExecutor(patience.toMillis(), TimeUnit.MILLISECONDS));
            long began = System.nanoTime();
            String host = name + (port == (tls ? 443 : 80) ? "" : ":" + port);
            try {
                return tls
                        ? overTls(socket, name, host, path)
                        : new RequestOutcome.Answered(null, ask(socket, host, path));
            } catch (IOException e) {
                return new RequestOutcome.Dropped(
                        System.nanoTime() - began > patience.toNanos() * 9 / 10 ? "it says nothing" : causeOf(e));
            } finally {
                late.cancel(false);
            }
        } catch (IOException e) {
            return new RequestOutcome.Dropped(causeOf(e));
        }
    }

    private RequestOutcome overTls(Socket socket, DomainPattern name, String host, String path) throws IOException {
        Witness witness = new Witness();
        try (SSLSocket tls = (SSLSocket)
                context(witness).getSocketFactory().createSocket(socket, name.text(), socket.getPort(), true)) {
            SSLParameters parameters = tls.getSSLParameters();
            parameters.setServerNames(List.of(new SNIHostName(name.text().getBytes(US_ASCII))));
            parameters.setEndpointIdentificationAlgorithm("HTTPS");
            tls.setSSLParameters(parameters);
            try {
                tls.startHandshake();
            } catch (IOException e) {
                if (witness.shown != null && e.getCause() instanceof CertificateException) {
                    return new RequestOutcome.Distrusted(witness.shown, causeOf(e));
                }
                throw e;
            }
            try {
                return new RequestOutcome.Answered(witness.shown, ask(tls, host, path));
            } catch (IOException e) {
                return new RequestOutcome.Answered(witness.shown, 0);
            }
        }
    }

    private static SSLContext context(Witness witness) throws IOException {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, new TrustManager[] {witness}, null);
            return context;
        } catch (GeneralSecurityException e) {
            throw new IOException(e);
        }
    }

    private static int ask(Socket socket, String host, String path) throws IOException {
        socket.getOutputStream()
                .write(("GET " + path + " HTTP/1.1\r\nHost: " + host
                                + "\r\nUser-Agent: edgegateway-probe\r\nAccept: */*\r\nConnection: close\r\n\r\n")
                        .getBytes(US_ASCII));
        byte[] start = socket.getInputStream().readNBytes(STATUS_BYTES);
        Matcher line = STATUS_LINE.matcher(new String(start, US_ASCII));
        if (!line.matches()) {
            throw new IOException(start.length == 0 ? "it closes the connection" : "its answer is not HTTP");
        }
        return Integer.parseInt(line.group(1));
    }

    private static void close(Socket socket) {
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String causeOf(IOException e) {
        Throwable root = e;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        String words = String.valueOf(root.getMessage()).toLowerCase(Locale.ROOT);
        return words.matches(".*(shut down|reset|broken pipe|terminated).*") ? "it closes the connection" : words;
    }

    /** Notes the certificate on its way to the real check, so that a refusal can describe it. */
    private final class Witness implements X509TrustManager {
        @Nullable
        X509Certificate shown;

        @Override
        public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
            shown = chain[0];
            // An authority that was given by hand is trusted whatever its dates, and may be the server's own
            // certificate.
            chain[0].checkValidity();
            trust.checkServerTrusted(chain, type);
        }

        @Override
        public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
            throw new CertificateException("a probe has no clients");
        }

        @Override
        public X509Certificate[] getAcceptedIssuers() {
            return trust.getAcceptedIssuers();
        }
    }
}
