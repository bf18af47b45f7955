package dev.edgegateway.status;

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

    /** kstatus takes Reconciling for progress and Stalled for failure, and expects neither unless it holds. */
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

    /** An Event's worth of news: Ready has a new reason, and not a passing one. */
    static Optional<Notice> news(List<Condition> before, List<Condition> after) {
        Optional<Condition> was = Condition.find(before, Condition.READY);
        return verdict(after)
                .filter(now ->
                        was.filter(old -> old.reason().equals(now.reason())).isEmpty());
    }

    /** What Ready says, unless that is only that a change is on its way. */
    static Optional<Notice> verdict(List<Condition> conditions) {
        return Condition.find(conditions, Condition.READY)
                .filter(ready -> !ready.reason().equals(Reason.PROGRESSING.text())
                        && !ready.reason().equals(Reason.PENDING.text()))
                .map(ready -> new Notice(
                        !ready.holds() && !ready.reason().equals(Reason.SUSPENDED.text()),
                        ready.reason(),
                        ready.message()));
    }
}
