package dev.edgegateway.converge.state;

import dev.edgegateway.model.Names;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Release;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Notices when most names go. Objects are deleted one by one, so the names are compared with those from before the
 * present run of removals, and not with those of the last release.
 *
 * @param baseline the release from before that run
 * @param size how many names the last release had
 * @param told whether this run has been reported
 * @param toKeep a baseline that the host has yet to store
 */
public record NameLoss(
        @Nullable Release baseline,
        int size,
        Instant removedAt,
        boolean told,
        @Nullable Release toKeep) {
    public static final NameLoss NONE = new NameLoss(null, 0, Instant.EPOCH, false, null);

    private static final int FEWEST_NAMES = 10;

    /** A run ends after this long without a removal, or once there are as many names as before it. */
    private static final Duration QUIET = Duration.ofMinutes(1);

    public NameLoss after(Release release, Instant now) {
        int count = release.names().size();
        Instant last = count < size ? now : removedAt;
        boolean lost = isLossOfMost(release);
        Release keep = lost ? baseline : toKeep;
        return baseline == null
                        || count >= baseline.names().size()
                        || last.plus(QUIET).isBefore(now)
                ? new NameLoss(release, count, last, false, keep)
                : new NameLoss(baseline, count, last, told || lost, keep);
    }

    /** The warning that is due once the host has this release. */
    public Optional<Notice> warning(Release release) {
        return Optional.ofNullable(baseline)
                .filter(before -> isLossOfMost(release))
                .map(before -> Notice.warning(
                        "ManyNamesRemoved",
                        "over half of its " + before.names().size()
                                + " names were removed. To get them back, run `edgegateway-host rollback "
                                + before.revision() + "` on it."));
    }

    private boolean isLossOfMost(Release release) {
        return baseline != null && !told && losesMost(baseline.names(), release.names());
    }

    private static boolean losesMost(Names before, Names after) {
        return before.size() >= FEWEST_NAMES
                && before.changesTo(after).stream()
                                        .filter(change -> change.after() == null)
                                        .count()
                                * 2
                        > before.size();
    }

    public NameLoss kept() {
        return new NameLoss(baseline, size, removedAt, told, null);
    }
}
