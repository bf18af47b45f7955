package dev.edgegateway.host;

import static java.util.Objects.requireNonNull;

import dev.edgegateway.converge.Assignment;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.vitals.Vitals;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The workers of one gateway. No call waits for a host. */
public final class Fleet implements AutoCloseable {
    private final String gateway;
    private final RemoteShell shell;
    private final HostListener listener;
    private final Map<String, HostWorker> workers = new ConcurrentHashMap<>();
    private final Rollout rollout = new Rollout(() -> workers.values().forEach(HostWorker::rolloutMoved));

    /** What the workers of all gateways share. */
    public record Means(RemoteShell shell, Mandate mandate, Vitals vitals) {}

    public Fleet(String gateway, Means means, HostListener listener) {
        this.gateway = gateway;
        this.shell = means.shell();
        this.listener = listener;
    }

    /** A host that is no longer among them is left as it is. */
    public void assign(Map<String, Assignment> assignments) {
        for (String name : List.copyOf(workers.keySet())) {
            if (!assignments.containsKey(name)) {
                requireNonNull(workers.remove(name)).stop();
            }
        }
        assignments.forEach((name, assignment) -> {
            HostWorker worker = workers.get(name);
            if (worker == null) {
                worker = new HostWorker(gateway, name, assignment, shell, rollout, listener);
                workers.put(name, worker);
                worker.start();
            } else {
                worker.assign(assignment);
            }
        });
    }

    /** By host. One that has not reported yet is missing. */
    public Map<String, HostOutcome> outcomes() {
        Map<String, HostOutcome> outcomes = new HashMap<>();
        workers.forEach((name, worker) -> worker.outcome().ifPresent(outcome -> outcomes.put(name, outcome)));
        return outcomes;
    }

    @Override
    public void close() {
        assign(Map.of());
    }
}
