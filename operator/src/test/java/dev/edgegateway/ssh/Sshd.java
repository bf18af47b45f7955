package dev.edgegateway.ssh;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.edgegateway.host.RemoteShell;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Daemon;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.Wait;
import dev.edgegateway.model.Credentials;
import dev.edgegateway.model.HostPaths;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Result;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A private sshd on 127.0.0.1 and ::1, and logins to it by OpenSSH's client and by ours. */
final class Sshd implements AutoCloseable {
    static final String LOGGED_IN = "logged in";

    private static final String USER = System.getProperty("user.name");
    private static final SshShell SHELL = new SshShell();

    private final Path folder = Folders.temporary();
    private final int port = Ports.reserve();
    private final Daemon daemon;

    /** @param setUp a script that makes host_key* in the folder, and perhaps their certificates */
    Sshd(String setUp) {
        shell(setUp + "\nssh-keygen -q -t ed25519 -N '' -f client; cp client.pub authorized_keys");
        daemon = Daemon.start("sshd-" + port, Command.of("hack/lib/run-sshd", folder, "127.0.0.1", port));
        daemon.awaitLog("Server listening");
        // From 9.8 on, sshd shuts out an address whose logins keep failing.
        shell("""
                echo 'ListenAddress ::1' >>sshd_config
                find "$PWD" -name 'host_key*-cert.pub' -printf 'HostCertificate %%p\\n' >>sshd_config
                if sshd -T -f sshd_config | grep -q persourcepenalties; then
                    echo 'PerSourcePenalties no' >>sshd_config
                fi
                kill -HUP %d
                """.formatted(daemon.process().pid()));
        Wait.until("sshd to listen again", () -> daemon.log().split("Server listening").length > 3);
    }

    /** Runs in sshd's folder, with its port in PORT. */
    String shell(String script) {
        return Command.of("sh", "-ec", "cd " + folder + "\n" + script)
                .environment("PORT", port)
                .output();
    }

    String read(String file) {
        return Folders.read(folder.resolve(file));
    }

    /** Whether ssh gets in with the files {@code key} and {@code known_hosts} of the folder. */
    boolean admitsOpenSsh(String address, String key, String passphrase) {
        Folders.write(folder.resolve("askpass"), "#!/bin/sh\ncat '" + folder + "/passphrase'\n");
        Folders.write(folder.resolve("passphrase"), passphrase + "\n");
        return shell("""
                        chmod 700 askpass %2$s
                        SSH_ASKPASS=$PWD/askpass SSH_ASKPASS_REQUIRE=force ssh -F none -p "$PORT" -i %2$s \\
                            -o IdentitiesOnly=yes -o IdentityAgent=none -o PreferredAuthentications=publickey \\
                            -o StrictHostKeyChecking=yes -o UpdateHostKeys=no -o KexAlgorithms=curve25519-sha256 \\
                            -o UserKnownHostsFile=known_hosts -o GlobalKnownHostsFile=none \\
                            '%1$s' echo logged in </dev/null || true
                        """.formatted(address, key)).contains(LOGGED_IN);
    }

    /** {@link #LOGGED_IN}, or the reason and the message. */
    String login(String address, Map<String, String> secret) {
        return login(USER, address, secret);
    }

    String login(String user, String address, Map<String, String> secret) {
        HostTarget target =
                new HostTarget(new HostTarget.Login(address, new Port(port), user), "ssh", List.of(), HostPaths.DEBIAN);
        Result<RemoteShell.Program> started = SHELL.start(target, Credentials.of(secret), "echo " + LOGGED_IN);
        if (started instanceof Result.Failed<RemoteShell.Program> failed) {
            return failed.problem().reason().text() + ": " + failed.problem().message();
        }
        try (RemoteShell.Program program = started.toOptional().orElseThrow()) {
            return new String(program.stdout().readAllBytes(), UTF_8).strip();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        daemon.close();
        Folders.delete(folder);
    }
}
