package dev.edgegateway.model;

import java.util.Optional;
import java.util.regex.Pattern;

/** What the edge does with a name: the second word of its line in the map. */
public record Admission(String text) {
    private static final Pattern SHAPE = Pattern.compile("https|plain|acme|refuse|route:[a-z0-9-]{1,63}");
    private static final String ROUTE = "route:";

    /** To the workers, and redirected on the HTTP port. */
    public static final Admission HTTPS = new Admission("https");
    /** To the workers on both ports. */
    public static final Admission PLAIN = new Admission("plain");
    /** Only ACME challenges, to the workers. */
    public static final Admission ACME = new Admission("acme");
    /** Nowhere, whatever wildcard covers it: it is not to be exposed, or its route is not in the running config. */
    public static final Admission REFUSE = new Admission("refuse");

    public Admission {
        InvalidValue.unless(SHAPE, text, "is not an admission");
    }

    public static Admission route(Label name) {
        return new Admission(ROUTE + name.text());
    }

    /** Whether more than a certificate challenge gets through. */
    public boolean admits() {
        return !equals(ACME) && !equals(REFUSE);
    }

    public Optional<String> routeName() {
        return text.startsWith(ROUTE) ? Optional.of(text.substring(ROUTE.length())) : Optional.empty();
    }
}
