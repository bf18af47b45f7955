package dev.edgegateway.model;

import dev.edgegateway.model.Destination.Kind;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the edge does with a name: where its clients go, and who they may be. */
public record Admission(Destination destination, Audience audience) {
    public static final Admission HTTPS = toWorkers(Kind.HTTPS, Audience.EVERYONE);
    public static final Admission PLAIN = toWorkers(Kind.PLAIN, Audience.EVERYONE);
    public static final Admission ACME = toWorkers(Kind.ACME, Audience.EVERYONE);
    public static final Admission REFUSE = toWorkers(Kind.REFUSE, Audience.NOBODY);

    private static final String ROUTE = "route:";
    private static final List<Admission> COMMON = List.of(HTTPS, PLAIN, ACME, REFUSE);
    private static final List<String> COMMON_WORDS = List.of("https", "plain", "acme", "refuse");

    private static final Comparator<Admission> WIDEST_LAST = Comparator.comparing(
                    (Admission one) -> one.audience.anywhere().size())
            .thenComparing(one -> one.audience.onLan().size())
            .thenComparing(one -> !one.destination.servers().equals(Destination.WORKERS))
            .thenComparing(one -> one.destination.servers(), Comparator.reverseOrder());

    private static Admission toWorkers(Kind kind, Audience audience) {
        return new Admission(Destination.of(kind, Destination.WORKERS), audience);
    }

    /** An audience of nobody gives {@link #REFUSE}. The common admissions are shared, which saves memory. */
    public static Admission of(Destination destination, Audience audience) {
        int common = COMMON.indexOf(new Admission(destination, audience));
        return audience.isNobody() || destination.kind() == Kind.REFUSE
                ? REFUSE
                : common >= 0 ? COMMON.get(common) : new Admission(destination, audience);
    }

    public static Admission route(Label name) {
        return new Admission(Destination.route(name), Audience.EVERYONE);
    }

    /**
     * What the edge does with a name that several objects ask for. The edge sees no paths, so the audiences at one
     * controller add up, and the redirect stays unless all ask for plain HTTP. Of several controllers, the one with the
     * widest audience gets the name. On a tie, a controller that an object chose beats the default one.
     */
    public static Admission merge(Collection<Admission> asked) {
        Map<String, Admission> byController = new HashMap<>();
        for (Admission admission : asked) {
            if (!admission.equals(REFUSE)) {
                byController.merge(admission.destination.servers(), admission, Admission::together);
            }
        }
        return byController.size() == 1
                ? byController.values().iterator().next()
                : byController.values().stream().max(WIDEST_LAST).orElse(REFUSE);
    }

    private Admission together(Admission other) {
        Kind kind = kind() == other.kind() ? kind() : Kind.HTTPS;
        String challenges = destination.challenges().isEmpty() ? "" : other.destination.challenges();
        return of(new Destination(kind, destination.servers(), challenges), audience.union(other.audience));
    }

    public Admission limitedTo(Audience limit) {
        return of(destination, audience.intersection(limit));
    }

    public Kind kind() {
        return destination.kind();
    }

    /** Whether more than a certificate challenge gets through. */
    public boolean admits() {
        return kind() != Kind.ACME && kind() != Kind.REFUSE;
    }

    public Optional<String> routeName() {
        return destination.routeName();
    }

    /** Its value in domains.map, which docs/reference/templates.md describes. */
    public String text() {
        int common = COMMON.indexOf(this);
        if (common >= 0) {
            return COMMON_WORDS.get(common);
        }
        String word = routeName().map(ROUTE::concat).orElse(kind().name().toLowerCase(Locale.ROOT));
        return kind() == Kind.ROUTE && audience.isEveryone()
                ? word
                : String.join(
                        "/",
                        word,
                        destination.servers(),
                        audience.isEveryone() ? "" : "~" + audience.id(),
                        destination.challenges());
    }

    /**
     * Reads what {@link #text} wrote. Any other text refuses the name.
     *
     * @param audiences gives the audience that has an id
     */
    public static Admission parse(String text, Function<String, Audience> audiences) {
        String[] fields = text.split("/", -1);
        int common = COMMON_WORDS.indexOf(fields[0]);
        try {
            Admission bare = fields[0].startsWith(ROUTE)
                    ? route(new Label(fields[0].substring(ROUTE.length())))
                    : common < 0 ? REFUSE : COMMON.get(common);
            if (fields.length != 4) {
                return fields.length == 1 ? bare : REFUSE;
            }
            return of(
                    new Destination(
                            bare.kind(), bare.kind() == Kind.ROUTE ? bare.destination.servers() : fields[1], fields[3]),
                    fields[2].isEmpty() ? Audience.EVERYONE : audiences.apply(fields[2].substring(1)));
        } catch (InvalidValue e) {
            return REFUSE;
        }
    }

    // A record's own equals is slow without the optimising compiler, and most admissions are one of the constants.
    @Override
    public boolean equals(@Nullable Object other) {
        return this == other
                || (other instanceof Admission admission
                        && kind() == admission.kind()
                        && audience.equals(admission.audience)
                        && destination.servers().equals(admission.destination.servers())
                        && destination.challenges().equals(admission.destination.challenges()));
    }

    @Override
    public int hashCode() {
        return (kind().hashCode() * 31 + audience.hashCode()) * 31
                + destination.servers().hashCode();
    }
}
