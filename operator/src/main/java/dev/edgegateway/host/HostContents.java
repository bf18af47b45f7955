package dev.edgegateway.host;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.Assignment;
import dev.edgegateway.converge.Reply;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import dev.edgegateway.render.NameFiles;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a host has stored, as found by a look that changes nothing.
 *
 * @param config null if it has no release of ours, or one that was edited
 */
public record HostContents(Names names, @Nullable ConfigFile config) {

    public static Result<HostContents> of(Assignment.Access access, RemoteShell shell) {
        try (Connection connection = new Connection(shell, LeaseGuard.UNCONTESTED, () -> false)) {
            return ask(connection, new Action.LogIn(access), Reply.Done.class)
                    .then(done -> ask(connection, new Action.Observe(List.of()), Reply.Seen.class))
                    .then(seen -> ask(connection, new Action.Read(Action.Document.STORED_MAP), Reply.Text.class)
                            .then(map -> Result.ok(of(seen.observation().folder(), map.text()))));
        }
    }

    private static HostContents of(Observation.Folder folder, String map) {

        return new HostContents(NameFiles.parse(map), folder.config());
    }

    private static <T extends Reply> Result<T> ask(Connection connection, Action action, Class<T> expected) {
        Reply reply = connection.perform(action);
        if (reply instanceof Reply.Failed failed) {
            return new Result.Failed<>(failed.problem());
        }
        if (reply instanceof Reply.Lost lost) {
            return new Result.Failed<>(lost.problem());
        }
        return expected.isInstance(reply)
                ? Result.ok(expected.cast(reply))
                : Result.failed(Reason.HOST_ERROR, "it gave an answer that makes no sense.");
    }
}
