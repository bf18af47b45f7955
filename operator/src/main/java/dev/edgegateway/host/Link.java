package dev.edgegateway.host;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.converge.Assignment;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A worker's connection to its host, which it reopens no faster than the cause of its loss allows. */
final class Link {
    private final RemoteShell shell;
    private final Backoff backoff = new Backoff();
    private volatile @Nullable Connection connection;
    private Problem failure = new Problem(Reason.HOST_UNREACHABLE, "not connected yet");
    private boolean proven;

    Link(RemoteShell shell) {
        this.shell = shell;
    }

    Result<Connection> open(Assignment.Access access, Duration resync) {
        Connection open = connection;
        if (open != null) {
            return Result.ok(open);
        }
        if (backoff.isWaiting()) {
            return new Result.Failed<>(failure);
        }
        Result<Connection> opened = Connection.open(shell, access.target(), access.credentials());
        connection = opened.toOptional().orElse(null);
        proven = false;
        opened.failure().ifPresent(problem -> fail(problem, resync));
        return opened;
    }

    /** The connection has carried a whole pass. */
    void worked() {
        proven = true;
        backoff.reset();
    }

    /** One that had worked is reopened at once and in silence: NAT and sshd restarts drop idle connections. */
    void lost(IOException cause, Assignment.Access access, Duration resync) {
        close();
        if (!proven) {
            String why = requireNonNullElse(cause.getMessage(), "it closed");
            fail(
                    new Problem(
                            Reason.HOST_UNREACHABLE,
                            "lost the connection to " + access.target().login() + ": " + why
                                    + ". The operator will try again."),
                    resync);
        }
    }

    private void fail(Problem problem, Duration resync) {
        failure = problem;
        if (problem.reason().mayPass()) {
            backoff.fail(Duration.ofMillis(500), resync);
        } else {
            // By default that is four refused logins in ten minutes, one fewer than fail2ban allows.
            backoff.fail(
                    resync.multipliedBy(2), Collections.min(List.of(resync.multipliedBy(30), Duration.ofMinutes(15))));
        }
    }

    long nanosToRetry() {
        return backoff.remainingNanos();
    }

    void endBackoff() {
        backoff.reset();
    }

    /** May be called from any thread. */
    void close() {
        Connection open = connection;
        connection = null;
        if (open != null) {
            open.close();
        }
    }
}
