package dev.edgegateway.host;

import static java.util.stream.Collectors.joining;

import dev.edgegateway.converge.Assignment;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.Result;
import dev.edgegateway.render.ConfigText;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Hands a host back: the original config goes live again, and our folder goes. */
final class Restoration {
    private Restoration() {}

    /** A host that cannot ever be restored counts as done, with a warning, so that it does not hold up the deletion. */
    static Progress round(Connection host, Observation seen, Assignment job, HostView view, Consumer<Notice> notices)
            throws IOException {
        if (!seen.state().owner().equals(job.policy().owner()) || seen.state().format() > StoredJson.FORMAT) {
            return new Progress.Done(null);
        }
        Result<String> read = host.read("edgegateway-original/" + Release.CONFIG);
        if (!(read instanceof Result.Ok<String> original)) {
            return Progress.done(read.failure());
        }
        if (!seen.mayStart() || original.value().isEmpty()) {
            String cause = seen.mayStart() ? "it had no config before ours" : "Restore needs root, and it runs without";
            notices.accept(Notice.warning("NotRestored", cause + ", so HAProxy keeps serving the last release"));
            return new Progress.Done(null);
        }
        String binds = new ConfigText(original.value())
                .binds().stream().map(Bind::toString).collect(joining(" "));
        view.forget();
        Message reply = host.call("restore", Map.of("stamp", seen.stamp(), "binds", binds), Connection.RELOAD);
        if (Failures.kindOf(reply).equals(Failures.STALE)) {
            return new Progress.Again();
        }
        Optional<Problem> problem = Failures.check(reply).failure();
        if (problem.isEmpty()) {
            notices.accept(Notice.normal("Restored", "its original config is live again"));
        } else if (problem.get().reason() == Reason.RELOAD_FAILED) {
            notices.accept(Notice.warning(
                    "NotRestored",
                    "HAProxy did not start with the original config, so it keeps serving the last release"));
            return new Progress.Done(null);
        }
        return Progress.done(problem);
    }
}
