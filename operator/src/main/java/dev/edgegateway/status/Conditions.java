package dev.edgegateway.status;

import static java.util.Objects.requireNonNullElse;

import dev.edgegateway.api.v1alpha1.Condition;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Builds a list of conditions, each keeping its transition time for as long as its status stays. */
final class Conditions {
    static final String STALLED = "Stalled";
    private static final List<String> ON_ITS_WAY = List.of(Reason.PROGRESSING.text(), Reason.PENDING.text());

    private final List<Condition> previous;
    private final long generation;
    private final String now;
    private final List<Condition> next = new ArrayList<>();

    Conditions(List<Condition> previous, long generation, Instant now) {
        this.previous = previous;
        this.generation = generation;
        this.now = now.truncatedTo(ChronoUnit.SECONDS).toString();
    }

    Conditions ready(String reason, String message) {
        return add(Condition.READY, "True", reason, message);
    }

    /** Tools that use kstatus read Reconciling as progress and Stalled as failure, so each is present only while it holds. */
    Conditions notReady(Problem problem) {
        return notReady(problem, problem.reason().mayPass());
    }

    Conditions notReady(Problem problem, boolean mayPass) {
        Reason reason = problem.reason();
        add(Condition.READY, "False", reason.text(), problem.message());
        return reason == Reason.SUSPENDED
                ? this
                : add(mayPass ? "Reconciling" : STALLED, "True", reason.text(), problem.message());
    }

    Conditions add(String type, String status, String reason, String message) {
        String since = Condition.find(previous, type)
                .filter(before -> status.equals(before.status()))
                .map(Condition::lastTransitionTime)
                .orElse(now);
        next.add(new Condition(type, status, reason, message, generation, since));
        return this;
    }

    List<Condition> list() {
        return List.copyOf(next);
    }

    /**
     * The Event that a condition is worth. Ready has one unless a change is merely on its way. Any other condition has a
     * Warning while it is false.
     */
    static Optional<Notice> notice(Condition condition) {
        String reason = requireNonNullElse(condition.reason(), "");
        if (!Condition.READY.equals(condition.type())) {
            return "False".equals(condition.status())
                    ? Optional.of(Notice.warning(reason, condition.message()))
                    : Optional.empty();
        }
        boolean fault = !condition.holds() && !Reason.SUSPENDED.text().equals(reason);
        return ON_ITS_WAY.contains(reason)
                ? Optional.empty()
                : Optional.of(new Notice(fault, reason, condition.message()));
    }
}
