package dev.edgegateway.host;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.edgegateway.converge.Assignment;
import dev.edgegateway.model.HostOutcome;
import dev.edgegateway.model.ServerState;
import dev.edgegateway.runtime.threads.ThreadMonitor;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/** The workers of one gateway. No call but {@link #startOnReadyHost} waits for a host. */
public final class Fleet implements AutoCloseable {
    /** What the workers of all gateways share. A process has one. */
    public static final class Shared {
        private final RemoteShell shell;
        private final LeaseGuard lease;
        private final ThreadMonitor threads;

        /** The name of each gateway at work, by its owner id. */
        private final Map<String, String> liveOwners = new ConcurrentHashMap<>();

        public Shared(RemoteShell shell, LeaseGuard lease, ThreadMonitor threads) {
            this.shell = shell;
            this.lease = lease;
            this.threads = threads;
        }

        public ThreadMonitor threads() {
            return threads;
        }

        RemoteShell shell() {
            return shell;
        }

        LeaseGuard lease() {
            return lease;
        }
    }

    private final String gateway;
    private final Shared shared;
    private final HostListener listener;
    private final Map<String, HostWorker> workers = new ConcurrentHashMap<>();
    private final PeerRegistry registry;

    public Fleet(String gateway, Shared shared, HostListener listener) {
        this.gateway = gateway;
        this.shared = shared;
        this.listener = listener;
        this.registry =
                new PeerRegistry(shared.liveOwners, () -> workers.values().forEach(HostWorker::wake));
    }

    /**
     * Starts, updates and stops workers to match the assignments. A host that has none is left as it is.
     *
     * @param assignments by host, in the order of the spec
     */
    public void assign(Map<String, Assignment> assignments) {
        Set<String> owners =
                assignments.values().stream().map(job -> job.policy().owner()).collect(toSet());
        owners.forEach(owner -> shared.liveOwners.put(owner, gateway));
        shared.liveOwners
                .entrySet()
                .removeIf(live -> live.getValue().equals(gateway) && !owners.contains(live.getKey()));
        registry.list(List.copyOf(assignments.keySet()));
        for (String name : List.copyOf(workers.keySet())) {
            if (!assignments.containsKey(name)) {
                requireNonNull(workers.remove(name)).stop();
            }
        }
        assignments.forEach((name, assignment) -> {
            HostWorker worker = workers.get(name);
            if (worker == null) {
                worker = new HostWorker(name, assignment, shared, registry, listener);
                workers.put(name, worker);
                shared.threads.start("host-" + gateway + "/" + name, worker::run);
            } else {
                worker.assign(assignment);
            }
        });
    }

    /** The outcome of each host that has reported one. */
    public Map<String, HostOutcome> outcomes() {
        Map<String, HostOutcome> outcomes = new HashMap<>();
        workers.forEach((name, worker) -> worker.outcome().ifPresent(outcome -> outcomes.put(name, outcome)));
        return outcomes;
    }

    /** The servers of each host. Their counts of connections change all the time, so they are kept out of the outcomes. */
    public Map<String, List<ServerState>> servers() {
        Map<String, List<ServerState>> servers = new HashMap<>();
        workers.forEach((name, worker) -> worker.servers().ifPresent(known -> servers.put(name, known)));
        return servers;
    }

    /** Starts a command on the first host that is ready, over the login that its worker has. It is empty if none is. */
    public Optional<RemoteShell.Program> startOnReadyHost(String command) throws IOException {
        Optional<RemoteShell.Program> login = new TreeMap<>(workers)
                .values().stream()
                        .flatMap(worker -> worker.readyLogin().stream())
                        .findFirst();
        return login.isEmpty() ? Optional.empty() : Optional.of(login.get().startBeside(command));
    }

    @Override
    public void close() {
        assign(Map.of());
    }
}
