package dev.edgegateway.converge.step;

import dev.edgegateway.converge.Action;
import dev.edgegateway.converge.observed.Drift;
import dev.edgegateway.converge.observed.HaproxyProcess;
import dev.edgegateway.converge.observed.Observation;
import dev.edgegateway.converge.observed.ServerChecks;
import dev.edgegateway.converge.state.Attempt;
import dev.edgegateway.converge.state.Round;
import dev.edgegateway.converge.state.Task;
import dev.edgegateway.model.ConfigFile;
import dev.edgegateway.model.IpAddress;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Pool;
import dev.edgegateway.model.Port;
import dev.edgegateway.model.Release;
import dev.edgegateway.model.Result;
import dev.edgegateway.model.UdpForward;
import dev.edgegateway.render.UdpForwards;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;

/** Chooses the workers that get UDP, and makes the UDP part of the stored release live. */
final class Forwarding {
    /** The kernel checks no server's health, so HAProxy's checks are read this often while it forwards anything. */
    static final Duration CHECK_INTERVAL = Duration.ofSeconds(2);

    static final Notice REPAIRED =
            Notice.warning(Drift.REPAIRED, "the nftables table edgegateway was changed or flushed. Repaired.");

    private Forwarding() {}

    static List<UdpForward> of(ConfigFile config, Round round, Observation seen) {
        if (config.services().isEmpty()) {
            return List.of();
        }
        Map<IpAddress, List<HaproxyProcess.Check>> checks =
                seen.haproxy().checks().stream().collect(Collectors.groupingBy(HaproxyProcess.Check::address));
        Map<Port, UdpForward> loaded = seen.udp().byPort();
        List<Port> nodePorts = config.pools().stream()
                .filter(pool -> pool.name().equals(Pool.WORKERS))
                .flatMap(pool -> pool.ports().stream())
                .toList();
        return UdpForwards.of(config, round.target().bindAddresses(), (service, port, worker) -> {
            List<HaproxyProcess.Check> all = checks.getOrDefault(worker, List.of());
            Port local = service.healthPort();
            List<HaproxyProcess.Check> own =
                    local == null ? ServerChecks.preferring(nodePorts, all) : ServerChecks.on(List.of(local), all);
            // A reload forgets which servers are down. Until HAProxy knows again, each worker stays in or out.
            if (own.stream().anyMatch(HaproxyProcess.Check::pending)
                    || (own.isEmpty() && (local != null || !seen.haproxy().answers()))) {
                return !loaded.containsKey(port) || loaded.get(port).targets().contains(worker);
            }
            return own.isEmpty() || own.stream().anyMatch(HaproxyProcess.Check::up);
        });
    }

    /** The load that is due, or why it has to wait. It is empty if the kernel has what the release in place says. */
    static Optional<Result<Attempt>> load(Round round, Observation seen) {
        Release stored = Objects.requireNonNull(round.served.release());

        if (seen.udp().intact() && seen.udp().forwards().equals(stored.forwards())) {
            round.achieved(Task.FORWARD);
            return Optional.empty();
        }
        return Optional.of(round.write(
                Task.FORWARD,
                new Action.Forward(
                        stored.forwards(), stored.revision(), !seen.udp().intact()),
                seen));
    }
}
