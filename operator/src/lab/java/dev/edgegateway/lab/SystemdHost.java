package dev.edgegateway.lab;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;

/**
 * A fresh Debian machine with systemd, sshd and a network of its own. HAProxy is not installed, but apt can install it
 * with no network. A test that starts one skips without root.
 */
public final class SystemdHost implements Host {
    private final Path folder = Folders.temporary();
    private final SshKey clientKey = SshKey.generate();
    private final SshKey hostKey = SshKey.generate();
    private final NetworkNamespace network;
    private final Daemon machine;
    private volatile String user = "root";

    private SystemdHost(Path image, NetworkNamespace network) {
        this.network = network;
        Path overlay = folder.resolve("upper");
        hostKey.writeTo(Folders.create(overlay.resolve("etc/ssh")).resolve("ssh_host_ed25519_key"));
        Folders.write(overlay.resolve("etc/ssh/ssh_host_ed25519_key.pub"), hostKey.publicKey() + "\n");
        Folders.write(
                Folders.create(overlay.resolve("root/.ssh")).resolve("authorized_keys"), clientKey.publicKey() + "\n");
        Command.of("chmod", "-R", "go-w", overlay).output();
        Command.of("chmod", "700", overlay.resolve("root")).output();
        machine = Daemon.start(name() + "-nspawn", Command.of("hack/lib/run-debian", image, folder, name()));
        AtExit.close(this);
        awaitBoot();
    }

    public static SystemdHost start() {
        return start(Debian.BOOKWORM);
    }

    public static SystemdHost start(Debian release) {
        return new SystemdHost(release.root(), new NetworkNamespace());
    }

    /** A host whose only link is to this LAN. */
    public static SystemdHost start(Debian release, Lan lan) {
        return new SystemdHost(release.root(), lan.plugIn());
    }

    @Override
    public String name() {
        return network.name();
    }

    @Override
    public String address() {
        return network.insideAddress();
    }

    @Override
    public int sshPort() {
        return 22;
    }

    @Override
    public String nodeAddress(int index) {
        return network.outsideAddress(index);
    }

    @Override
    public SshKey clientKey() {
        return clientKey;
    }

    @Override
    public SshKey hostKey() {
        return hostKey;
    }

    /** Names this user in {@link #entry} from now on. Creating the account is up to the test. */
    public void logInAs(String otherUser) {
        user = otherUser;
    }

    @Override
    public String entry() {
        return "{name: %s, address: %s, secretName: %s%s}"
                .formatted(name(), address(), name(), user.equals("root") ? "" : ", user: " + user);
    }

    @Override
    public Path configDir() {
        return Path.of("/etc/haproxy");
    }

    @Override
    public Path runtimeSocket() {
        return fromOutside(Path.of("/run/haproxy/edgegateway.sock"));
    }

    @Override
    public Path fromOutside(Path file) {
        return Path.of("/proc/" + init().orElseThrow().pid() + "/root" + file);
    }

    /** The script runs as root. */
    @Override
    public Command.Result exec(String script) {
        return Command.of(
                        "nsenter",
                        "--all",
                        "--root",
                        "--wd",
                        "--target",
                        init().orElseThrow().pid())
                .arguments("/usr/bin/env", "-i", "PATH=/usr/local/sbin:/usr/sbin:/usr/bin:/sbin:/bin", "HOME=/root")
                .arguments("DEBIAN_FRONTEND=noninteractive", "sh", "-ec", script)
                .limit(Duration.ofMinutes(5))
                .run();
    }

    @Override
    public String sshdLog() {
        return exec("journalctl --no-pager --unit ssh").output();
    }

    /** Shuts down cleanly and boots from the same disk. It returns when sshd is back. */
    public void reboot() {
        machine.stop();
        machine.start();
        awaitBoot();
    }

    public void shutDown() {
        machine.stop();
    }

    /** The host falls silent at once, and none of its programs gets to say goodbye. */
    public void cutPower() {
        network.configure("link set eth0 down");
        init().ifPresent(ProcessHandle::destroyForcibly);
        machine.stop();
    }

    /** Boots from the same disk, with no address, firewall rule or forwarding left from before. */
    public void powerOn() {
        network.reset();
        machine.start();
        awaitBoot();
    }

    /** Runs a command of the program ip, which the host itself lacks, in its network. */
    public void ip(String command) {
        network.configure(command);
    }

    NetworkNamespace network() {
        return network;
    }

    @Override
    public void close() {
        try (network) {
            if (init().isPresent()) {
                Folders.write(
                        Folders.LOGS.resolve(name() + "-journal.log"),
                        exec("journalctl --no-pager").stdout());
                // The machine dies with its init, and nspawn then clears up after it.
                init().ifPresent(ProcessHandle::destroyForcibly);
            }
            machine.stop();
            Wait.until(name() + "'s cgroups to empty", this::removeCgroups);
            Folders.delete(folder);
            AtExit.forget(this);
        }
    }

    private boolean removeCgroups() {
        return Command.of("sh", "-ec", """
                for group in /sys/fs/cgroup/"$0" /sys/fs/cgroup/*/"$0"; do
                  [ ! -d "$group" ] || find "$group" -depth -type d -delete
                done
                """, name()).run().succeeded();
    }

    private void awaitBoot() {
        machine.await(
                "boot",
                () -> init().isPresent()
                        && exec("systemctl is-active multi-user.target").succeeded());
        exec("systemctl is-active ssh || { journalctl --no-pager; exit 1; }").output();
    }

    private Optional<ProcessHandle> init() {
        return machine.process()
                .children()
                .filter(child -> child.info().command().orElse("").endsWith("/systemd"))
                .findFirst();
    }
}
