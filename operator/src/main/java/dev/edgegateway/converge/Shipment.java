package dev.edgegateway.converge;

import dev.edgegateway.converge.observed.Drift;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.observed.StoredState;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.KernelForward;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Part;
import dev.edgegateway.model.Release;
import dev.edgegateway.render.ConfigChanges;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One release on its way to one host.
 *
 * @param seen the host as the shipment was made for it
 * @param state what the host's state is to be afterwards
 * @param changes from the names that the running process has, if those are known
 * @param before the last release that was in place, whose map need not be sent again where it is unchanged
 * @param planned the plan's config, or null if the release has the config that the host has already
 * @param adoption what to announce if it takes the host from someone
 */
public record Shipment(
        Release release,
        Way way,
        Observation seen,
        StoredState state,
        Drift drift,
        @Nullable MapChanges changes,
        @Nullable Release before,
        @Nullable EdgeConfig planned,
        List<Notice> adoption) {

    /** How a release goes live. The names in lower case are public, as the label "kind" of the metrics. */
    public enum Way {
        /** Store it, and update the running process through its runtime API. */
        NAMES,
        RELOAD,
        /** Store it for a HAProxy that has to be started or repaired first. */
        STORE;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** The part that decides the way, and whose retries the shipment counts for. */
    public Part part() {
        if (way == Way.RELOAD || !seen.has(release, Release.CONFIG)) {
            return Part.CONFIG;
        }
        if (seen.has(release, Release.MAP) && changesDenials()) {
            return Part.DENIALS;
        }
        String forwards = release.filesOf(Part.UDP).isEmpty()
                ? ""
                : release.file(Release.UDP).sha256();
        return seen.has(release, Release.MAP)
                        && !forwards.equals(seen.file(Release.UDP).sha256())
                ? Part.UDP
                : Part.NAMES;
    }

    /** Whether the host lacks its map of denied clients, on the disk or in the running process. */
    public boolean changesDenials() {
        return release.files().containsKey(Release.DENIED) && !seen.has(release, Release.DENIED);
    }

    /** Whether it replaces the host's original files, which then have to be kept for Restore. */
    public boolean takesOver() {
        return seen.state().owner().isEmpty() && seen.folder().configKind() != Observation.ConfigKind.LINKED;
    }

    public boolean writesState() {
        return !state.equals(seen.folder().state())
                || !state.equals(seen.folder().stateCopy());
    }

    /** The commands that turn the running process's map into the new one, unless it is to be replaced as a whole. */
    public Optional<String> mapSteps() {
        return Optional.ofNullable(changes).flatMap(MapChanges::steps);
    }

    /** The text of the map that the host has stored, if that is known. */
    public Optional<String> storedMap() {
        return Optional.ofNullable(before)
                .map(last -> last.file(Release.MAP))
                .filter(map -> map.sha256().equals(seen.file(Release.MAP).sha256()))
                .map(Release.File::text);
    }

    /** Says in words how its config differs from the one that the host has stored, if it does. */
    public Optional<String> configChange() {
        if (!isNewConfig() || release.config().equals(seen.folder().config())) {
            return Optional.empty();
        }
        ConfigFile present = seen.folder().config();
        if (present == null && before != null && seen.folder().revision().equals(before.revision())) {
            present = before.config();
        }
        return Optional.of(
                present != null
                        ? ConfigChanges.between(present, release.config())
                        : seen.manifest().isEmpty() ? "first config" : "new config in place of an edited one");
    }

    public String summary() {
        if (part() == Part.DENIALS
                && !seen.denials().sources().equals(release.denials().sources())) {
            return seen.denials().changesTo(release.denials());
        }
        if (part() == Part.UDP) {
            return "kernel forwards: " + KernelForward.parse(release.forwards()).size();
        }
        if (way != Way.RELOAD) {
            return configChange().orElseGet(this::namesChange);
        }
        return configChange()
                .or(() -> drift.findings().stream().findFirst())
                .orElseGet(() -> "lists changed, now " + namesChange());
    }

    private String namesChange() {
        int count = release.names().size();
        return changes == null || changes.isEmpty() ? count + (count == 1 ? " name" : " names") : changes.summary();
    }

    public boolean hadItsEffectOn(Observation host) {
        return host.stores(release, state)
                && (way == Way.STORE || host.haproxy().description().equals(release.hash(Part.CONFIG)));
    }

    public boolean isNewConfig() {
        return !seen.folder().revision().startsWith(release.hash(Part.CONFIG) + "-");
    }
}
