package dev.edgegateway.view;

import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.model.AddressSet;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Cidr;
import dev.edgegateway.model.InvalidValue;
import dev.edgegateway.model.Problem;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the annotations of an Ingress, a route or a Service ask of the edge.
 *
 * @param own the audience that our annotations give it, if they give one
 * @param atController the audience that its controller's annotations give it, if they limit it
 * @param mistakes a sentence or two for each annotation that was meant for the operator and is wrong
 * @param samplePath a path that the object serves, and a limited one if only some are
 */
public record Exposure(
        @Nullable AudienceRule own,
        @Nullable AudienceRule atController,
        boolean plainHttp,
        List<String> mistakes,
        String samplePath) {
    public static final Exposure UNSTATED = new Exposure(null, null, false, List.of(), "/");

    // The controllers use these words under many prefixes, such as nginx.ingress.kubernetes.io and haproxy.org.
    private static final Set<String> ALLOWING =
            Set.of("whitelist-source-range", "allowlist-source-range", "whitelist", "allow-list");
    private static final Set<String> DENYING =
            Set.of("denylist-source-range", "blocklist-source-range", "blacklist", "deny-list");

    public static Exposure of(ObjectMeta metadata, String samplePath) {
        List<String> mistakes = new ArrayList<>(AnnotationMistakes.of(metadata));
        List<AudienceRule> own = new ArrayList<>();
        List<AudienceRule> atController = new ArrayList<>();
        for (Map.Entry<String, String> annotation : new TreeMap<>(metadata.getAnnotations()).entrySet()) {
            String key = annotation.getKey();
            String value = String.valueOf(annotation.getValue());
            String word = key.contains("ingress") || key.contains("haproxy") || key.contains("apisix")
                    ? key.substring(key.indexOf('/') + 1)
                    : "";
            if (key.equals(Keys.EXPOSE) || key.equals(Keys.ALLOWED_SOURCES)) {
                own.add(new AudienceRule(audienceOf(key, value, mistakes), causeOf(key)));
            } else if (ALLOWING.contains(word) && !value.isBlank()) {
                atController.add(AudienceRule.ofController(items(value), listed -> listed, causeOf(key)));
            } else if (DENYING.contains(word) && !value.isBlank()) {
                atController.add(AudienceRule.ofController(items(value), Exposure::allBut, causeOf(key)));
            }
        }
        // A typo must not publish what its writer wanted to keep private.
        AnnotationMistakes.misplaced(metadata)
                .filter(AnnotationMistakes.Misplaced::limits)
                .map(slip -> new AudienceRule(
                        audienceOf(slip.meant(), slip.value(), mistakes),
                        "its " + slip.kind() + " " + Problem.quote(slip.key())))
                .filter(rule -> !rule.audience().isEveryone())
                .forEach(own::add);
        Exposure exposure = new Exposure(
                own.stream().reduce(AudienceRule::and).orElse(null),
                atController.stream().reduce(AudienceRule::and).orElse(null),
                "true".equals(metadata.getAnnotations().get(Keys.PLAIN_HTTP)),
                List.copyOf(mistakes),
                samplePath);
        return exposure.equals(UNSTATED) ? UNSTATED : exposure;
    }

    private static Audience audienceOf(String key, String value, List<String> mistakes) {
        if (key.equals(Keys.ALLOWED_SOURCES)) {
            return sources(items(value), "The annotation " + key, mistakes);
        }
        return value.equals("true")
                ? Audience.EVERYONE
                : value.equals(Audience.LAN_WORD) ? Audience.LAN : Audience.NOBODY;
    }

    private static String causeOf(String annotation) {
        return ("its annotation " + annotation).intern();
    }

    static Audience allBut(Audience denied) {
        return Audience.of(AddressSet.ALL.minus(denied.anywhere()), AddressSet.NONE);
    }

    /** A bad item lets nobody in, and so does an empty list. The other items still count. */
    public static Audience sources(List<String> items, String place, List<String> mistakes) {
        List<String> good = new ArrayList<>();
        String fault = items.isEmpty() ? "it is empty" : "";
        for (String item : items) {
            try {
                if (!item.equalsIgnoreCase(Audience.LAN_WORD)) {
                    Cidr.parseLeniently(item);
                }
                good.add(item);
            } catch (InvalidValue e) {
                fault = e.getMessage();
            }
        }
        if (!fault.isEmpty()) {
            mistakes.add(place + " takes lan, addresses and CIDRs, but " + fault + ", which lets nobody in.");
        }
        return good.isEmpty() ? Audience.NOBODY : Audience.parse(good, Cidr::parseLeniently);
    }

    /** The items of a list in an annotation, which may have commas, spaces and line breaks between them. */
    static List<String> items(String value) {
        return value.isEmpty()
                ? List.of()
                : Stream.of(value.split("[,\\s]+"))
                        .filter(item -> !item.isEmpty())
                        .toList();
    }

    /** Whether our annotations keep it from every client. */
    public boolean isWithheld() {
        return own != null && own.audience().isNobody();
    }

    /** Whether any annotation keeps it from some clients. */
    boolean limits() {
        return own == null ? atController != null : !own.audience().isEveryone();
    }
}
