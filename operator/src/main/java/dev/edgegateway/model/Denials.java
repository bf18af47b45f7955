package dev.edgegateway.model;

import java.util.List;
import java.util.stream.Stream;

/**
 * The clients that are kept out. Like names, they go live without a reload.
 *
 * @param allPorts whether they are kept from every port, and not only from the two web ports
 */
public record Denials(List<Cidr> sources, boolean allPorts) {
    public static final Denials NONE = new Denials(List.of(), false);

    /** What turns these into the others, in a few words. */
    public String changesTo(Denials next) {
        return Problem.some(Stream.concat(
                        next.sources.stream()
                                .filter(source -> !sources.contains(source))
                                .map(source -> source + " denied"),
                        sources.stream()
                                .filter(source -> !next.sources.contains(source))
                                .map(source -> source + " no longer denied"))
                .toList());
    }
}
