package dev.edgegateway.plan;

import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Names;
import dev.edgegateway.plan.Vote.Role;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** The names of a set of verdicts, worked out from nothing, one kind of vote after another and the widest name first. */
final class PlainAllowlist {
    private final Map<DomainPattern, List<Vote>> votes = new HashMap<>();
    private final Map<DomainPattern, Admission> entries = new HashMap<>();

    static Names of(AdmissionRules judge, List<Verdict> verdicts) {
        PlainAllowlist list = new PlainAllowlist();
        judge.routes().forEach((pattern, route) -> list.add(pattern, new Vote(Role.SERVES, route)));
        verdicts.forEach(verdict -> judge.votes(verdict, list::add));
        list.votes.keySet().stream()
                .sorted(Comparator.comparingInt(DomainPattern::specificity))
                .forEach(pattern -> list.decide(pattern, judge.forUnknownNames()));
        Map<DomainPattern, Admission> challenges = new HashMap<>();
        list.votes
                .keySet()
                .forEach(pattern -> list.challenge(pattern, judge.forUnknownNames())
                        .ifPresent(one -> challenges.put(pattern, one)));
        list.entries.putAll(challenges);
        return Names.of(list.entries);
    }

    private void add(DomainPattern pattern, Vote vote) {
        votes.computeIfAbsent(pattern, key -> new ArrayList<>()).add(vote);
    }

    private List<Admission> of(DomainPattern pattern, Role role) {
        return votes.get(pattern).stream()
                .filter(vote -> vote.role() == role)
                .map(Vote::admission)
                .toList();
    }

    private Admission nearest(DomainPattern pattern) {
        return pattern.coveringPatterns().stream()
                .map(entries::get)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    private void decide(DomainPattern pattern, Admission unknown) {
        List<Admission> mentions = of(pattern, Role.MENTIONS);
        List<Admission> limits = of(pattern, Role.LIMITS);
        if (!of(pattern, Role.SERVES).isEmpty()) {
            entries.put(pattern, Admission.merge(of(pattern, Role.SERVES)));
            return;
        }
        if (!of(pattern, Role.WITHHOLDS).isEmpty()) {
            entries.put(pattern, Admission.REFUSE);
            return;
        }
        Admission wider = nearest(pattern);
        Admission entry = wider == null ? unknown : wider;
        if (!mentions.isEmpty()) {
            Admission asked = Admission.merge(mentions);
            if (wider == null) {
                entry = asked;
                for (Admission mention : mentions) {
                    entry = entry.limitedTo(mention.audience());
                }
            } else if (asked.admits()
                    && asked.destination().servers().equals(wider.destination().servers())) {
                entry = Admission.of(wider.destination().withKind(asked.kind()), wider.audience());
            }
        }
        if (!limits.isEmpty()) {
            Audience limit = Admission.merge(limits).audience();
            entry = entry == null ? null : entry.limitedTo(limit);
        }
        if (entry != null && mentions.size() + limits.size() > 0) {
            entries.put(pattern, entry);
        }
    }

    private Optional<Admission> challenge(DomainPattern pattern, Admission unknown) {
        if (of(pattern, Role.SOLVES).isEmpty()) {
            return Optional.empty();
        }
        Admission solver = Admission.merge(of(pattern, Role.SOLVES));
        Admission served = nearest(pattern) == null ? unknown : nearest(pattern);
        if (served == null || !served.admits()) {
            return Optional.of(solver);
        }
        String wanted = solver.destination().challenges();
        String present = served.destination().challenges();
        boolean stays = wanted.isEmpty() || wanted.equals(present) || (wanted.equals("workers") && !present.isEmpty());
        return stays
                ? Optional.empty()
                : Optional.of(Admission.of(served.destination().withChallenges(wanted), served.audience()));
    }
}
