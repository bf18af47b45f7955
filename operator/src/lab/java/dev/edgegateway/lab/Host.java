package dev.edgegateway.lab;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** A machine with sshd, on which the operator runs HAProxy. */
public interface Host extends AutoCloseable {
    /** Its name in a gateway, and the name of its Secret. No other host has it. */
    String name();

    /** Where it takes SSH and traffic. */
    String address();

    int sshPort();

    /** An address, counted from 1, on which the test can listen and which this host's HAProxy can reach. */
    String nodeAddress(int index);

    /** The key that may log in. */
    SshKey clientKey();

    SshKey hostKey();

    /** Its item of spec.hosts, as YAML on one line. */
    String entry();

    /** The folder of haproxy.cfg, as {@link #exec} sees it. */
    Path configDir();

    /** Where this process finds a file of the host. */
    default Path fromOutside(Path file) {
        return file;
    }

    /** The operator's socket to HAProxy, as the test sees it. */
    Path runtimeSocket();

    /** Runs a shell script on the host, without SSH. It stops at the first command that fails. */
    Command.Result exec(String script);

    String sshdLog();

    @Override
    void close();

    default String knownHosts() {
        String host = sshPort() == 22 ? address() : "[" + address() + "]:" + sshPort();
        return host + " " + hostKey().publicKey() + "\n";
    }

    /** Its Secret, as YAML. */
    default String secret() {
        return secret(clientKey(), knownHosts());
    }

    /** Its Secret with other content. */
    default String secret(SshKey key, String knownHosts) {
        Map<String, byte[]> data = new TreeMap<>();
        data.put("ssh-privatekey", key.privateKey().getBytes(StandardCharsets.UTF_8));
        data.put("known_hosts", knownHosts.getBytes(StandardCharsets.UTF_8));
        if (!key.passphrase().isEmpty()) {
            data.put("passphrase", key.passphrase().getBytes(StandardCharsets.UTF_8));
        }
        return "{apiVersion: v1, kind: Secret, metadata: {name: %s, namespace: %s}, data: %s}"
                .formatted(name(), Operator.NAMESPACE, Yaml.inline(data));
    }

    /** HAProxy's answer to a runtime command, such as "show info". */
    default String runtime(String command) {
        try (SocketChannel socket = SocketChannel.open(UnixDomainSocketAddress.of(runtimeSocket()))) {
            socket.write(ByteBuffer.wrap((command + "\n").getBytes(StandardCharsets.UTF_8)));
            return new String(Channels.newInputStream(socket).readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException("No HAProxy answers on " + runtimeSocket(), e);
        }
    }

    /**
     * A name is served a moment before its release is stored, and a test must not look at the files in between. This
     * asserts nothing, since some tests make the two differ on purpose.
     */
    default void letTheDiskCatchUp() {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(3);
        while (storesOtherNamesThanItServes() && System.nanoTime() < deadline) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
        }
    }

    private boolean storesOtherNamesThanItServes() {
        try {
            String running = runtime("show map domains.map");
            return !running.startsWith("Unknown")
                    && !running.lines()
                            .filter(line -> !line.isEmpty())
                            .map(line -> line.substring(line.indexOf(' ') + 1))
                            .sorted()
                            .toList()
                            .equals(Files.readAllLines(fromOutside(configDir().resolve("domains.map"))));
        } catch (IOException | UncheckedIOException e) {
            // The operator does not manage this HAProxy yet, or the test has taken its socket away.
            return false;
        }
    }

    /** One line of "show info", such as Version. */
    default String info(String field) {
        String info = runtime("show info");
        return info.lines()
                .filter(line -> line.startsWith(field + ": "))
                .map(line -> line.substring(field.length() + 2))
                .findFirst()
                .orElseThrow(() -> new AssertionError("No " + field + " in:\n" + info));
    }

    /** It changes with each reload, and only then. */
    default long workerPid() {
        return Long.parseLong(info("Pid"));
    }
}
