package dev.edgegateway.render;

import dev.edgegateway.model.Denials;
import dev.edgegateway.model.Release;
import java.util.stream.Collectors;

/**
 * The map of denied clients. A host without root cannot get a new link in HAProxy's folder, so a config reaches this file
 * through the link to the current release. A check of another release names that one's folder in the environment.
 */
public final class DeniedMap {
    /** Where the file is, seen from the config's folder. */
    public static final String PATH = "edgegateway/current/" + Release.DENIED;

    static final String IN_CONFIG = "\"$EDGEGATEWAY_RELEASE/" + Release.DENIED + "\"";
    static final String DEFAULT_FOLDER = "    presetenv EDGEGATEWAY_RELEASE edgegateway/current\n";

    private DeniedMap() {}

    /** The release with these denials, and with their map if its config reads that. */
    public static Release into(Release release, Denials denials) {
        boolean read = release.config().lists().contains(Release.DENIED);
        if (denials.equals(release.denials()) && read == release.files().containsKey(Release.DENIED)) {
            return release;
        }
        return release.withDenials(denials, read ? Release.File.of(text(denials)) : null);
    }

    /** It is sorted, so that the host can compare it with what the running process lists. */
    public static String text(Denials denials) {
        return SourcePatterns.of(denials.sources()).stream()
                .map(pattern -> pattern + " deny\n")
                .sorted()
                .collect(Collectors.joining());
    }
}
