package dev.edgegateway.lab;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;

/** A host that is a private sshd and a folder on this machine. It has a loopback /24 to itself and needs no root. */
public final class LoopbackHost implements Host {
    private final int port = Ports.reserve();
    private final Path folder = Folders.temporary();
    private final Path haproxy;
    private final List<String> bindAddresses;
    private final SshKey clientKey;
    private final Daemon sshd;
    private final Relay relay;
    private volatile SshKey hostKey;

    public static final class Builder {
        private SshKey clientKey;
        private SshKey hostKey;
        private Path haproxy = Command.find("haproxy");
        private boolean relay;
        private boolean ipv6;

        public Builder clientKey(SshKey key) {
            clientKey = key;
            return this;
        }

        public Builder hostKey(SshKey key) {
            hostKey = key;
            return this;
        }

        /** That release's HAProxy in place of this machine's. The test skips without root. */
        public Builder haproxyOf(Debian release) {
            return haproxy(release.haproxy());
        }

        public Builder haproxy(Path program) {
            haproxy = program;
            return this;
        }

        /** SSH goes through {@link LoopbackHost#relay}. */
        public Builder behindRelay() {
            relay = true;
            return this;
        }

        /** HAProxy also binds ::1. */
        public Builder withIpv6() {
            ipv6 = true;
            return this;
        }

        public LoopbackHost start() {
            return new LoopbackHost(this);
        }
    }

    private LoopbackHost(Builder options) {
        haproxy = options.haproxy;
        bindAddresses = options.ipv6 ? List.of(address(), "::1") : List.of(address());
        clientKey = Objects.requireNonNullElseGet(options.clientKey, SshKey::generate);
        hostKey = Objects.requireNonNullElseGet(options.hostKey, SshKey::generate);
        hostKey.writeTo(folder.resolve("host_key"));
        authorize(clientKey.publicKey());
        Folders.create(configDir());
        Folders.create(runDir());
        sshd = Daemon.start(name() + "-sshd", Command.of("hack/lib/run-sshd", folder, address(), port));
        AtExit.close(this);
        sshd.awaitLog("Server listening");
        relay = options.relay ? Relay.start(address(), port) : null;
    }

    public static LoopbackHost start() {
        return builder().start();
    }

    public static Builder builder() {
        return new Builder();
    }

    @Override
    public String name() {
        return "host-" + port;
    }

    @Override
    public String address() {
        return nodeAddress(0);
    }

    @Override
    public int sshPort() {
        return relay == null ? port : relay.port();
    }

    @Override
    public String nodeAddress(int index) {
        return "127.%d.%d.%d".formatted(port / 256, port % 256, Objects.checkIndex(index, 254) + 1);
    }

    @Override
    public SshKey clientKey() {
        return clientKey;
    }

    @Override
    public SshKey hostKey() {
        return hostKey;
    }

    public String user() {
        return System.getProperty("user.name");
    }

    @Override
    public String entry() {
        return "{name: %s, address: %s, port: %d, user: %s, secretName: %s, bindAddresses: %s, paths: {configDir: %s, runDir: %s, haproxy: %s}}"
                .formatted(
                        name(),
                        address(),
                        sshPort(),
                        Yaml.inline(user()),
                        name(),
                        Yaml.inline(bindAddresses),
                        configDir(),
                        runDir(),
                        Yaml.inline(haproxy.toString()));
    }

    @Override
    public Path configDir() {
        return folder.resolve("etc");
    }

    public Path runDir() {
        return folder.resolve("run");
    }

    public Path haproxy() {
        return haproxy;
    }

    @Override
    public Path runtimeSocket() {
        return runDir().resolve("edgegateway.sock");
    }

    /** The script starts in the host's folder, but nothing confines it there. */
    @Override
    public Command.Result exec(String script) {
        return Command.of("sh", "-ec", "cd " + folder + "\n" + script).run();
    }

    @Override
    public String sshdLog() {
        return sshd.log();
    }

    public Relay relay() {
        return Objects.requireNonNull(relay, "Start the host with behindRelay()");
    }

    /** Replaces authorized_keys. Sessions that are open go on until {@link #restartSshd}. */
    public void authorize(String... lines) {
        Folders.write(folder.resolve("authorized_keys"), String.join("\n", lines) + "\n");
    }

    /** From now on, each command's output starts with this text, as under a talkative shell profile. */
    public void printOnLogin(String banner) {
        Folders.write(folder.resolve("banner"), banner);
    }

    /** Restarts sshd with this key. The Secret in the cluster stays as it is. */
    public void changeHostKey(SshKey key) {
        hostKey = key;
        key.writeTo(folder.resolve("host_key"));
        restartSshd();
    }

    /** Kills sshd, its sessions and their commands. HAProxy goes on. */
    public void stopSshd() {
        sshd.kill();
    }

    public void restartSshd() {
        stopSshd();
        sshd.start();
        sshd.awaitLog("Server listening");
    }

    /** Starts HAProxy from what is on the disk, as a boot would. */
    public Command.Result startHaproxy() {
        return Command.of(
                        haproxy.toString(),
                        "-W",
                        "-D",
                        "-f",
                        configDir().resolve("haproxy.cfg"),
                        "-p",
                        runDir().resolve("haproxy.pid"))
                .run();
    }

    /** The operator's session of sshd, and the Perl program in it. */
    public List<ProcessHandle> sessionProcesses() {
        return sshd.process().descendants().toList();
    }

    /** Kills this host's HAProxy, old workers included. */
    public void killHaproxy() {
        haproxyProcesses().forEach(Daemon::kill);
    }

    /** The master and all workers. They are told by their config, since a test may have removed the pid file. */
    public List<ProcessHandle> haproxyProcesses() {
        return ProcessHandle.allProcesses().filter(this::isOurHaproxy).toList();
    }

    @Override
    public void close() {
        if (relay != null) {
            relay.close();
        }
        // First, so that nothing is left to start HAProxy again.
        stopSshd();
        killHaproxy();
        Folders.delete(folder);
        AtExit.forget(this);
    }

    private boolean isOurHaproxy(ProcessHandle process) {
        ProcessHandle.Info info = process.info();
        return info.command().orElse("").endsWith("/haproxy")
                && info.commandLine().orElse("").contains(folder + "/");
    }
}
