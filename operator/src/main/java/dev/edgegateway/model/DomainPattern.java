package dev.edgegateway.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * An entry of the allowlist in its one spelling: {@code example.com}, {@code *.example.com} for one label below, or
 * {@code .example.com} for any depth below. Two patterns are either disjoint, or one covers the other.
 */
public record DomainPattern(String text) implements Comparable<DomainPattern> {
    /** Each label costs the edge one lookup for a name that it does not know. */
    public static final int MAX_SUFFIX_LABELS = 8;

    private static final int MAX_LENGTH = 253;
    private static final int MAX_LABEL = 63;
    private static final List<String> LOCAL_ZONES =
            List.of(".local", ".localhost", ".localdomain", ".internal", ".home.arpa", ".lan", ".home", ".corp");

    public DomainPattern {
        String fault = faultOf(text);
        if (fault != null) {
            throw new InvalidValue(text, fault);
        }
    }

    /** Reads an entry as people write it: in any case or script, with spaces around it or a final dot. */
    public static Result<DomainPattern> parse(String entry) {
        try {
            // Nearly every entry is in its one spelling already, and every plan reads them all.
            return Result.ok(new DomainPattern(entry));
        } catch (InvalidValue e) {
            return parseRespelt(entry);
        }
    }

    private static Result<DomainPattern> parseRespelt(String entry) {
        try {
            String text = entry.strip();
            // The conversion to punycode takes time by the square of the length.
            if (text.length() > 4 * MAX_LENGTH) {
                throw new InvalidValue(text, "is longer than " + MAX_LENGTH + " characters");
            }
            text = isAscii(text) ? text.toLowerCase(Locale.ROOT) : Punycode.toAscii(text);
            return Result.ok(new DomainPattern(text.endsWith(".") ? text.substring(0, text.length() - 1) : text));
        } catch (InvalidValue e) {
            return Result.failed(Reason.INVALID_DOMAIN, e.getMessage());
        }
    }

    public boolean isExact() {
        return baseStart(text) == 0;
    }

    public boolean isSuffix() {
        return baseStart(text) == 1;
    }

    /** Whether no name that it covers can be in the public DNS. */
    public boolean isLocal() {
        for (String zone : LOCAL_ZONES) {
            if (text.endsWith(zone) || (text.length() == zone.length() - 1 && zone.endsWith(text))) {
                return true;
            }
        }
        return text.indexOf('.') < 0;
    }

    /** Whether every name that the other admits is admitted by this too. */
    public boolean covers(DomainPattern other) {
        if (isSuffix()) {
            return other.text.endsWith(text);
        }
        return equals(other) || (!isExact() && other.isExact() && text.equals("*" + other.afterFirstLabel()));
    }

    /** Every pattern that covers this one, from itself to the least specific: the order of the edge's lookups. */
    public List<DomainPattern> coveringPatterns() {
        List<DomainPattern> patterns = new ArrayList<>(List.of(this));
        if (isExact() && text.contains(".")) {
            patterns.add(new DomainPattern("*" + afterFirstLabel()));
        }
        for (int dot = text.indexOf('.', 1); dot >= 0; dot = text.indexOf('.', dot + 1)) {
            String suffix = text.substring(dot);
            if (faultOf(suffix) == null) {
                patterns.add(new DomainPattern(suffix));
            }
        }
        return patterns;
    }

    /** Higher than that of any pattern which covers this one. */
    public int specificity() {
        int dots = (int) text.chars().filter(c -> c == '.').count();
        return dots * 3 + (isExact() ? 2 : isSuffix() ? 0 : 1);
    }

    private String afterFirstLabel() {
        int dot = text.indexOf('.');
        return dot < 0 ? "" : text.substring(dot);
    }

    private static int baseStart(String text) {
        return text.startsWith("*.") ? 2 : text.startsWith(".") ? 1 : 0;
    }

    private static boolean isAscii(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) > 0x7f) {
                return false;
            }
        }
        return true;
    }

    private static @Nullable String faultOf(String text) {
        int start = baseStart(text);
        if (text.length() > MAX_LENGTH) {
            return "is longer than " + MAX_LENGTH + " characters";
        }
        int labels = 0;
        int labelStart = start;
        char[] chars = text.toCharArray();
        for (int i = start; i <= chars.length; i++) {
            char c = i < chars.length ? chars[i] : '.';
            if (c == '.') {
                if (i == labelStart) {
                    return text.isEmpty() ? "is empty" : "has an empty label";
                }
                if (i - labelStart > MAX_LABEL) {
                    return "has a label longer than " + MAX_LABEL + " characters";
                }
                labels++;
                labelStart = i + 1;
            } else if (c == '*') {
                return "may have * only as its whole first label, as in *.example.com";
            } else if (!((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '-' || c == '_')) {
                return "has " + Problem.quote(String.valueOf(c)) + ", which cannot be in a domain name";
            }
        }
        return start == 1 && labels > MAX_SUFFIX_LABELS
                ? "is a suffix of more than " + MAX_SUFFIX_LABELS + " labels; use *. or exact names"
                : null;
    }

    // A record's own equals and hashCode are slow without the optimising compiler, which the image turns off.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof DomainPattern pattern && text.equals(pattern.text);
    }

    @Override
    public int hashCode() {
        return text.hashCode();
    }

    @Override
    public int compareTo(DomainPattern other) {
        return text.compareTo(other.text);
    }

    @Override
    public String toString() {
        return text;
    }
}
