package dev.edgegateway.host.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.Reply;
import dev.edgegateway.model.HostPaths;
import dev.edgegateway.runtime.threads.Deadline;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/** The exchange of requests and replies with the program on one host, over one connection. */
public final class Conversation {
    /** The limit of an install. No other request may take as long. */
    public static final Duration LONGEST_REQUEST = Duration.ofMinutes(10);

    private interface Exchange<T> {
        T run() throws IOException;
    }

    /** The other side let a deadline pass. */
    public static final class NoAnswer extends IOException {
        private static final long serialVersionUID = 1L;

        NoAnswer(Duration limit, IOException cause) {
            super("no answer within " + limit.toSeconds() + " s", cause);
        }
    }

    private final InputStream in;
    private final OutputStream out;
    private final Runnable abort;
    private final HostPaths paths;

    /** What the host gave this connection when it was claimed. Every request carries it. */
    private String token = "";

    /** @param abort ends any read or write of the two streams */
    public Conversation(InputStream in, OutputStream out, Runnable abort, HostPaths paths) {
        this.in = new BufferedInputStream(in);
        this.out = new BufferedOutputStream(out, 1 << 15);
        this.abort = abort;
        this.paths = paths;
    }

    /** Sends the program to the command {@link HostProgram#START}, and skips what the login shell printed. */
    public void begin() throws IOException {
        within(Request.QUICK, () -> {
            out.write(HostProgram.PERL.getBytes(UTF_8));
            out.flush();
            String line;
            do {
                line = Message.readLine(in);
            } while (!line.equals("edgegateway-ready"));
            return line;
        });
    }

    /** An exception means that the conversation is over. */
    public Reply ask(Action action) throws IOException {
        Request request = Request.of(action);
        Message answer = within(request.limit(), () -> {
            messageOf(request).writeTo(out);
            return Message.readFrom(in);
        });
        token = answer.fields().getOrDefault("token", token);
        return Replies.to(action, answer);
    }

    /** It gets no reply. */
    public void send(Action.SendAhead names) throws IOException {
        Request request = new Request("ahead", Map.of("changes", names.steps(), "stamp", names.stamp()), Request.QUICK);
        within(request.limit(), () -> {
            messageOf(request).writeTo(out);
            return request;
        });
    }

    private Message messageOf(Request request) {
        Map<String, String> fields = new HashMap<>(request.arguments());
        fields.putAll(Map.of(
                "op",
                request.operation(),
                "token",
                token,
                "config_dir",
                paths.configDir(),
                "run_dir",
                paths.runDir(),
                "haproxy",
                paths.haproxy()));
        return new Message(fields);
    }

    private <T> T within(Duration limit, Exchange<T> exchange) throws IOException {
        try (Deadline deadline = new Deadline(limit, abort)) {
            try {
                return exchange.run();
            } catch (IOException e) {
                throw deadline.passed() ? new NoAnswer(limit, e) : e;
            }
        }
    }
}
