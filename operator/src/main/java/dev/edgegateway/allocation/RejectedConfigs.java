package dev.edgegateway.allocation;

import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.Result;
import java.util.List;
import java.util.stream.Stream;

/**
 * The configs of an own template that a host's HAProxy has refused to load. They help to find the Service that the
 * template renders wrongly.
 *
 * @param hashes the newest last
 * @param running the hash of the config that HAProxy runs, which is empty while none has been refused
 */
public record RejectedConfigs(List<String> hashes, String running) {
    public static final RejectedConfigs NONE = new RejectedConfigs(List.of(), "");

    private static final int MOST = 64;

    public RejectedConfigs and(String hash) {
        return hashes.contains(hash)
                ? this
                : new RejectedConfigs(
                        Stream.concat(hashes.stream().skip(hashes.size() < MOST ? 0 : 1), Stream.of(hash))
                                .toList(),
                        running);
    }

    /** A config that runs after all shows that the refusals had a cause on the host, which is gone. */
    public RejectedConfigs whileRunning(String hash) {
        return hashes.isEmpty() || hashes.contains(hash) ? NONE : new RejectedConfigs(hashes, hash);
    }

    boolean has(Result<ConfigFile> file) {
        return file instanceof Result.Ok<ConfigFile> rendered
                && hashes.contains(rendered.value().hash());
    }

    boolean runs(Result<ConfigFile> file) {
        return file instanceof Result.Ok<ConfigFile> rendered
                && running.equals(rendered.value().hash());
    }
}
