package dev.edgegateway.view;

import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Spelling;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Annotations that were meant for the operator and do not reach it. A mistake in one can publish a private name. */
public final class AnnotationMistakes {
    private static final List<String> ON_CLAIMS = List.of(Keys.EXPOSE, Keys.ALLOWED_SOURCES, Keys.PLAIN_HTTP);
    private static final List<String> ALL =
            List.of(Keys.EXPOSE, Keys.ALLOWED_SOURCES, Keys.PLAIN_HTTP, Keys.ALLOW_DROP, Keys.RECONCILE_AT);
    private static final int MAX_MISTAKES = 3;

    private AnnotationMistakes() {}

    /** A sentence or two for each mistake on an object that admits names. */
    public static List<String> of(ObjectMeta metadata) {
        Map<String, String> annotations = metadata.getAnnotations();
        if (annotations.isEmpty() && metadata.getLabels().isEmpty()) {
            return List.of();
        }
        Stream<String> mistyped = annotations.keySet().stream()
                .flatMap(key -> meantBy(key).stream()
                        .map(meant -> "The annotation " + Problem.quote(key)
                                + " means nothing to the operator. Did you mean " + meant + "?"));
        Stream<String> misplaced = metadata.getLabels().keySet().stream()
                .flatMap(key -> (ON_CLAIMS.contains(key) ? Optional.of(key) : meantBy(key))
                        .stream()
                                .filter(meant -> !annotations.containsKey(meant))
                                .map(meant -> "The label " + Problem.quote(key)
                                        + " means nothing to the operator. Did you mean the annotation " + meant
                                        + "?"));
        Stream<String> undecided = Stream.of(Keys.EXPOSE, Keys.PLAIN_HTTP)
                .filter(key -> annotations.containsKey(key)
                        && !Set.of("true", "false").contains(String.valueOf(annotations.get(key)))
                        && !(key.equals(Keys.EXPOSE) && Audience.LAN_WORD.equals(annotations.get(key))))
                .map(key -> "The annotation " + key + " is " + Problem.quote(String.valueOf(annotations.get(key)))
                        + ", which counts as \"false\". Write \"true\"" + (key.equals(Keys.EXPOSE) ? ", lan" : "")
                        + " or \"false\".");
        return List.copyOf(Stream.of(mistyped, misplaced, undecided)
                .flatMap(mistakes -> mistakes)
                .limit(MAX_MISTAKES)
                .toList());
    }

    /** The annotation that a key is a misspelling of. The key's prefix must look like ours, since other tools use such words too. */
    public static Optional<String> meantBy(String key) {
        int slash = key.indexOf('/');
        String prefix = key.substring(0, Math.max(slash, 0)).toLowerCase(Locale.ROOT);
        boolean ours = prefix.startsWith("edgegateway")
                || Spelling.nearest(prefix, List.of(Keys.GROUP), 2).isPresent();
        if (ALL.contains(key)) {
            return Optional.empty();
        }
        return ours
                ? Spelling.nearest(Keys.GROUP + key.substring(slash), ON_CLAIMS, 3)
                : slash < 0 ? Spelling.nearest(key, ON_CLAIMS, 3) : Optional.empty();
    }
}
