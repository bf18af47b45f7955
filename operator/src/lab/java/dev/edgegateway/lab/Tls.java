package dev.edgegateway.lab;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SNIServerName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.StandardConstants;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;

/** Both ends of TLS, with one self-signed certificate that serves every name. */
final class Tls {
    private static final String PASSWORD = "lab";
    private static final Path FOLDER = Folders.temporary();
    private static final SSLContext SERVER;
    private static final TrustManager[] TRUST;

    static {
        // Java would reject an odd SNI by itself, and a test would take that for a refusal by the edge.
        System.setProperty("jdk.tls.server.disableExtensions", "server_name");
        try {
            KeyStore store = KeyStore.getInstance(generateKeyStore().toFile(), PASSWORD.toCharArray());
            KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
            keys.init(store, PASSWORD.toCharArray());
            SERVER = SSLContext.getInstance("TLS");
            SERVER.init(keys.getKeyManagers(), new TrustManager[0], null);
            TrustManagerFactory trust = TrustManagerFactory.getInstance("SunX509");
            trust.init(store);
            TRUST = trust.getTrustManagers();
        } catch (IOException | GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private Tls() {}

    static SSLContext server() {
        return SERVER;
    }

    /** In PEM. It is valid for 127.0.0.1. */
    static byte[] certificate() throws IOException {
        return Files.readAllBytes(FOLDER.resolve("crt"));
    }

    /** The first record of a connection, which holds its ClientHello. */
    static byte[] readRecord(Socket socket) throws IOException {
        byte[] header = HttpHead.readExactly(socket.getInputStream(), 5);
        int length = Short.toUnsignedInt(ByteBuffer.wrap(header).getShort(3));
        byte[] body = HttpHead.readExactly(socket.getInputStream(), length);
        return ByteBuffer.allocate(5 + length).put(header).put(body).array();
    }

    /** Whether a ClientHello has this SNI, which stands there behind its type and its length. */
    static boolean asksFor(byte[] hello, String name) {
        return new String(hello, StandardCharsets.ISO_8859_1).contains("\0\0" + (char) name.length() + name);
    }

    static Socket accept(Socket socket) throws IOException {
        return accept(socket, new byte[0]);
    }

    /** @param consumed what has been read from the socket already */
    static Socket accept(Socket socket, byte[] consumed) throws IOException {
        return SERVER.getSocketFactory().createSocket(socket, new ByteArrayInputStream(consumed), true);
    }

    /** The SNI is sent as it is, valid or not. An empty one is left out. */
    static Socket connect(Socket socket, String sni) throws IOException {
        SSLSocket tls = (SSLSocket) newClient()
                .getSocketFactory()
                .createSocket(socket, socket.getInetAddress().getHostAddress(), socket.getPort(), true);
        SSLParameters parameters = tls.getSSLParameters();
        parameters.setServerNames(
                sni.isEmpty()
                        ? List.of()
                        : List.of(
                                new SNIServerName(
                                        StandardConstants.SNI_HOST_NAME,
                                        sni.getBytes(StandardCharsets.ISO_8859_1)) {}));
        tls.setSSLParameters(parameters);
        tls.startHandshake();
        return tls;
    }

    /** A context that had been used would resume a session, and send that session's SNI. */
    private static SSLContext newClient() {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, TRUST, null);
            return context;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Path generateKeyStore() {

        Command.of("sh", "-ec", """
                cd "$0"
                openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=lab -addext subjectAltName=IP:127.0.0.1 -keyout key -out crt
                openssl pkcs12 -export -inkey key -in crt -passout "pass:$1" -out store.p12
                """, FOLDER, PASSWORD).output();
        return FOLDER.resolve("store.p12");
    }
}
