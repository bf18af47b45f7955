package dev.edgegateway.plan;

import dev.edgegateway.model.Admission;
import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Names;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Judges claims one by one, and gathers the names that pass. */
final class Allowlist {
    private final Judge judge;
    private final int limit;
    private final Map<DomainPattern, Admission> names;
    private final Set<DomainPattern> challenges = new HashSet<>();
    private final Set<DomainPattern> hidden = new HashSet<>();

    Allowlist(Judge judge, int limit, int expected) {
        this.judge = judge;
        this.limit = limit;
        this.names = new HashMap<>(Math.min(expected, limit) * 4 / 3 + 1);
        judge.routes().forEach(names::put);
    }

    Verdict judge(Claim claim) {
        hidden.addAll(judge.hiddenBy(claim));
        return judge.verdict(claim, pattern -> admit(pattern, claim.admission()));
    }

    /**
     * A hidden name gets an entry only where a wider one would admit it. A challenge gets one only where nothing else
     * lets it through, as that entry would narrow the name.
     */
    Names names(Names before) {
        hidden.stream()
                .filter(pattern ->
                        !names.containsKey(pattern) && admissionOf(pattern).isPresent())
                .toList()
                .forEach(pattern -> names.put(pattern, Admission.REFUSE));
        challenges.stream()
                .filter(pattern ->
                        admissionOf(pattern).map(Admission.REFUSE::equals).orElse(!judge.forwardsUnknown()))
                .toList()
                .forEach(pattern -> names.put(pattern, Admission.ACME));
        return before.updatedTo(names);
    }

    private Optional<Admission> admissionOf(DomainPattern pattern) {
        return pattern.coveringPatterns().stream()
                .map(names::get)
                .filter(Objects::nonNull)
                .findFirst();
    }

    private boolean admit(DomainPattern pattern, Admission admission) {
        if (names.size() + challenges.size() >= limit && !names.containsKey(pattern)) {
            return false;
        }
        if (admission.text().equals(Admission.ACME.text())) {
            challenges.add(pattern);
        } else {
            names.merge(pattern, admission, (one, other) -> one.equals(other) ? one : Admission.HTTPS);
        }
        return true;
    }
}
