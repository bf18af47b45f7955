import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyStore;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.config.keys.writer.openssh.OpenSSHKeyPairResourceWriter;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.server.shell.ProcessShellCommandFactory;

/**
 * Runs the operator from its start to its first release, so that its Java can record which classes that takes. The API
 * server, the host's sshd and HAProxy are stand-ins on loopback. The host's program is the real one, in a temporary folder.
 */
public final class TrainingRun {
    private static final String LOOPBACK = "127.0.0.1";
    /** The cluster has no optional CRDs, and no Lease yet. */
    private static final String LISTS =
            "/api/v1/.+|/apis/(edgegateway.dev|networking.k8s.io|discovery.k8s.io)/[^/]+/.+";

    private static final char[] PASSWORD = "training".toCharArray();
    private static final String HAPROXY = """
            #!/bin/sh
            case $1 in
              -v) echo 'HAProxy version 3.0.0' ;;
              -c) ;;
              *) touch "$0.started"; exit 1 ;;
            esac
            """;

    private final Path folder;
    private final CountDownLatch released = new CountDownLatch(1);

    private TrainingRun(Path folder) {
        this.folder = folder;
    }

    /** @param args the command that starts the jar */
    public static void main(String[] args) throws Exception {
        // The path of the build, or of TMPDIR, can be too long for a unix socket.
        Path folder = Files.createTempDirectory(Path.of("/tmp"), "edgegateway");
        int code = 1;
        try {
            code = new TrainingRun(folder).run(List.of(args));
        } catch (Exception e) {
            e.printStackTrace();
        }
        try (Stream<Path> files = Files.walk(folder)) {
            files.sorted(Comparator.reverseOrder())
                    .forEach(file -> file.toFile().delete());
        }
        System.exit(code);
    }

    private int run(List<String> java) throws Exception {
        Files.createDirectory(folder.resolve("etc"));
        Files.createDirectory(folder.resolve("run"));
        Files.writeString(folder.resolve("haproxy"), HAPROXY).toFile().setExecutable(true);
        Map<String, String> pod = startApiServer(startHost());

        List<String> command = new ArrayList<>(java);
        command.addAll(List.of("run", "--namespace=edgegateway", "--leader-elect", "--identity=training"));
        command.addAll(List.of("--http-address=" + LOOPBACK, "--http-port=" + freePort()));
        ProcessBuilder builder = new ProcessBuilder(command).inheritIO();
        // With nothing of this user's environment, the operator cannot find a real cluster.
        builder.environment().clear();
        builder.environment().putAll(pod);
        Process operator = builder.start();
        try {
            boolean trained = released.await(2, TimeUnit.MINUTES);
            // Java writes the cache as the operator exits.
            operator.destroy();
            return trained && operator.waitFor(5, TimeUnit.MINUTES) ? operator.exitValue() : 1;
        } finally {
            operator.destroyForcibly();
        }
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0)) {
            return socket.getLocalPort();
        }
    }

    /** Starts an SSH server for one new key, and gives the cluster's objects with that key and the server's port. */
    private JsonNode startHost() throws Exception {
        KeyPair key = KeyUtils.generateKeyPair(KeyPairProvider.SSH_ED25519, 256);
        SshServer sshd = SshServer.setUpDefaultServer();
        sshd.setHost(LOOPBACK);
        sshd.setKeyPairProvider(KeyPairProvider.wrap(key));
        sshd.setPublickeyAuthenticator((user, offered, session) -> KeyUtils.compareKeys(offered, key.getPublic()));
        sshd.setKeyboardInteractiveAuthenticator(null);
        sshd.setCommandFactory(ProcessShellCommandFactory.INSTANCE);
        sshd.start();

        ByteArrayOutputStream privateKey = new ByteArrayOutputStream();
        OpenSSHKeyPairResourceWriter.INSTANCE.writePrivateKey(key, "", null, privateKey);
        String knownHosts = "[" + LOOPBACK + "]:" + sshd.getPort() + " " + PublicKeyEntry.toString(key.getPublic());
        return new YAMLMapper()
                .readTree(Files.readString(Path.of("src/image/cluster.yaml"))
                        .replace("$PRIVATE_KEY", base64(privateKey.toByteArray()))
                        .replace("$KNOWN_HOSTS", base64(knownHosts.getBytes(UTF_8)))
                        .replace("$SSH_PORT", String.valueOf(sshd.getPort()))
                        .replace("$FOLDER", folder.toString()));
    }

    /** Gives the environment in which the operator finds this server as a Pod would. */
    private Map<String, String> startApiServer(JsonNode objects) throws Exception {
        Path store = folder.resolve("server.p12");
        String keytool = System.getProperty("java.home") + "/bin/keytool";
        List<String> generate = new ArrayList<>(List.of(keytool, "-keystore", store.toString()));
        generate.addAll(
                List.of(("-genkeypair -keyalg RSA -storepass training -alias api -dname CN=api -ext san=ip:" + LOOPBACK)
                        .split(" ")));
        new ProcessBuilder(generate).inheritIO().start().waitFor();
        KeyStore keys = KeyStore.getInstance(store.toFile(), PASSWORD);
        KeyManagerFactory managers = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        managers.init(keys, PASSWORD);
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(managers.getKeyManagers(), null, null);

        // The Secret's key gives a shell of this user, so only the operator may read it.
        String token = UUID.randomUUID().toString();
        HttpsServer server = HttpsServer.create(new InetSocketAddress(LOOPBACK, 0), 0);
        server.setHttpsConfigurator(new HttpsConfigurator(tls));
        server.setExecutor(Executors.newCachedThreadPool());
        server.createContext("/", exchange -> {
            if (("Bearer " + token).equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
                answer(exchange, objects);
            } else {
                send(exchange, 401, "{}");
            }
        });
        server.start();
        return Map.of(
                "KUBECONFIG", folder.resolve("none").toString(),
                "KUBERNETES_SERVICE_HOST", LOOPBACK,
                "KUBERNETES_SERVICE_PORT", String.valueOf(server.getAddress().getPort()),
                "KUBERNETES_CERTS_CA_DATA", base64(keys.getCertificate("api").getEncoded()),
                "KUBERNETES_AUTH_TOKEN", token);
    }

    private void answer(HttpExchange exchange, JsonNode objects) throws IOException {
        String path = exchange.getRequestURI().getPath();
        String query = String.valueOf(exchange.getRequestURI().getQuery());
        exchange.getRequestBody().readAllBytes();
        if (!exchange.getRequestMethod().equals("GET")) {
            send(exchange, 200, "{\"metadata\": {\"resourceVersion\": \"1\"}}");
            if (path.endsWith("/training/status") && Files.exists(folder.resolve("haproxy.started"))) {
                released.countDown();
            }
        } else if (query.contains("watch=true") && !exchange.getRequestHeaders().containsKey("Upgrade")) {
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().flush();
        } else if (path.matches(LISTS)) {
            send(exchange, 200, list(path, objects).toString());
        } else {
            send(exchange, 404, "{}");
        }
    }

    private static ObjectNode list(String path, JsonNode objects) {
        ObjectNode list = new YAMLMapper().createObjectNode();
        list.putObject("metadata").put("resourceVersion", "1");
        list.putArray("items");
        for (JsonNode object : objects.path(path.substring(path.lastIndexOf('/') + 1))) {
            ObjectNode item = object.deepCopy();
            item.withObject("/metadata")
                    .put("uid", object.at("/metadata/name").asText())
                    .put("generation", 1)
                    .put("resourceVersion", "1")
                    .put("creationTimestamp", Instant.EPOCH.toString());
            list.withArray("/items").add(item);
        }
        return list;
    }

    private static void send(HttpExchange exchange, int status, String body) throws IOException {
        try (exchange) {
            exchange.sendResponseHeaders(status, 0);
            exchange.getResponseBody().write(body.getBytes(UTF_8));
        }
    }

    private static String base64(byte[] bytes) {
        return Base64.getEncoder().encodeToString(bytes);
    }
}
