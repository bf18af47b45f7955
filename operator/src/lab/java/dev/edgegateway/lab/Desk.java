package dev.edgegateway.lab;

import java.nio.file.Path;
import java.time.Duration;

/** An administrator's computer: a home of its own, a kubeconfig, and an ssh that knows some machines by name. */
public final class Desk {
    private final Path home = Folders.temporary();
    private final Path bin = Folders.create(home.resolve(".local/bin"));
    private final Path sshConfig = Folders.write(home.resolve("ssh_config"), "");
    private final Path kubeconfig;

    public Desk(Path kubeconfig) {
        this.kubeconfig = kubeconfig;
        // ssh finds its config through the account, and not through HOME.
        install("ssh", "exec '%s' -F '%s' \"$@\"".formatted(Command.find("ssh"), sshConfig));
        install("scp", "exec '%s' -F '%s' \"$@\"".formatted(Command.find("scp"), sshConfig));
        // A name that the desk does not know is never looked up.
        Folders.write(sshConfig, "Host *\n  BatchMode yes\n  IdentityAgent none\n  ProxyCommand false\n");
    }

    public Path home() {
        return home;
    }

    public void knows(String name, Host host) {
        knows(name, host.address(), host.sshPort(), host.clientKey(), host.hostKey());
    }

    void knows(String name, String address, int port, SshKey key, SshKey hostKey) {
        Path knownHosts = Folders.write(home.resolve(name + ".known"), name + " " + hostKey.publicKey() + "\n");
        Folders.write(
                sshConfig,
                """
                Host %1$s
                  HostName %2$s
                  Port %3$d
                  ProxyCommand none
                  HostKeyAlias %1$s
                  IdentityFile %4$s
                  UserKnownHostsFile %5$s
                """.formatted(name, address, port, key.writeTo(home.resolve(name + ".key")), knownHosts)
                        + Folders.read(sshConfig));
    }

    /** Puts a shell script on the desk's PATH. */
    public void install(String name, String script) {
        Command.of("chmod", "+x", Folders.write(bin.resolve(name), "#!/bin/sh\n" + script + "\n"))
                .output();
    }

    /** Lines as they would be typed in the home folder. The first that fails ends them. */
    public Command shell(String lines) {
        return atDesk(Command.of("bash", "-eo", "pipefail", "-c", "cd\n" + lines));
    }

    /** A command of the jar, as {@link Operator#command} runs it. */
    public Command edgegateway(Object... arguments) {
        return atDesk(Operator.command(arguments));
    }

    private Command atDesk(Command command) {
        return command.environment("HOME", home)
                .environment("KUBECONFIG", kubeconfig)
                .environment("JAVA_HOME", System.getProperty("java.home"))
                .firstOnPath(bin)
                .limit(Duration.ofMinutes(9));
    }
}
