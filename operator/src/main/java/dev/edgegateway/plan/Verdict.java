package dev.edgegateway.plan;

import static java.util.stream.Collectors.joining;

import dev.edgegateway.model.DomainPattern;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import java.util.List;
import java.util.Optional;

/** What became of a claim. Both lists are empty for one that was left out. */
public record Verdict(Claim claim, List<DomainPattern> admitted, List<Refusal> refusals) {
    /**
     * A plan may hold very many of these, so the message is put together only when someone asks.
     *
     * @param entry empty if the whole object is refused
     * @param why follows the entry in the message. Refusals share it.
     */
    public record Refusal(String entry, Reason reason, String why) {
        public Problem problem() {
            Result<DomainPattern> parsed = DomainPattern.parse(entry);
            return reason == Reason.INVALID_DOMAIN
                    ? parsed.failure().orElseThrow()
                    : new Problem(
                            reason, parsed.toOptional().map(name -> name + " ").orElse("") + why);
        }
    }

    static Verdict ofStub(Claim claim) {
        return new Verdict(
                claim,
                List.of(),
                List.of(new Refusal(
                        "",
                        Reason.TOO_MANY_NAMES,
                        "Older objects fill the operator's memory, so all of this one is refused until there is room."
                                + " Use wildcards, delete other objects, or raise the operator's memory limit.")));
    }

    /** The refusals of one reason as one problem. */
    public Optional<Problem> problem(Reason reason) {
        List<Refusal> found =
                refusals.stream().filter(refusal -> refusal.reason() == reason).toList();
        if (found.isEmpty()) {
            return Optional.empty();
        }
        String first = found.stream()
                .limit(3)
                .map(refusal -> refusal.problem().message())
                .collect(joining("; "));
        return Optional.of(
                new Problem(reason, first + (found.size() > 3 ? "; and " + (found.size() - 3) + " more" : "")));
    }

    /** One problem for each reason. */
    public List<Problem> problems() {
        return refusals.stream()
                .map(Refusal::reason)
                .distinct()
                .flatMap(reason -> problem(reason).stream())
                .toList();
    }
}
