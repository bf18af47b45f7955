package dev.edgegateway.privacy;

import dev.edgegateway.model.EdgeConfig;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Server;
import dev.edgegateway.plan.Planning;
import java.util.List;
import java.util.Optional;

/**
 * The few questions that stand for all private names of a gateway.
 *
 * @param known false if the gateway has no config, so that its controllers are unknown
 * @param unasked how many more questions there would have been
 */
public record ProbePlan(boolean known, List<IpAddress> workers, List<ProbeQuestion> questions, int unasked) {
    /** It takes time in proportion to the number of names. */
    public static ProbePlan of(Planning planning) {
        EdgeConfig config = planning.plan().config().toOptional().orElse(null);
        if (config == null) {
            return new ProbePlan(false, List.of(), List.of(), 0);
        }
        QuestionSample sample = new QuestionFinder(planning, config.web()).find();
        List<ProbeQuestion> questions = sample.questions();
        List<IpAddress> workers =
                config.pools().workers().stream().map(Server::address).toList();
        return new ProbePlan(true, workers, questions, sample.offered() - questions.size());
    }

    /** The findings of a plan that has no questions. */
    public Optional<ProbeResults> outcomeWithoutRequests() {
        return Optional.of(
                        known
                                ? ProbeResults.NOTHING_TO_ASK
                                : ProbeResults.unknown("the gateway's config cannot be planned"))
                .filter(findings -> questions.isEmpty());
    }

    /** Whether nothing private can be reached, whatever the controllers do. */
    public boolean isEmpty() {
        return known && questions.isEmpty();
    }
}
