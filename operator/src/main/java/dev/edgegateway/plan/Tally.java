package dev.edgegateway.plan;

import dev.edgegateway.model.Admission;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Names;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The names that {@link Allowlist} would gather, kept up to date as verdicts come and go. It counts how many claims want
 * each name in each way, so a name stays until the last of them has gone.
 */
final class Tally {
    /** How many claims want a name served, served on both ports, open to challenges, and kept off the edge. */
    private record Votes(int https, int plain, int acme, int hidden) {
        static final Votes NONE = new Votes(0, 0, 0, 0);

        static Votes of(Admission admission, int count) {
            return switch (admission.text()) {
                case "https" -> new Votes(count, 0, 0, 0);
                case "plain" -> new Votes(0, count, 0, 0);
                case "acme" -> new Votes(0, 0, count, 0);
                default -> new Votes(0, 0, 0, count);
            };
        }

        Votes plus(Votes more) {
            return new Votes(https + more.https, plain + more.plain, acme + more.acme, hidden + more.hidden);
        }

        /** Whether the name's entry depends on the wider ones that cover it. */
        boolean lookUpwards() {
            return acme + hidden > 0;
        }
    }

    /** Most names have one claim. Their entry says what its vote is, so they take no room here. */
    private final Map<DomainPattern, Votes> unusual = new HashMap<>();

    private Map<DomainPattern, Votes> pending = new HashMap<>();
    private Names names = Names.NONE;
    private Names routes = Names.NONE;
    private boolean forwardsUnknown;

    /** @param count 1 for a verdict that comes, and -1 for one that goes */
    void count(Judge judge, Verdict verdict, int count) {
        Votes vote = Votes.of(verdict.claim().admission(), count);
        verdict.admitted().forEach(pattern -> pending.merge(pattern, vote, Votes::plus));
        judge.hiddenBy(verdict.claim()).forEach(pattern -> pending.merge(pattern, vote, Votes::plus));
    }

    /** The names after all that has been counted. */
    Names names(Judge judge) {
        routes.changesTo(judge.routes()).forEach(change -> pending.putIfAbsent(change.pattern(), Votes.NONE));
        pending.replaceAll((pattern, change) -> storedVotes(pattern).plus(change));
        // A wildcard may cover any hidden name or challenge. An exact name covers only itself.
        if (forwardsUnknown != judge.forwardsUnknown()
                || !pending.keySet().stream().allMatch(DomainPattern::isExact)) {
            unusual.forEach((pattern, votes) -> {
                if (votes.lookUpwards()) {
                    pending.putIfAbsent(pattern, votes);
                }
            });
        }
        routes = judge.routes();
        forwardsUnknown = judge.forwardsUnknown();
        Map<DomainPattern, @Nullable Admission> edits = new HashMap<>();
        pending.forEach((pattern, votes) -> {
            edits.put(pattern, entry(pattern));
            if (votes.lookUpwards() || votes.https() + votes.plain() > 1) {
                unusual.put(pattern, votes);
            } else {
                unusual.remove(pattern);
            }
        });
        pending = new HashMap<>();
        names = names.withAll(edits);
        return names;
    }

    private @Nullable Admission entry(DomainPattern pattern) {
        boolean challenge = votes(pattern).acme() > 0
                && nearest(pattern, this::admittedOrHidden)
                        .map(Admission.REFUSE::equals)
                        .orElse(!forwardsUnknown);
        return challenge ? Admission.ACME : admittedOrHidden(pattern);
    }

    private @Nullable Admission admittedOrHidden(DomainPattern pattern) {
        Admission admission = admitted(pattern);
        return admission == null
                        && votes(pattern).hidden() > 0
                        && nearest(pattern, this::admitted).isPresent()
                ? Admission.REFUSE
                : admission;
    }

    private @Nullable Admission admitted(DomainPattern pattern) {
        Votes votes = votes(pattern);
        return votes.https() > 0
                ? Admission.HTTPS
                : votes.plain() > 0 ? Admission.PLAIN : routes.get(pattern).orElse(null);
    }

    private static Optional<Admission> nearest(
            DomainPattern pattern, Function<DomainPattern, @Nullable Admission> entries) {
        return pattern.coveringPatterns().stream()
                .map(entries)
                .filter(Objects::nonNull)
                .findFirst();
    }

    private Votes votes(DomainPattern pattern) {
        Votes votes = pending.get(pattern);
        return votes == null ? storedVotes(pattern) : votes;
    }

    private Votes storedVotes(DomainPattern pattern) {
        Votes votes = unusual.get(pattern);
        return votes != null
                ? votes
                : names.get(pattern)
                        .filter(entry -> entry.equals(Admission.HTTPS) || entry.equals(Admission.PLAIN))
                        .map(entry -> Votes.of(entry, 1))
                        .orElse(Votes.NONE);
    }
}
