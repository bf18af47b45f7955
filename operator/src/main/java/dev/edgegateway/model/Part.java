package dev.edgegateway.model;

import java.util.List;
import java.util.stream.Stream;

/**
 * The parts of a release. Each has its own files and hash, its own way to go live, and its own retries, so one that
 * fails holds up no other. They stand in the order in which a host links their files.
 */
public enum Part {
    NAMES(Release.MAP, Release.ALLOW_LIST),
    UDP(Release.UDP),
    DENIALS(Release.DENIED),
    CONFIG(Release.CONFIG);

    private final String files;

    Part(String... files) {
        this.files = String.join(" ", files);
    }

    /** The files that it may have. A release has only those that its config reads. */
    public List<String> files() {
        return List.of(files.split(" "));
    }

    public static List<String> allFiles() {
        return Stream.of(values()).flatMap(part -> part.files().stream()).toList();
    }

    /** Those that have a link in HAProxy's own folder. Without root no link can be added there, so newer parts have none. */
    public static List<String> linkedFiles() {
        return Stream.of(NAMES, CONFIG).flatMap(part -> part.files().stream()).toList();
    }
}
