package dev.edgegateway.cli.init;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.edgegateway.cli.common.Terminal;
import dev.edgegateway.model.BadInput;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;

/**
 * A shell on a host, through the ssh on the user's PATH. One login serves all scripts, so a password or a touch of a key is
 * asked for once, and all that is read comes from the machine that the user's ssh has verified.
 */
final class RootLogin implements AutoCloseable {
    private static final int SHOWN_LINES = 8;

    private final String destination;
    private final String mark = "edgegateway-" + UUID.randomUUID();
    private final Process ssh;
    private final Writer toHost;
    private final BufferedReader fromHost;
    private final Thread messages;
    private String asRoot = "";

    private record Outcome(int exitCode, String output) {}

    private RootLogin(String destination, Process ssh, Terminal terminal) {
        this.destination = destination;
        this.ssh = ssh;
        toHost = ssh.outputWriter(UTF_8);
        fromHost = ssh.inputReader(UTF_8);
        messages = new Thread(() -> passOn(ssh.getErrorStream(), terminal), "ssh-messages");
        messages.setDaemon(true);
        messages.start();
    }

    static RootLogin open(String destination, Terminal terminal) throws BadInput {
        // The user's config for this host may forward ports that are in use, or start something else than a shell.
        ProcessBuilder command = new ProcessBuilder(
                "ssh",
                "-T",
                "-o",
                "ClearAllForwardings=yes",
                "-o",
                "RemoteCommand=none",
                "-o",
                "ServerAliveInterval=15",
                destination,
                "sh");
        RootLogin login;
        try {
            login = new RootLogin(destination, command.start(), terminal);
        } catch (IOException e) {
            throw new BadInput("cannot run ssh: " + Terminal.causeOf(e) + ". Install OpenSSH's client.");
        }
        try {
            login.becomeRoot();
            return login;
        } catch (BadInput e) {
            login.close();
            throw e;
        }
    }

    /** The value of SSH_CONNECTION, which sudo would not pass on. */
    String connection() throws BadInput {
        return exchange("echo \"$SSH_CONNECTION\"").output().strip();
    }

    /**
     * Runs a script as root, and gives what it printed on both streams.
     *
     * @param advice what to say after the script's last lines if it fails
     */
    String run(String script, List<String> arguments, String advice) throws BadInput {
        Outcome outcome = exchange(asRoot + "sh -s -- "
                + arguments.stream().map(RootLogin::quote).collect(joining(" "))
                + " <<'" + mark + "'\n" + script + "\n" + mark);
        if (outcome.exitCode() != 0) {
            List<String> lines = (outcome.output() + advice)
                    .lines()
                    .filter(line -> !line.isBlank())
                    .toList();
            throw new BadInput(lines.subList(Math.max(0, lines.size() - SHOWN_LINES), lines.size()));
        }
        return outcome.output();
    }

    /**
     * Runs a command that answers line for line, and lets the caller talk to it. A filter ends the command's input at a mark,
     * and the login goes on. If the command ends sooner, each further line gets the answer "-" and never reaches the shell.
     */
    <T> T converse(String command, BiFunction<InputStream, OutputStream, T> talk) throws BadInput {
        try {
            say("sed -un '/^" + mark + "$/q; p' | { echo " + mark + "; " + command
                    + "; echo -; while read -r _; do echo -; done; }; echo; echo " + mark);
            T result = talk.apply(ssh.getInputStream(), ssh.getOutputStream());
            say("\n" + mark);
            return result;
        } catch (IOException | UncheckedIOException e) {
            throw lost();
        }
    }

    /** Sends a line, and skips what the host prints up to the next mark. */
    private void say(String line) throws IOException {
        toHost.write(line + "\n");
        toHost.flush();
        if (fromHost.lines().noneMatch(mark::equals)) {
            throw new EOFException();
        }
    }

    @Override
    public void close() {
        try {
            toHost.close();
            if (ssh.waitFor(5, TimeUnit.SECONDS)) {
                return;
            }
            ssh.destroy();
        } catch (IOException | InterruptedException e) {
            ssh.destroy();
        }
    }

    private void becomeRoot() throws BadInput {
        if (exchange("test \"$(id -u)\" = 0").exitCode() == 0) {
            return;
        }
        if (exchange("sudo -n sh -c true </dev/null").exitCode() != 0) {
            throw new BadInput(destination + " is not root, and cannot use sudo without a password. Log in as root@"
                    + destination.replaceFirst(".*@", "") + ".");
        }
        asRoot = "sudo -n ";
    }

    /**
     * A command that arrives in part is a syntax error, and does not run. One that has begun finishes even if the
     * connection drops, since it writes to a variable.
     */
    private Outcome exchange(String command) throws BadInput {
        try {
            toHost.write("output=$(exec 2>&1\n" + command + "\n); printf '\\n%s\\n%s\\n%s %s\\n' " + mark
                    + " \"$output\" " + mark + " $?\n");
            toHost.flush();
            StringBuilder output = new StringBuilder();
            for (String line = fromHost.readLine(); line != null; line = fromHost.readLine()) {
                if (line.equals(mark)) {
                    // What came before is from the login's profile.
                    output.setLength(0);
                } else if (line.startsWith(mark + " ")) {
                    return new Outcome(Integer.parseInt(line.substring(mark.length() + 1)), output.toString());
                } else {
                    output.append(line).append('\n');
                }
            }
            throw lost();
        } catch (IOException e) {
            throw lost();
        }
    }

    private BadInput lost() {
        try {
            messages.join(2_000);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return new BadInput("the login to " + destination + " failed or was cut off. When ssh " + destination
                + " gives you a shell, run this again.");
    }

    private static void passOn(InputStream stream, Terminal terminal) {
        try (BufferedReader lines = new BufferedReader(new InputStreamReader(stream, UTF_8))) {
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                terminal.err().println(Terminal.printable(line));
            }
        } catch (IOException e) {
            terminal.warn("cannot read what ssh says: " + Terminal.causeOf(e));
        }
    }

    private static String quote(String word) {
        return "'" + word.replace("'", "'\\''") + "'";
    }
}
