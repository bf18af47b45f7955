package dev.edgegateway.plan;

import dev.edgegateway.model.Admission;
import dev.edgegateway.model.Audience;
import dev.edgegateway.model.Destination;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Names;
import dev.edgegateway.plan.Vote.Role;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A gateway's names, kept up to date as votes come and go. It works out only the entries whose votes changed, and those
 * that depend on a wildcard which changed.
 */
final class NameTally {
    /** How many objects cast each vote for one name. */
    private record Votes(Map<Vote, Integer> counts) {
        static final Votes NONE = new Votes(Map.of());

        Votes plus(Vote vote, int count) {
            if (counts.isEmpty()) {
                return new Votes(Map.of(vote, count));
            }
            Map<Vote, Integer> sum = new HashMap<>(counts);
            sum.merge(vote, count, (one, other) -> one + other == 0 ? null : one + other);
            return new Votes(sum);
        }

        List<Admission> of(Role role) {
            List<Admission> found = new ArrayList<>(1);
            for (Vote vote : counts.keySet()) {
                if (vote.role() == role) {
                    found.add(vote.admission());
                }
            }
            return found;
        }

        /** Whether the name's entry alone tells what the votes are. */
        boolean areOrdinary() {
            return counts.isEmpty() || (counts.size() == 1 && counts.containsValue(1) && !dependOnWildcards());
        }

        boolean dependOnWildcards() {
            return of(Role.SERVES).size() < counts.size();
        }
    }

    /** Most names have one object that serves them. Their entry is their vote, so they take no room here. */
    private final Map<DomainPattern, Votes> unusual = new HashMap<>();

    private Map<DomainPattern, Votes> changed = new HashMap<>();
    private Names names = Names.NONE;
    private @Nullable Admission unknown;

    /** @param count 1 for a vote that comes, and -1 for one that goes */
    void count(DomainPattern pattern, Vote vote, int count) {
        changed.put(pattern, votes(pattern).plus(vote, count));
    }

    /**
     * Takes in all that has been counted, and gives the names.
     *
     * @param forUnknown what a name gets that no entry covers, or null if it is refused
     */
    Names settle(@Nullable Admission forUnknown) {
        if ((unknown == null) != (forUnknown == null)
                || !changed.keySet().stream().allMatch(DomainPattern::isExact)) {
            unusual.forEach((pattern, votes) -> {
                if (votes.dependOnWildcards()) {
                    changed.putIfAbsent(pattern, votes);
                }
            });
        }
        unknown = forUnknown;
        Map<DomainPattern, @Nullable Admission> edits = new HashMap<>();
        changed.forEach((pattern, votes) -> {
            edits.put(pattern, entry(pattern, votes));
            unusual.compute(pattern, (key, before) -> votes.areOrdinary() ? null : votes);
        });
        changed = new HashMap<>();
        names = names.withAll(edits);
        return names;
    }

    private @Nullable Admission entry(DomainPattern pattern, Votes votes) {
        Admission own = admission(pattern, votes);
        List<Admission> solvers = votes.of(Role.SOLVES);
        if (solvers.isEmpty()) {
            return own;
        }
        Admission solver = Admission.merge(solvers.stream().distinct().toList());
        Admission served = own == null ? inherited(pattern) : own;
        if (served == null || !served.admits()) {
            return solver;
        }
        // A solver with no controller of its own leaves its challenge to the controller of the name.
        String challenges = solver.destination().challenges();
        boolean elsewhere = !challenges.isEmpty()
                && !challenges.equals(served.destination().challenges())
                && (served.destination().challenges().isEmpty() || !challenges.equals(Destination.WORKERS));
        return elsewhere ? Admission.of(served.destination().withChallenges(challenges), served.audience()) : own;
    }

    /**
     * The objects that serve exactly this name decide. Without one, the name has the controller and the audience of the
     * nearest wildcard, or else what all certificates that mention it agree on, within the limits of left-out objects.
     */
    private @Nullable Admission admission(DomainPattern pattern, Votes votes) {
        List<Admission> serving = votes.of(Role.SERVES);
        if (!serving.isEmpty()) {
            return serving.size() == 1 ? serving.get(0) : Admission.merge(serving);
        }
        List<Admission> mentions = votes.of(Role.MENTIONS);
        List<Admission> limits = votes.of(Role.LIMITS);
        if (!votes.of(Role.WITHHOLDS).isEmpty()) {
            return Admission.REFUSE;
        }
        if (mentions.isEmpty() && limits.isEmpty()) {
            return null;
        }
        Admission base = mentions.isEmpty() ? inherited(pattern) : mentioned(mentions, covering(pattern));
        Audience limit =
                limits.stream().map(Admission::audience).reduce(Audience::union).orElse(Audience.EVERYONE);
        return base != null ? base.limitedTo(limit) : null;
    }

    private static Admission mentioned(List<Admission> mentions, @Nullable Admission wider) {
        Admission merged = Admission.merge(mentions);
        if (wider == null) {
            return mentions.stream().map(Admission::audience).reduce(merged, Admission::limitedTo, (one, other) -> one);
        }
        boolean sameServers = merged.admits()
                && merged.destination().servers().equals(wider.destination().servers());
        return sameServers ? Admission.of(wider.destination().withKind(merged.kind()), wider.audience()) : wider;
    }

    private @Nullable Admission inherited(DomainPattern pattern) {
        Admission wider = covering(pattern);
        return wider == null ? unknown : wider;
    }

    private @Nullable Admission covering(DomainPattern pattern) {
        List<DomainPattern> patterns = pattern.coveringPatterns();
        for (DomainPattern wider : patterns.subList(1, patterns.size())) {
            Admission admission = admission(wider, votes(wider));
            if (admission != null) {
                return admission;
            }
        }
        return null;
    }

    private Votes votes(DomainPattern pattern) {
        Votes votes = changed.get(pattern);
        votes = votes == null ? unusual.get(pattern) : votes;
        return votes != null
                ? votes
                : names.get(pattern)
                        .map(entry -> Votes.NONE.plus(new Vote(Role.SERVES, entry), 1))
                        .orElse(Votes.NONE);
    }
}
