package dev.edgegateway.cli.diff;

import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Destination;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Pool;
import dev.edgegateway.plan.WebLimits;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The names for which a gateway's clients would see a change, in words. */
final class NameChanges {
    /** What one plan does with names. A gateway that does not exist yet refuses them all. */
    record Rules(Names names, WebLimits limits, boolean forwardsUnknown) {
        static final Rules NONE = new Rules(Names.NONE, WebLimits.NONE, false);

        static Rules of(Difference.Side side) {
            return new Rules(
                    side.names(),
                    WebLimits.of(side.gateway().getSpec()),
                    side.config()
                            .toOptional()
                            .filter(config -> config.web().forwardUnknown())
                            .isPresent());
        }

        /** What the edge does with the pattern, which may be what a wider entry says. */
        Admission admission(DomainPattern pattern) {
            return names.match(pattern)
                    .map(Map.Entry::getValue)
                    .orElse(forwardsUnknown ? Admission.HTTPS : Admission.REFUSE);
        }

        Audience clients(DomainPattern pattern) {
            return limits.clientsOf(admission(pattern));
        }

        boolean lists(DomainPattern pattern) {
            return names.get(pattern).filter(Admission::admits).isPresent();
        }
    }

    private final Rules before;
    private final Rules after;

    private NameChanges(Rules before, Rules after) {
        this.before = before;
        this.after = after;
    }

    /** A summary and then a line for each name, or nothing. */
    static List<String> between(Rules before, Rules after) {
        Set<DomainPattern> patterns = new TreeSet<>();
        before.names.changesTo(after.names).forEach(change -> patterns.add(change.pattern()));
        if (!before.limits.equals(after.limits)) {
            after.names.forEach((pattern, admission) -> patterns.add(pattern));
        }
        NameChanges changes = new NameChanges(before, after);
        List<String> lines = patterns.stream()
                .flatMap(pattern -> changes.describe(pattern).stream())
                .toList();
        long gained = lines.stream().filter(line -> line.startsWith("+")).count();
        long lost = lines.stream().filter(line -> line.startsWith("-")).count();
        long published = patterns.stream().filter(changes::becomesPublic).count();
        String summary = "Names: " + gained + " gained, " + lost + " lost"
                + (lines.size() > gained + lost ? ", " + (lines.size() - gained - lost) + " changed." : ".")
                + (published == 0 ? "" : " " + published + (published == 1 ? " becomes" : " become") + " public.");
        return lines.isEmpty()
                ? List.of()
                : Stream.concat(Stream.of(summary), lines.stream().map(line -> "  " + line))
                        .toList();
    }

    private boolean becomesPublic(DomainPattern pattern) {
        return after.clients(pattern).isEveryone() && !before.clients(pattern).isEveryone();
    }

    private Optional<String> describe(DomainPattern pattern) {
        Admission was = before.admission(pattern);
        Admission now = after.admission(pattern);
        String mark = becomesPublic(pattern) ? " BECOMES PUBLIC" : "";
        if (after.lists(pattern) && !before.lists(pattern)) {
            String words = words(after, pattern, !mark.isEmpty());
            return Optional.of("+ " + pattern + (words.isEmpty() ? "" : " (" + words + ")") + mark);
        }
        if (was.admits() && !now.admits()) {
            return Optional.of("- " + pattern);
        }
        if (before.lists(pattern) && !after.lists(pattern)) {
            String wider = after.names
                    .match(pattern)
                    .map(entry -> entry.getKey().text())
                    .orElse("unknownNames");
            return Optional.of("- " + pattern + " (" + wider + " still admits it"
                    + (after.clients(pattern).isEveryone() ? "" : ", for " + after.clients(pattern)) + ")" + mark);
        }
        return was.kind() == now.kind()
                        && was.destination().servers().equals(now.destination().servers())
                        && before.clients(pattern).equals(after.clients(pattern))
                ? Optional.empty()
                : Optional.of("~ " + pattern + " (" + words(after, pattern, false) + "; was "
                        + words(before, pattern, false) + ")" + mark);
    }

    /** @param marked whether the line says already that the name is public */
    private static String words(Rules rules, DomainPattern pattern, boolean marked) {
        Admission admission = rules.admission(pattern);
        String servers = admission.destination().servers();
        String audience = switch (admission.kind()) {
            case REFUSE -> "refused";
            case ACME -> "open for ACME challenges alone";
            default -> marked ? "" : "open to " + rules.clients(pattern);
        };
        return Stream.of(
                        audience,
                        admission.kind() == Destination.Kind.PLAIN ? "with plain HTTP" : "",
                        servers.equals(Destination.WORKERS) ? "" : "at " + Pool.nameOf(servers))
                .filter(words -> !words.isEmpty())
                .collect(Collectors.joining(", "));
    }
}
