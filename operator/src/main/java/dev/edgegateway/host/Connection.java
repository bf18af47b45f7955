package dev.edgegateway.host;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.Reply;
import dev.edgegateway.host.protocol.Conversation;
import dev.edgegateway.host.protocol.HostProgram;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import java.io.IOException;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Carries out actions on one host. It holds the login, and decides nothing. */
final class Connection implements AutoCloseable {
    private record Open(RemoteShell.Program process, Conversation conversation, HostTarget.Login login) {}

    private final RemoteShell shell;
    private final LeaseGuard lease;
    private final BooleanSupplier stopped;
    private volatile @Nullable Open open;

    /** @param stopped whether the worker has been told to end, after which nothing more is sent */
    Connection(RemoteShell shell, LeaseGuard lease, BooleanSupplier stopped) {
        this.shell = shell;
        this.lease = lease;
        this.stopped = stopped;
    }

    /** The host's program, while the login lasts. Any thread may ask. */
    Optional<RemoteShell.Program> program() {
        return Optional.ofNullable(open).map(Open::process);
    }

    Reply perform(Action action) {
        if (action instanceof Action.LogIn logIn) {
            return logIn(logIn.access());
        }
        if (action instanceof Action.LogOut) {
            close();
            return Reply.DONE;
        }
        if (action instanceof Action.SendAhead names) {
            send(names);
            return Reply.DONE;
        }
        Optional<Problem> refusal = action instanceof Action.Claim ? lease.renew() : Optional.empty();
        if (refusal.isPresent()) {
            return new Reply.Failed(refusal.get());
        }
        return stopped.getAsBoolean() ? new Reply.Stale() : ask(requireNonNull(open), action);
    }

    /** If the connection is gone, the request that follows finds that out. */
    private void send(Action.SendAhead names) {
        try {
            if (open != null && !stopped.getAsBoolean()) {
                open.conversation().send(names);
            }
        } catch (IOException e) {
            requireNonNull(open).process().close();
        }
    }

    private Reply logIn(Assignment.Access access) {
        HostTarget target = access.target();
        Result<RemoteShell.Program> started = shell.start(target, access.credentials(), HostProgram.START);
        if (!(started instanceof Result.Ok<RemoteShell.Program> ok)) {
            return new Reply.Failed(started.failure().orElseThrow());
        }
        RemoteShell.Program process = ok.value();
        Conversation conversation = new Conversation(process.stdout(), process.stdin(), process::close, target.paths());
        open = new Open(process, conversation, target.login());
        try {
            conversation.begin();
            return Reply.DONE;
        } catch (IOException e) {
            close();
            String printed = process.stderr().strip();
            return new Reply.Failed(new Problem(
                    printed.isEmpty() ? Reason.HOST_UNREACHABLE : Reason.HOST_ERROR,
                    "logged in as " + target.login() + ", but perl did not answer: "
                            + (printed.isEmpty() ? e.getMessage() : Problem.quote(printed))
                            + ". The user needs a working shell and no forced command."));
        }
    }

    private Reply ask(Open host, Action action) {
        try {
            return host.conversation().ask(action);
        } catch (IOException e) {
            close();
            String why = requireNonNullElse(e.getMessage(), "it closed");
            return new Reply.Lost(
                    new Problem(
                            Reason.HOST_UNREACHABLE,
                            "lost the connection to " + host.login() + ": " + why + ". The operator will try again."),
                    e instanceof Conversation.NoAnswer);
        }
    }

    @Override
    public void close() {
        if (open != null) {
            open.process().close();
            open = null;
        }
    }
}
