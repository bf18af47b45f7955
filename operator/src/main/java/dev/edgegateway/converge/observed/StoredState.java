package dev.edgegateway.converge.observed;

import dev.edgegateway.model.HostPaths;
import dev.edgegateway.model.SpecVersion;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Who owns a host, and whether it is held.
 *
 * @param owner empty if the host names none
 * @param hold the revision that someone on the host rolled back to
 * @param spec the last spec that an operator brought to the host
 */
public record StoredState(
        int format,
        String owner,
        List<String> formerOwners,
        @Nullable String hold,
        String runDir,
        String haproxy,
        SpecVersion spec,
        @Nullable PushMark push) {
    /** The format of the host's folder. A later release may add files and fields without raising it. */
    public static final int FORMAT = 1;

    public static final StoredState NONE =
            new StoredState(FORMAT, "", List.of(), null, "", "", SpecVersion.UNKNOWN, null);

    public StoredState ownedBy(String newOwner, HostPaths paths) {
        List<String> former = owner.isEmpty() || owner.equals(newOwner)
                ? formerOwners
                : Stream.concat(formerOwners.stream(), Stream.of(owner))
                        .distinct()
                        .toList();
        return new StoredState(FORMAT, newOwner, former, hold, paths.runDir(), paths.haproxy(), spec, push);
    }

    public StoredState with(SpecVersion latest, @Nullable PushMark mark) {
        return new StoredState(format, owner, formerOwners, hold, runDir, haproxy, latest, mark);
    }
}
