package dev.edgegateway.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.edgegateway.model.Credentials;
import dev.edgegateway.model.HostPaths;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.vitals.Deadline;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/** The conversation with the program on one host. An {@link IOException} means that it is over. */
final class Connection implements AutoCloseable {
    /** Longer than the program waits for the host's lock. */
    static final Duration QUICK = Duration.ofSeconds(15);

    static final Duration RELOAD = Duration.ofMinutes(2);
    static final Duration INSTALL = Duration.ofMinutes(10);

    private interface Exchange<T> {
        T run() throws IOException;
    }

    private final RemoteShell.Program process;
    private final HostPaths paths;
    private final InputStream in;
    private final OutputStream out;

    private Connection(RemoteShell.Program process, HostPaths paths) {
        this.process = process;
        this.paths = paths;
        this.in = new BufferedInputStream(process.stdout());
        this.out = new BufferedOutputStream(process.stdin(), 1 << 15);
    }

    static Result<Connection> open(RemoteShell shell, HostTarget target, Credentials credentials) {
        return shell.start(target, credentials, HostProgram.START).then(process -> {
            Connection connection = new Connection(process, target.paths());
            try {
                return Result.ok(connection.within(QUICK, connection::greet));
            } catch (IOException e) {
                connection.close();
                String printed = process.stderr().strip();
                return Result.failed(
                        printed.isEmpty() ? Reason.HOST_UNREACHABLE : Reason.HOST_ERROR,
                        "logged in as " + target.login() + ", but perl did not answer: "
                                + (printed.isEmpty() ? e.getMessage() : Problem.quote(printed))
                                + ". The user needs a working shell and no forced command.");
            }
        });
    }

    private Connection greet() throws IOException {
        out.write(HostProgram.PERL.getBytes(UTF_8));
        out.flush();
        String line;
        do {
            line = Message.readLine(in);
        } while (!line.equals("edgegateway-ready"));
        return this;
    }

    Message call(String operation, Map<String, String> arguments, Duration limit) throws IOException {
        Map<String, String> fields = new HashMap<>(arguments);
        fields.putAll(Map.of(
                "op",
                operation,
                "config_dir",
                paths.configDir(),
                "run_dir",
                paths.runDir(),
                "haproxy",
                paths.haproxy()));
        return within(limit, () -> {
            new Message(fields).writeTo(out);
            return Message.readFrom(in);
        });
    }

    /** A file below the config folder, which is empty if it is missing. */
    Result<String> read(String path) throws IOException {
        Message reply = call("read", Map.of("path", path), QUICK);
        return Failures.check(reply).then(ok -> Result.ok(reply.get("text")));
    }

    private <T> T within(Duration limit, Exchange<T> exchange) throws IOException {
        try (Deadline deadline = new Deadline(limit, this::close)) {
            try {
                return exchange.run();
            } catch (IOException e) {
                throw deadline.passed() ? new IOException("no answer within " + limit.toSeconds() + " s", e) : e;
            }
        }
    }

    @Override
    public void close() {
        process.close();
    }
}
