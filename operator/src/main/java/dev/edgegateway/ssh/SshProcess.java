package dev.edgegateway.ssh;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.edgegateway.host.RemoteShell;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import net.schmizz.sshj.SSHClient;
import net.schmizz.sshj.common.IOUtils;
import net.schmizz.sshj.connection.channel.direct.Session;

/** A command that runs over its own SSH connection. */
final class SshProcess implements RemoteShell.Program {
    private static final int KEPT_STDERR = 1000;

    private final SSHClient client;
    private final Session.Command command;
    private final Runnable disconnect;
    private final Thread drain = new Thread(this::drainStderr, "ssh-stderr");
    private volatile String stderr = "";

    SshProcess(SSHClient client, Session.Command command, Runnable disconnect) {
        this.client = client;
        this.command = command;
        this.disconnect = disconnect;
        drain.setDaemon(true);
        drain.start();
    }

    /** Both streams share one window, so unread stderr would stall stdout. */
    private void drainStderr() {
        byte[] buffer = new byte[KEPT_STDERR];
        try {
            for (int count; (count = command.getErrorStream().read(buffer)) >= 0; ) {
                String all = stderr + new String(buffer, 0, count, UTF_8);
                stderr = all.substring(Math.max(0, all.length() - KEPT_STDERR));
            }
        } catch (IOException e) {
            // The reader of stdout sees the same failure, and reports it.
        }
    }

    @Override
    public OutputStream stdin() {
        return command.getOutputStream();
    }

    @Override
    public InputStream stdout() {
        return command.getInputStream();
    }

    @Override
    public String stderr() {
        try {
            drain.join(200);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return stderr;
    }

    @Override
    public RemoteShell.Program startBeside(String other) throws IOException {
        Session.Command started = client.startSession().exec(other);
        return new SshProcess(client, started, () -> {
            // Closing a channel waits for the other side, so that is left to a thread of its own.
            Thread closing = new Thread(() -> IOUtils.closeQuietly(started.getInputStream(), started), "ssh-close");
            closing.setDaemon(true);
            closing.start();
        });
    }

    @Override
    public void close() {
        disconnect.run();
    }
}
