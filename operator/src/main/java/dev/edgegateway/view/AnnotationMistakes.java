package dev.edgegateway.view;

import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Spelling;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Annotations that were meant for the operator, and are misspelt or in the wrong place. */
public final class AnnotationMistakes {
    private static final List<String> ON_CLAIMS = List.of(Keys.EXPOSE, Keys.ALLOWED_SOURCES, Keys.PLAIN_HTTP);
    private static final int MAX_MISTAKES = 3;

    private AnnotationMistakes() {}

    /** A misspelt annotation, or a label in the place of an annotation. */
    record Misplaced(String kind, String key, String meant, String value) {
        /** Whether it was meant to keep some clients out. Other values of a label may be there for a selector. */
        boolean limits() {
            return meant.equals(Keys.ALLOWED_SOURCES)
                    || (meant.equals(Keys.EXPOSE)
                            && (value.equalsIgnoreCase("false") || value.equalsIgnoreCase(Audience.LAN_WORD)));
        }

        String advice() {
            return "The " + kind + " " + Problem.quote(key)
                    + (limits()
                            ? " is not the operator's, and counts only to keep clients out"
                            : " means nothing to the operator")
                    + ". Did you mean " + (kind.equals("label") ? "the annotation " : "") + meant + "?";
        }
    }

    /** A sentence or two for each mistake on an Ingress, a route or a Service. */
    public static List<String> of(ObjectMeta metadata) {
        Map<String, String> annotations = metadata.getAnnotations();
        if (annotations.isEmpty() && metadata.getLabels().isEmpty()) {
            return List.of();
        }
        Stream<String> undecided = Stream.of(Keys.EXPOSE, Keys.PLAIN_HTTP)
                .filter(key -> annotations.containsKey(key)
                        && !Set.of("true", "false").contains(String.valueOf(annotations.get(key)))
                        && !(key.equals(Keys.EXPOSE) && Audience.LAN_WORD.equals(annotations.get(key))))
                .map(key -> "The annotation " + key + " is " + Problem.quote(String.valueOf(annotations.get(key)))
                        + ", which counts as \"false\". Write \"true\"" + (key.equals(Keys.EXPOSE) ? ", lan" : "")
                        + " or \"false\".");
        return List.copyOf(Stream.concat(misplaced(metadata).map(Misplaced::advice), undecided)
                .limit(MAX_MISTAKES)
                .toList());
    }

    static Stream<Misplaced> misplaced(ObjectMeta metadata) {
        List<Misplaced> found = new ArrayList<>();
        metadata.getAnnotations()
                .forEach((key, value) -> meantBy(key)
                        .ifPresent(meant -> found.add(new Misplaced("annotation", key, meant, String.valueOf(value)))));
        metadata.getLabels()
                .forEach((key, value) -> (ON_CLAIMS.contains(key) ? Optional.of(key) : meantBy(key))
                        .filter(meant -> !metadata.getAnnotations().containsKey(meant))
                        .ifPresent(meant -> found.add(new Misplaced("label", key, meant, String.valueOf(value)))));
        return found.stream();
    }

    /** The annotation that a key is a misspelling of. The key's prefix must look like ours, since other tools use such words too. */
    public static Optional<String> meantBy(String key) {
        int slash = key.indexOf('/');
        String prefix = key.substring(0, Math.max(slash, 0)).toLowerCase(Locale.ROOT);
        boolean ours = prefix.startsWith("edgegateway")
                || Spelling.nearest(prefix, List.of(Keys.GROUP), 2).isPresent();
        if (Keys.ANNOTATIONS.contains(key)) {
            return Optional.empty();
        }
        return ours
                ? Spelling.nearest(Keys.GROUP + key.substring(slash), Keys.ANNOTATIONS, 3)
                : slash < 0 ? Spelling.nearest(key, Keys.ANNOTATIONS, 3) : Optional.empty();
    }
}
