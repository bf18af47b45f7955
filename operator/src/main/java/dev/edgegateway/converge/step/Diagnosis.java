package dev.edgegateway.converge.step;

import static java.util.stream.Collectors.toSet;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.observed.HaproxyProcess;
import dev.edgegateway.model.Bind;
import dev.edgegateway.model.Problem;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Why the clients of a running HAProxy do not get the stored release.
 *
 * @param remedies those that may help, mildest first. There are none if the cause is not ours to touch.
 */
record Diagnosis(String cause, List<Action.Remedy> remedies) {
    private static final List<Action.Remedy> ALL = List.of(Action.Remedy.values());
    private static final List<Action.Remedy> NEW_PROCESS = List.of(Action.Remedy.RELOAD, Action.Remedy.RESTART);

    /** @param binds where the stored config is sure to listen */
    static Optional<Diagnosis> of(HaproxyProcess haproxy, List<Bind> binds) {
        List<String> strangers = haproxy.listeners().stream()
                .filter(listener -> !listener.ours())
                .map(listener -> (listener.pid() == 0 ? "another user's process" : "process " + listener.pid()) + " on "
                        + listener.bind())
                .distinct()
                .toList();
        if (!strangers.isEmpty()) {
            return found("a program that is not our HAProxy takes its clients: " + Problem.some(strangers), List.of());
        }
        if (!haproxy.stopped().isEmpty()) {
            return found("a signal has stopped HAProxy's worker " + Problem.some(haproxy.stopped()), ALL);
        }
        if (!haproxy.answers()) {
            return found(
                    haproxy.answeredBy() == 0
                            ? "HAProxy does not answer on its runtime socket"
                            : "process " + haproxy.answeredBy()
                                    + ", which is not our HAProxy, has taken its runtime socket",
                    NEW_PROCESS);
        }
        if (!haproxy.closedFrontends().isEmpty()) {
            return found(
                    "the frontend "
                            + Problem.some(haproxy.closedFrontends().stream()
                                    .map(Problem::quote)
                                    .toList()) + " accepts no connections",
                    ALL);
        }
        Set<Bind> listening =
                haproxy.listeners().stream().map(HaproxyProcess.Listener::bind).collect(toSet());
        List<Bind> closed =
                binds.stream().filter(bind -> !listening.contains(bind)).toList();
        return closed.isEmpty() ? Optional.empty() : found("nothing listens on " + Problem.some(closed), NEW_PROCESS);
    }

    private static Optional<Diagnosis> found(String cause, List<Action.Remedy> remedies) {
        return Optional.of(new Diagnosis(cause, remedies));
    }
}
